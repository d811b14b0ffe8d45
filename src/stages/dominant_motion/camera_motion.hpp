// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_CAMERA_MOTION_HPP
#define OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_CAMERA_MOTION_HPP

#include "../../kernels/settings.hpp"

namespace cv {
namespace bioflow {

//! The maps of the dominant motion's blocks, on the host.
struct BlockFlow
{
    BlockGrid grid;
    Mat1f u, v, weight;
    Mat1f seen; //!< from 0 to 1: the share of a block that both frames have; empty if no pixel is missing
};

/** The background's homography, in pixels of the frames.

dominant has the parameters that the dominant motion found. That stage starts from a shift, and gives up on
a strong roll or zoom and on parallax. So its result stands only if no other homography has clearly more
support.
*/
Matx33d cameraMotionOf(const BlockFlow& blocks, const float* dominant);

} // namespace bioflow
} // namespace cv

#endif
