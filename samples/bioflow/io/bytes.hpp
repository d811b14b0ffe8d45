// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_IO_BYTES_HPP
#define OPENCV_BIOFLOW_IO_BYTES_HPP

#include "files.hpp"

namespace cli {

//! Reads at any offset of a file, also one that a corrupt header gives.
class Bytes
{
public:
    explicit Bytes(std::istream& file) : length(streamLength(file)), file_(file) {}

    bool holds(uint64_t offset, uint64_t count) const { return offset <= length && count <= length - offset; }

    //! Empty beyond the end.
    std::string text(uint64_t offset, size_t count) const
    {
        if (!holds(offset, count))
            return "";
        std::string bytes(count, '\0');
        file_.seekg(std::streamoff(offset)).read(bytes.data(), std::streamsize(count));
        return bytes;
    }

    uint64_t number(uint64_t offset, size_t count, bool bigEndian) const
    {
        std::string bytes = text(offset, count);
        if (!bigEndian)
            std::reverse(bytes.begin(), bytes.end());
        uint64_t value = 0;
        for (const char byte : bytes)
            value = value << 8 | uchar(byte);
        return value;
    }

    const uint64_t length;

private:
    std::istream& file_;
};

//! An identifier and a size, whose leading zeros give their widths.
struct MatroskaElement
{
    MatroskaElement(const Bytes& file, uint64_t at)
    {
        const size_t idWidth = widthAt(file, at), sizeWidth = widthAt(file, at + idWidth);
        const uint64_t unknown = (uint64_t(1) << 7 * sizeWidth) - 1;
        const bool valid = idWidth <= 4 && sizeWidth <= 8 && file.holds(at, idWidth + sizeWidth);
        id = file.number(at, idWidth, true);
        start = at + idWidth + sizeWidth;
        size = file.number(at + idWidth, sizeWidth, true) & unknown;
        endless = valid && size == unknown;
        fits = valid && !endless && file.holds(start, size);
    }

    uint64_t end() const { return start + size; }

    uint64_t id, start, size;
    bool endless; //!< as a live recording leaves it
    bool fits;

private:
    static size_t widthAt(const Bytes& file, uint64_t at)
    {
        size_t width = 1;
        for (const uint64_t first = file.number(at, 1, true); width <= 8 && !(first & (0x100 >> width));)
            width++;
        return width;
    }
};

} // namespace cli

#endif
