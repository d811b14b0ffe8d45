// SPDX-License-Identifier: Apache-2.0

#include "picture_types.hpp"

#include <algorithm>

namespace cli {

bool isIdrPicture(std::string_view packet, NalCodec codec, int lengthBytes)
{
    const std::string_view startCode("\0\0\1", 3);
    for (size_t at = 0; at < packet.size();)
    {
        size_t length = 0;
        for (int i = 0; i < lengthBytes && at < packet.size(); i++)
            length = length << 8 | static_cast<unsigned char>(packet[at++]);
        if (lengthBytes == 0)
            at = std::min(packet.find(startCode, at), packet.size()) + startCode.size();
        if (at >= packet.size())
            break;
        const int header = static_cast<unsigned char>(packet[at]);
        if (const int type = header & 31; codec == NalCodec::H264 && type >= 1 && type <= 5)
            return type == 5;
        if (const int type = header >> 1 & 63; codec == NalCodec::Hevc && type < 32)
            return type == 19 || type == 20;
        at += std::min(length, packet.size());
    }
    return false;
}

} // namespace cli
