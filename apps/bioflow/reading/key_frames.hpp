// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_KEY_FRAMES_HPP
#define OPENCV_BIOFLOW_READING_KEY_FRAMES_HPP

#include "demuxer.hpp"

namespace cli {

struct KeyFrame
{
    int index;    //!< among the frames that are shown
    int64_t time; //!< its presentation time
};

/** Whether a packet of H.264 or HEVC starts with an IDR picture, at which the decoder forgets all earlier
ones.

After any other key frame, what it shows depends on the frames before, and where two clips were joined it
drops some. lengthBytes is the size of the length before each unit, or 0 for start codes.
*/
bool isIdrPicture(std::string_view packet, bool isH264, int lengthBytes);
//! Fields may be packets of their own, and VP8 and MPEG-4 have packets that show nothing.
bool showsOneFrameAPacket(const AVCodecParameters& codec, bool progressive);

/** Takes a new demuxer to the last key frame at or before the given frame, without decoding.

Frames are counted by their packets, so this gives nothing unless each packet is known to show one frame.
firstTime is that of the first frame that decodes: if it is not the earliest, some packets show none.
*/
std::optional<KeyFrame> findKeyFrame(Demuxer& demuxer, int frame, int64_t firstTime, bool progressive);

} // namespace cli

#endif
