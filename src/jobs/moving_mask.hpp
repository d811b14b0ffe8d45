// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOBS_MOVING_MASK_HPP
#define OPENCV_BIOFLOW_JOBS_MOVING_MASK_HPP

#include "fields.hpp"

namespace cv {
namespace bioflow {
namespace jobs {

//! 255 on what moves through the scene. It reads the forward flow, the uncertainty and the camera.
Mat1b movingMask(const PairMotion& motion);

} // namespace jobs
} // namespace bioflow
} // namespace cv

#endif
