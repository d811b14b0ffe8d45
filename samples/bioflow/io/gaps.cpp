// SPDX-License-Identifier: Apache-2.0

#include "gaps.hpp"
#include "bytes.hpp"

namespace cli {

namespace {

std::optional<Gap> aviGap(const Bytes& file)
{
    int64_t frames = 0;
    for (uint64_t at = 0, riffEnd = 0; file.holds(at, 8);)
    {
        const std::string name = file.text(at, 4);
        const uint64_t size = file.number(at + 4, 4, false);
        if (at >= riffEnd && (name != "RIFF" || !file.holds(at, 8 + size)))
            break;
        riffEnd = at >= riffEnd ? at + 8 + size : riffEnd;
        if (at + 8 + size > riffEnd ||
            !std::all_of(name.begin(), name.end(), [](uchar c) { return std::isprint(c); }))
            return Gap{at, frames};
        frames += int(size > 0 && (name.substr(2) == "dc" || name.substr(2) == "db"));
        at += name == "RIFF" || name == "LIST" ? 12 : 8 + size + size % 2;
    }
    return std::nullopt;
}

std::optional<Gap> matroskaGap(const Bytes& file)
{
    enum : uint64_t
    {
        TRACKS = 0x1654AE6B,
        TRACK = 0xAE,
        TRACK_NUMBER = 0xD7,
        TRACK_TYPE = 0x83,
        CLUSTER = 0x1F43B675,
        BLOCK_GROUP = 0xA0,
        BLOCK = 0xA1,
        SIMPLE_BLOCK = 0xA3
    };
    const MatroskaElement segment(file, MatroskaElement(file, 0).end());
    int64_t frames = 0;
    uint64_t track = 0, videoTrack = 0;
    for (uint64_t at = segment.start;
         at < std::min(segment.end(), file.length) || (segment.endless && at < file.length);)
    {
        const MatroskaElement element(file, at);
        const uint64_t id = element.id;
        if (!element.fits && !(element.endless && id == CLUSTER))
            return Gap{at, frames};
        const uint64_t firstByte = file.number(element.start, 1, true), video = 1;
        if (id == TRACK_NUMBER)
            track = firstByte;
        else if (id == TRACK_TYPE && firstByte == video && videoTrack == 0)
            videoTrack = track;
        else if (id == BLOCK || id == SIMPLE_BLOCK)
            frames += int(firstByte == (0x80 | videoTrack));
        at =
            id == TRACKS || id == TRACK || id == CLUSTER || id == BLOCK_GROUP ? element.start : element.end();
    }
    return std::nullopt;
}

} // namespace

std::optional<Gap> findGap(std::istream& file)
{
    const Bytes bytes(file);
    return bytes.text(0, 4) == "\x1A\x45\xDF\xA3" ? matroskaGap(bytes) : aviGap(bytes);
}

} // namespace cli
