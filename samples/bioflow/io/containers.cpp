// SPDX-License-Identifier: Apache-2.0

#include "containers.hpp"
#include "bytes.hpp"

#include <set>

namespace cli {

namespace {

bool isWholeAvi(const Bytes& file)
{
    for (uint64_t at = 0; file.text(at, 4) == "RIFF";)
    {
        // A writer that could not seek back leaves the size unset.
        const uint64_t size = file.number(at + 4, 4, false);
        if (size == 0xFFFFFFFF)
            return true;
        if (!file.holds(at, 8 + size))
            return false;
        at += 8 + size + size % 2;
    }
    return true;
}

bool isWholeMp4(const Bytes& file)
{
    for (uint64_t at = 0; file.holds(at, 8);)
    {
        const std::string type = file.text(at + 4, 4);
        uint64_t size = file.number(at, 4, true);
        if (size == 1)
            size = file.number(at + 8, 8, true);
        if (size < 8)
            return true;
        // Some cameras append data of their own, which is no box.
        if (!file.holds(at, size))
            return type != "mdat" && type != "moov" && type != "moof";
        at += size;
    }
    return true;
}

bool isWholeMatroska(const Bytes& file)
{
    // The header, then the segment.
    const MatroskaElement header(file, 0), segment(file, header.end());
    return header.fits && (segment.fits || segment.endless);
}

bool isWholeTiff(const Bytes& file, bool bigEndian)
{
    const bool big = file.number(2, 2, bigEndian) == 43;
    const size_t offsetBytes = big ? 8 : 4, countBytes = big ? 8 : 2, entryBytes = big ? 20 : 12;
    std::set<uint64_t> seen;
    for (uint64_t at = file.number(offsetBytes, offsetBytes, bigEndian); at != 0;)
    {
        const uint64_t entries = file.number(at, countBytes, bigEndian);
        if (!seen.insert(at).second || entries > file.length ||
            !file.holds(at, countBytes + entries * entryBytes + offsetBytes))
            return false;
        at = file.number(at + countBytes + entries * entryBytes, offsetBytes, bigEndian);
    }
    return true;
}

bool isWholeJpeg(const Bytes& file)
{
    // Segments are skipped by their length, since a thumbnail has an end marker of its own.
    uint64_t at = 2;
    while (file.number(at, 1, true) == 0xFF && file.number(at + 1, 1, true) != 0xDA)
        at += file.number(at + 1, 1, true) == 0xFF ? 1 : 2 + file.number(at + 2, 2, true);
    const size_t block = 65536;
    for (; at < file.length; at += block - 1)
        if (file.text(at, std::min<uint64_t>(block, file.length - at)).find("\xFF\xD9") != std::string::npos)
            return true;
    return false;
}

} // namespace

std::string findTruncation(std::istream& file)
{
    const Bytes bytes(file);
    const std::string magic = bytes.text(0, 4), start = bytes.text(0, 2), box = bytes.text(4, 4);
    bool whole = true;
    if (magic == "RIFF")
        whole = isWholeAvi(bytes);
    else if (box == "ftyp" || box == "moov" || box == "mdat")
        whole = isWholeMp4(bytes);
    else if (magic == "\x1A\x45\xDF\xA3")
        whole = isWholeMatroska(bytes);
    else if (start == "II" || start == "MM")
        whole = isWholeTiff(bytes, start == "MM");
    else if (start == "\xFF\xD8")
        whole = isWholeJpeg(bytes);
    return whole ? ""
                 : "the file is truncated: it ends after " + std::to_string(bytes.length) +
                       " bytes, before the end of its data";
}

std::string truncationOf(const fs::path& path)
{
    std::ifstream file = openFile(path);
    return findTruncation(file);
}

} // namespace cli
