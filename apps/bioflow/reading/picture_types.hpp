// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_PICTURE_TYPES_HPP
#define OPENCV_BIOFLOW_READING_PICTURE_TYPES_HPP

#include <string_view>

namespace cli {

enum class NalCodec
{
    H264,
    Hevc
};

/** Whether the packet's first picture is an IDR picture, at which the decoder forgets all earlier ones.

After any other key frame, what it shows depends on the frames before, and where two clips were joined it
drops some. lengthBytes is the size of the length before each unit, or 0 for start codes.
*/
bool isIdrPicture(std::string_view packet, NalCodec codec, int lengthBytes);

} // namespace cli

#endif
