// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_BLUR_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_BLUR_SETTINGS_HPP

// Separable filters.

#include "../../maps/planes.hpp"

namespace cv {
namespace bioflow {

//! Of any filter. It must stay within Planes::PAD.
const int MAX_RADIUS = 15;

//! The half of a symmetric filter, from its centre outwards.
struct Taps
{
    int radius;
    float weight[MAX_RADIUS + 1];

#ifdef __cplusplus
    //! The filter that changes nothing.
    Taps() : radius(0), weight{1.f} {}
    CV_EXPORTS static Taps gaussian(double sigma, int radius);
    //! Cut at 2.5 sigma.
    CV_EXPORTS static Taps gaussian(double sigma);
    //! Halves the same frequency as that Gaussian does, and falls more steeply around it.
    static Taps lowPass(double sigma);
#endif
};

} // namespace bioflow
} // namespace cv

#endif
