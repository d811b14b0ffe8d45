// SPDX-License-Identifier: Apache-2.0

#include "tiff_tags.hpp"
#include "../files/files.hpp"

namespace cli {

TiffTags::TiffTags(std::istream&& file)
{
    const uint64_t length = streamLength(file);
    const bool bigEndian = file.get() == 'M';
    const auto number = [&](uint64_t at, uint64_t bytes) {
        uint64_t value = 0;
        file.seekg(std::streamoff(std::min(at, length)));
        for (uint64_t i = 0; i < bytes; i++)
            value |= uint64_t(file.get() & 255) << 8 * (bigEndian ? bytes - 1 - i : i);
        return value;
    };
    // BigTIFF has 8 bytes for each count and place.
    const uint64_t wide = number(2, 2) == 43 ? 8 : 4, directory = number(wide, wide),
                   countBytes = wide == 8 ? 8 : 2;
    // ImageJ's and OME's descriptions of large data sets stay below this.
    uint64_t budget = std::min(2 * length, uint64_t(256) << 20);
    for (uint64_t i = 0, count = std::min<uint64_t>(number(directory, countBytes), 4096); i < count && file;
         i++)
    {
        const uint64_t entry = directory + countBytes + i * (4 + 2 * wide), code = number(entry, 2),
                       bytes = number(entry + 4, wide);
        const uint64_t at = bytes <= wide ? entry + 4 + wide : number(entry + 4 + wide, wide);
        if ((code != DESCRIPTION && code != SOFTWARE && code != ZEISS_LSM && code != GDAL_NO_DATA) ||
            at > length || bytes > std::min(length - at, budget))
            continue;
        budget -= bytes;
        std::string value(bytes, '\0');
        if (file.seekg(std::streamoff(at)).read(value.data(), std::streamsize(bytes)))
            values_[code].push_back(code == ZEISS_LSM ? value : value.substr(0, value.find('\0')));
    }
}

} // namespace cli
