// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_API_FROM_REFERENCE_HPP
#define OPENCV_BIOFLOW_API_FROM_REFERENCE_HPP

#include <opencv2/video/tracking.hpp>

namespace cv {
namespace bioflow {

//! The work of BioInspiredFlow::calcFromReference(), through the method's calc().
void followFromReference(DenseOpticalFlow& method, InputArray reference, InputArray frame,
                         InputOutputArray flow);

} // namespace bioflow
} // namespace cv

#endif
