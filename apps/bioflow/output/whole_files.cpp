// SPDX-License-Identifier: Apache-2.0

#include "whole_files.hpp"
#include "../extras/extras.hpp"

#include <cstring>

namespace cli {

namespace {

class Bytes
{
public:
    explicit Bytes(const fs::path& path) : file_(openFile(path)), length_(streamLength(file_)) {}

    uint64_t length() const { return length_; }

    //! Zeros stand for what lies beyond the end.
    std::string at(uint64_t place, size_t count)
    {
        std::string bytes(count, '\0');
        file_.clear();
        file_.seekg(std::streamoff(place)).read(bytes.data(), std::streamsize(count));
        return bytes;
    }

    uint64_t bigEndianAt(uint64_t place, size_t count)
    {
        uint64_t number = 0;
        for (const char byte : at(place, count))
            number = number << 8 | uchar(byte);
        return number;
    }

    bool endsWith(std::string_view end)
    {
        return length_ >= end.size() && at(length_ - end.size(), end.size()) == end;
    }

private:
    std::ifstream file_;
    const uint64_t length_;
};

uint64_t lengthOfFlo(Bytes& bytes)
{
    uint32_t size[2];
    std::memcpy(size, bytes.at(4, sizeof(size)).data(), sizeof(size));
    return size[0] > 0 ? 12 + 8 * uint64_t(size[0]) * size[1] : 0;
}

uint64_t lengthOfNpy(Bytes& bytes)
{
    const size_t headerBytes = 128;
    const std::string header = bytes.at(0, headerBytes);
    uint64_t data = sizeof(float);
    for (size_t at = header.find('('); at < header.find(')'); at = header.find(',', at + 1))
        data *= std::strtoull(header.c_str() + at + 1, nullptr, 10);
    return headerBytes + data;
}

//! Its boxes follow each other, and the frames come last.
uint64_t lengthOfMp4(Bytes& bytes)
{
    for (uint64_t start = 0, size = 0; start < bytes.length(); start += size)
    {
        size = bytes.bigEndianAt(start, 4);
        size = size == 1 ? bytes.bigEndianAt(start + 8, 8) : size;
        if (size == 0 || size > bytes.length())
            break;
        if (bytes.at(start + 4, 4) == "mdat")
            return start + size;
    }
    return 0;
}

} // namespace

bool isWhole(const fs::path& file)
{
    if (!fs::is_regular_file(file) || fs::file_size(file) == 0)
        return false;
    Bytes bytes(file);
    const fs::path kind = file.extension();
    if (kind == ".png" || kind == ".jpg")
        return bytes.endsWith(kind == ".png" ? "IEND\xAE\x42\x60\x82" : "\xFF\xD9");
    if (kind == ".tif")
        return !extras().readImage(file.string(), true).empty();
    if (kind == ".txt")
    {
        const std::string text = readFile(file);
        return std::count(text.begin(), text.end(), '\n') == 3;
    }
    return bytes.length() == (kind == ".flo"   ? lengthOfFlo
                              : kind == ".npy" ? lengthOfNpy
                                               : lengthOfMp4)(bytes);
}

} // namespace cli
