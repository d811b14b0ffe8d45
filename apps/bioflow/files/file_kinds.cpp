// SPDX-License-Identifier: Apache-2.0

#include "file_kinds.hpp"

namespace cli {

namespace {

using namespace std::string_view_literals;

struct Signature
{
    const char* format;
    size_t offset;
    std::string_view bytes;
};

const Signature FOREIGN_FORMATS[] = {{"DICOM", 128, "DICM"},
                                     {"NumPy's .npy", 0, "\x93NUMPY"},
                                     {"HDF5", 0, "\x89HDF"},
                                     {"MATLAB's .mat", 0, "MATLAB"},
                                     {"NetCDF", 0, "CDF\x01"},
                                     {"NetCDF", 0, "CDF\x02"},
                                     {"Nikon's ND2", 0, "\xDA\xCE\xBE\x0A"},
                                     {"Zeiss's CZI", 0, "ZISRAWFILE"},
                                     {"Leica's LIF", 0, "\x70\0\0\0"sv},
                                     {"NIfTI", 344, "n+1\0"sv},
                                     {"MRC", 208, "MAP "},
                                     {"ZIP, as NumPy's .npz is", 0, "PK\x03\x04"},
                                     {"HEIF", 4, "ftypheic"},
                                     {"animated WebP", 30, "ANIM"}};

const char ADVICE[] =
    ", which the command does not read; convert it to TIFF, or give its frames to the Python package";

} // namespace

bool hasExtension(const fs::path& path, std::string_view extensions)
{
    return extensions.find(" " + lowerExtension(path) + " ") != std::string_view::npos;
}

bool isPipe(const fs::path& path)
{
    std::error_code ignored;
    return path == "-" || fs::is_fifo(path, ignored);
}

bool isAnimatedPng(std::istream& file)
{
    char bytes[8] = {};
    if (!file.read(bytes, 8) || std::string_view(bytes, 4) != "\x89PNG")
        return false;
    const auto number = [&] {
        return uint32_t(uchar(bytes[0])) << 24 | uchar(bytes[1]) << 16 | uchar(bytes[2]) << 8 |
               uchar(bytes[3]);
    };
    // A chunk has a length, a name, its data and a checksum. The number of frames comes before the first
    // pixels.
    while (file.read(bytes, 8) && std::string_view(bytes + 4, 4) != "IDAT")
    {
        if (std::string_view(bytes + 4, 4) == "acTL")
            return file.read(bytes, 4) && number() > 1;
        file.seekg(std::streamoff(number()) + 4, std::ios::cur);
    }
    return false;
}

bool isAnimatedPng(const fs::path& path)
{
    std::ifstream file(path, std::ios::binary);
    return isAnimatedPng(file);
}

void refuseForeignFormat(const fs::path& path)
{
    for (const char* mark : {".zarray", ".zgroup", "zarr.json"})
        if (std::error_code ignored; fs::exists(path / mark, ignored))
            throw FileError(path, std::string("its format is Zarr") + ADVICE);
    std::string start(512, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), std::streamsize(start.size()));
    for (const Signature& signature : FOREIGN_FORMATS)
        if (start.compare(signature.offset, signature.bytes.size(), signature.bytes) == 0)
            throw FileError(path, std::string("its format is ") + signature.format + ADVICE);
}

} // namespace cli
