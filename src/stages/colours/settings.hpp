// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_COLOURS_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_COLOURS_SETTINGS_HPP

// The frames as the doubt and the competition see them: four bytes per pixel, in the place of one float.

namespace cv {
namespace bioflow {

enum ColourByte
{
    COLOUR_LIGHT,
    COLOUR_BLUE, //!< blue minus green
    COLOUR_RED,  //!< red minus green
    COLOUR_BAND  //!< the light minus its surround, saturated
};

//! Map 0 has the pixels. Maps 1, 2 and 3 have the colours half a pixel to the right, below, and both.
//! Only the next frame needs those three.
const int COLOUR_PHASES = 4;

//! One row of a map for each frame, so that it can stay on the device.
enum ExposureValue
{
    EXPOSURE_GAIN, //!< from the caller's pixel values to luminance
    EXPOSURE_MEAN,
    EXPOSURE_DEVIATION,
    EXPOSURE_CONTRAST, //!< relative to the reference frame's
    EXPOSURE_VALUES
};

//! The reference frame's mean and mean deviation are measured on a grid with this many samples on a side.
const int EXPOSURE_SAMPLES = 16;
//! The next frame's are what those become where the flow leads, by a robust fit of a gain and an offset. Its
//! own would change with whatever enters the frame. The fit starts from the search's confirmed matches, which
//! such things do not sway. Its tolerance starts at one deviation, and halves in each round.
const int EXPOSURE_ROUNDS = 4;
const float LARGEST_EXPOSURE_CHANGE = 4.f;
//! The weight of the guess that the exposure has not changed. A sure match has a weight of about 1.
const float UNCHANGED_EXPOSURE_WEIGHT = 1.f;
//! Brighter light counts as this, so that a fill value leaves the picture some bytes.
const float BRIGHTEST_EXPOSURE = 1500.f;
const float LEAST_DEVIATION = 10.f;
//! The light's byte is 128 + 127 z / sqrt(1 + z^2), where z is the distance from the mean in units of this
//! many deviations.
const float COLOUR_DEVIATIONS = 2.5f;
//! The band's byte is 128 + 127 c / (|c| + BAND_SATURATION), where c is the light minus its blurred surround,
//! at the reference frame's contrast.
const float BAND_SATURATION = 4.f;
//! The likeness of two colours is (1 - d / LIKENESS_RANGE)^4 + LEAST_COLOUR_LIKENESS, where d sums the
//! differences of their bytes.
const float LIKENESS_RANGE = 80.f;
const float LEAST_COLOUR_LIKENESS = 0.01f;

} // namespace bioflow
} // namespace cv

#endif
