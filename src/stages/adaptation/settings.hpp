// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_ADAPTATION_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_ADAPTATION_SETTINGS_HPP

// Light and contrast adaptation: each frame is scaled by its own statistics, which makes the flow independent
// of the pixel type, the range and the exposure. The published models adapt to the mean and the deviation of
// the whole frame. The recurrent model adapts to the typical contrast between nearby pixels, so that flat
// regions and the light level do not count.

#include "../../maps/planes.hpp"

#include <cfloat>

namespace cv {
namespace bioflow {

//! The published models see a mean of 0 and this mean absolute deviation, as in a well-exposed 8-bit picture.
const float NOMINAL_CONTRAST = 40.f;
const float NOMINAL_RANGE = 255.f;
//! Levels are natural logarithms of contrast. The ranges are about the centre of one pass over the frame.
const float CONTRAST_STEPS = 1024.f;
const float ANY_CONTRAST = 70.f;
const float ORDINARY_CONTRAST = 3.f;
//! Luminance grows with the logarithm of the light beyond this, so that any range of floats keeps its detail.
const float LINEAR_LIGHT = 4096.f;

struct RobustAdaptation
{
    int distance;   //!< between the pixels whose differences are the contrast; at most Planes::PAD
    float contrast; //!< that the frame's typical one becomes
    int rows;       //!< in each column of this many rows, only the first pixel with contrast is measured
};

#ifdef __cplusplus

//! The sums are of whole levels between low and high, so that they do not depend on the order of summation.
struct CV_EXPORTS FrameStatistics
{
    enum
    {
        LEVELS = 65535
    };

    float low = FLT_MAX, high = -FLT_MAX;
    int64 count = 0, sum = 0;
    int64 deviation = 0; //!< of |level - mean|
    int64 roughness = 0; //!< of |second difference|

    //! The sums cover every rowStep-th row, and the range all rows.
    static int rowStep(int height) { return 1 + height / 128; }
    float levelsPerUnit() const;
    float meanLevel() const;
};

//! luminance = (pixel - mean) * gain
struct Adaptation
{
    float mean, gain;
};

CV_EXPORTS Adaptation adapt(const FrameStatistics& statistics, bool integerPixels);

struct ContrastStatistics
{
    int64 count = 0, sum = 0;
    float darkest = FLT_MAX; //!< of the pixels with ordinary contrast; it becomes zero luminance

    float meanLevel() const;
};

#endif

} // namespace bioflow
} // namespace cv

#endif
