// SPDX-License-Identifier: Apache-2.0

#include "key_frames.hpp"

namespace cli {

namespace {

//! No codec moves a frame further than this between the orders of decoding and of showing.
const int REORDERING = 32;
const size_t MOST_HELD_BYTES = size_t(256) << 20;

//! Null where every key frame starts afresh.
KeyCheck keyCheckFor(const AVCodecParameters& codec)
{
    const bool isH264 = codec.codec_id == AV_CODEC_ID_H264;
    if (!isH264 && codec.codec_id != AV_CODEC_ID_HEVC)
        return nullptr;
    // Where the header is in MP4's form, it has the size of the lengths.
    const int place = isH264 ? 4 : 21, lengthBytes = codec.extradata_size > place && codec.extradata[0] == 1
                                                         ? (codec.extradata[place] & 3) + 1
                                                         : 0;
    return [=](std::string_view packet) { return isIdrPicture(packet, isH264, lengthBytes); };
}

//! The decoder keeps these for all later frames, and would miss them after a jump.
bool changesDecoder(const AVPacket& packet)
{
    return av_packet_get_side_data(&packet, AV_PKT_DATA_PALETTE, nullptr) ||
           av_packet_get_side_data(&packet, AV_PKT_DATA_NEW_EXTRADATA, nullptr) ||
           av_packet_get_side_data(&packet, AV_PKT_DATA_PARAM_CHANGE, nullptr);
}

bool isShown(const AVPacket& packet)
{
    return !(packet.flags & AV_PKT_FLAG_DISCARD);
}

bool startsWithItsEarliestFrame(Demuxer& demuxer, int64_t firstTime, std::deque<Packet>& packets)
{
    int64_t earliest = INT64_MAX;
    for (int shown = 0; shown < REORDERING && packets.emplace_back(demuxer.read());)
        if (isShown(*packets.back()))
        {
            earliest = std::min(earliest, packets.back()->pts);
            shown++;
        }
    return packets.back() && earliest == firstTime;
}

//! A key frame with the packets from it to the next.
struct Group
{
    KeyFrame key;
    std::deque<Packet> packets;
};

} // namespace

bool isIdrPicture(std::string_view packet, bool isH264, int lengthBytes)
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
        if (const int type = header & 31; isH264 && type >= 1 && type <= 5)
            return type == 5;
        if (const int type = header >> 1 & 63; !isH264 && type < 32)
            return type == 19 || type == 20;
        at += std::min(length, packet.size());
    }
    return false;
}

bool showsOneFrameAPacket(const AVCodecParameters& codec, bool progressive)
{
    const AVCodecDescriptor* descriptor = avcodec_descriptor_get(codec.codec_id);
    if (descriptor && descriptor->props & AV_CODEC_PROP_INTRA_ONLY)
        return true;
    if (codec.codec_id == AV_CODEC_ID_H264 || codec.codec_id == AV_CODEC_ID_MPEG2VIDEO)
        return progressive;
    return codec.codec_id == AV_CODEC_ID_HEVC || codec.codec_id == AV_CODEC_ID_VP9 ||
           codec.codec_id == AV_CODEC_ID_AV1 || codec.codec_id == AV_CODEC_ID_FFV1;
}

std::optional<KeyFrame> findKeyFrame(Demuxer& demuxer, int frame, int64_t firstTime, bool progressive)
{
    std::deque<Packet> packets;
    if (!showsOneFrameAPacket(*demuxer.stream().codecpar, progressive) ||
        !startsWithItsEarliestFrame(demuxer, firstTime, packets))
        return std::nullopt;
    if (std::any_of(packets.begin(), packets.end(),
                    [](const Packet& packet) { return changesDecoder(*packet); }))
        return std::nullopt;
    const KeyCheck startsAfresh = keyCheckFor(*demuxer.stream().codecpar);
    const std::optional<int> jumpedOver = demuxer.jumpTowards(frame, startsAfresh);
    if (!jumpedOver)
        demuxer.putBack(std::move(packets));
    int64_t shown = jumpedOver.value_or(0), latest = INT64_MIN;
    if (shown < 0)
        return std::nullopt;

    std::deque<Group> groups;
    size_t heldBytes = 0;
    while (shown <= int64_t(frame) + REORDERING)
    {
        Packet packet = demuxer.read();
        if (!packet)
            break;
        const bool isKey = packet->flags & AV_PKT_FLAG_KEY;
        if (changesDecoder(*packet) ||
            (isKey && startsAfresh &&
             !startsAfresh({reinterpret_cast<const char*>(packet->data), size_t(packet->size)})))
            return std::nullopt;
        if (isShown(*packet))
        {
            if (packet->pts == AV_NOPTS_VALUE || (isKey && packet->pts <= latest))
                return std::nullopt;
            if (isKey)
            {
                // The last group may outdo those before it.
                if (!groups.empty() && groups.back().key.index <= frame)
                    groups.erase(groups.begin(), groups.end() - 1);
                groups.push_back({{int(shown), packet->pts}, {}});
                heldBytes = 0;
            }
            // In an open group, some frames are decoded after the key frame and shown before it. They are
            // lost where clips were joined, and only decoding tells.
            else if (!groups.empty() && packet->pts < groups.back().key.time)
                return std::nullopt;
            latest = std::max(latest, packet->pts);
            shown++;
        }
        if ((heldBytes += packet->size) > MOST_HELD_BYTES)
            return std::nullopt;
        if (!groups.empty())
            groups.back().packets.push_back(std::move(packet));
    }
    while (groups.size() > 1 && groups[1].key.index <= frame)
        groups.pop_front();
    if (groups.empty() || groups[0].key.index > frame)
        return std::nullopt;
    std::deque<Packet> held;
    for (Group& group : groups)
        std::move(group.packets.begin(), group.packets.end(), std::back_inserter(held));
    demuxer.putBack(std::move(held));
    return groups[0].key;
}

} // namespace cli
