// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_KEY_FRAMES_HPP
#define OPENCV_BIOFLOW_READING_KEY_FRAMES_HPP

#include "demuxer.hpp"

#include <optional>

namespace cli {

struct KeyFrame
{
    int index;    //!< among the frames that are shown
    int64_t time; //!< its presentation time
};

/** Takes a new demuxer to the last key frame at or before the given frame, without decoding.

Frames are counted by their packets, so this gives nothing unless each packet is known to show one frame.
firstTime is that of the first frame that decodes: if it is not the earliest, some packets show none.
*/
std::optional<KeyFrame> findKeyFrame(Demuxer& demuxer, int frame, int64_t firstTime, bool progressive);

} // namespace cli

#endif
