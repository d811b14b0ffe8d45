// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_WHITE_LEVEL_HPP
#define OPENCV_BIOFLOW_JOB_WHITE_LEVEL_HPP

#include "../reading/frame_source.hpp"

namespace cli {

/** The value of the footage that 8-bit pictures show as white. It is one for all frames and ranges.

Image files seldom say how many of their bits the camera used, so up to 64 frames from all over them are read.
*/
double whiteLevelOf(FrameSource& source);

} // namespace cli

#endif
