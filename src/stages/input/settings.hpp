// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_INPUT_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_INPUT_SETTINGS_HPP

// From the caller's pixels to maps.

namespace cv {
namespace bioflow {

//! A given flow beyond this is unknown, as in a .flo file.
const float LARGEST_FLOW = 1e6f;
const int SPECK_RANGES = 2;

//! Rec. 601 in 256ths, with the half that rounds it. The sum fits 16 bits without a sign.
#define BIOFLOW_SCALED_GREY(blue, green, red) ((blue)*29 + (green)*150 + (red)*77 + 128)

struct InputSettings
{
    //! 1, 2 or 4; above 1 it needs limitsSpecks, and the grey of 8-bit colours is rounded. That is
    //! faster, and the reduction averages the error away.
    int reduction;
    //! A pixel lies no further beyond its eight neighbours than SPECK_RANGES times their range. A dot on a
    //! perfectly flat ground stays as it is. 16-bit pixels then count from the first one.
    bool limitsSpecks;
};

} // namespace bioflow
} // namespace cv

#endif
