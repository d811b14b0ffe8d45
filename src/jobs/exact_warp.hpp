// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOBS_EXACT_WARP_HPP
#define OPENCV_BIOFLOW_JOBS_EXACT_WARP_HPP

#include <opencv2/core.hpp>

namespace cv {
namespace bioflow {
namespace jobs {

/** The frame's values at the given places, as floats, by cubic spline interpolation.

remap() rounds the places to 1/32 of a pixel, and lets one missing pixel spoil all that its kernel covers.
Here a value is NaN only if the nearest pixel is missing or lies outside the frame.
*/
Mat warpExactly(const Mat& frame, const Mat2f& places);

} // namespace jobs
} // namespace bioflow
} // namespace cv

#endif
