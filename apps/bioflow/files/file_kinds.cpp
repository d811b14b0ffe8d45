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
                                     {"JPEG XL", 4, "JXL "},
                                     {"NRRD", 0, "NRRD"},
                                     {"PDF", 0, "%PDF"},
                                     {"animated WebP", 30, "ANIM"}};

//! These are TIFF inside, or close to it, and a reader would take their preview for the picture.
const std::string_view CAMERA_RAW_EXTENSIONS =
    " .3fr .arw .cr2 .cr3 .dng .iiq .nef .nrw .orf .pef .raf .rw2 .srw ";

std::string startOf(const fs::path& path, size_t bytes)
{
    std::string start(bytes, '\0');
    std::ifstream file(path, std::ios::binary);
    start.resize(size_t(file.read(start.data(), std::streamsize(bytes)).gcount()));
    return start;
}

//! Its header has cards of 80 characters. FFmpeg reads a third axis only as colour.
bool isFitsCube(const std::string& start)
{
    const size_t depth = start.find("NAXIS3  =");
    return start.rfind("SIMPLE  =", 0) == 0 && depth != std::string::npos &&
           start.find("CTYPE3  = 'RGB") == std::string::npos;
}

//! Whether it has no plain colour, but only layers or other channels. Each name has 16 bytes of settings.
bool isLayeredExr(const std::string& start)
{
    const std::string_view list = "chlist\0"sv;
    if (start.rfind("\x76\x2F\x31\x01", 0) != 0 || start.find(list) == std::string::npos)
        return false;
    for (size_t at = start.find(list) + list.size() + 4; at < start.size() && start[at] != 0;)
    {
        const std::string_view name = start.c_str() + at;
        if (name == "R" || name == "G" || name == "B" || name == "Y")
            return false;
        at += name.size() + 1 + 16;
    }
    return true;
}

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

bool isText(const fs::path& path)
{
    const std::string start = startOf(path, 512);
    return !start.empty() && std::none_of(start.begin(), start.end(),
                                          [](uchar c) { return std::iscntrl(c) && !std::isspace(c); });
}

void refuseFormat(const fs::path& path, const std::string& format)
{
    throw FileError(path, "its format is " + format +
                              ", which the command does not read; convert it to TIFF, or give its frames to "
                              "the Python package");
}

void refuseAsVideo(const fs::path& path, const std::string& reason)
{
    if (isPipe(path))
        throw FileError(path, "FFmpeg finds no video in the pipe (" + reason +
                                  "); raw video does not tell its size, so send it as `ffmpeg -f nut` does");
    if (isText(path) && !hasExtension(path, " .ffconcat .m3u8 .mpd "))
        throw FileError(path, "it is text, and no video; the Python package's batch takes a list of videos");
    if (!hasExtension(path, VIDEO_EXTENSIONS) && !isText(path))
        refuseFormat(path, "raw video or an unknown one (" + reason + ")");
    throw FileError(path, "the file is truncated or corrupt: " + reason);
}

void refuseForeignFormat(const fs::path& path)
{
    for (const char* mark : {".zarray", ".zgroup", "zarr.json"})
        if (std::error_code ignored; fs::exists(path / mark, ignored))
            refuseFormat(path, "Zarr");
    if (fs::is_directory(path))
        return;
    if (hasExtension(path, CAMERA_RAW_EXTENSIONS))
        refuseFormat(path,
                     lowerExtension(path) == ".dng" ? "DNG" : "a camera's raw " + path.extension().string());
    const std::string start = startOf(path, 16384);
    for (const Signature& signature : FOREIGN_FORMATS)
        if (start.size() > signature.offset &&
            start.compare(signature.offset, signature.bytes.size(), signature.bytes) == 0)
            refuseFormat(path, signature.format);
    if (isFitsCube(start))
        refuseFormat(path, "a FITS cube");
    if (isLayeredExr(start))
        refuseFormat(path, "EXR with layers in place of plain colour");
}

} // namespace cli
