// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_SETTINGS_WARP_HPP
#define OPENCV_BIOFLOW_KERNELS_SETTINGS_WARP_HPP

// Bicubic warping.

namespace cv {
namespace bioflow {

//! Keys' a. This keeps more of the band that V1 is tuned to than -0.5 does.
const float CUBIC_SLOPE = -0.75f;

} // namespace bioflow
} // namespace cv

#endif
