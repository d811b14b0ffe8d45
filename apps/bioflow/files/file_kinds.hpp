// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_FILE_KINDS_HPP
#define OPENCV_BIOFLOW_FILES_FILE_KINDS_HPP

// What a file is, by its name or by its first bytes.

#include "files.hpp"

namespace cli {

// Each list starts and ends with a space. `bioflow count --extensions` prints them for the batch.
inline const std::string_view IMAGE_EXTENSIONS =
    " .bmp .exr .hdr .jp2 .jpeg .jpg .pbm .pfm .pgm .png .pnm .ppm .webp ";
//! Images that FFmpeg decodes, and OpenCV does not.
inline const std::string_view FFMPEG_IMAGE_EXTENSIONS =
    " .dds .dpx .fit .fits .fts .j2c .j2k .jls .pam .pcx .psd .qoi .ras .sgi .sun .tga .xwd ";
//! FFmpeg decodes these where OpenCV was built without them.
inline const std::string_view OPTIONAL_IMAGE_EXTENSIONS = " .exr .jp2 .webp ";
inline const std::string_view TIFF_EXTENSIONS = " .btf .lsm .tf2 .tf8 .tif .tiff ";
//! The usual ones. A video with any other name is read too.
inline const std::string_view VIDEO_EXTENSIONS =
    " .264 .265 .3g2 .3gp .apng .asf .avi .dv .f4v .flv .gif .h264 .h265 .hevc .ivf .m2ts .m2v .m4v .mjpeg "
    ".mkv .mov "
    ".mp4 .mpeg .mpg .mts .mxf .nut .ogv .ts .vob .webm .wmv .y4m ";

bool hasExtension(const fs::path& path, std::string_view extensions);
//! "-" for standard input, or a pipe with a name. It can be read only once.
bool isPipe(const fs::path& path);
bool isAnimatedPng(std::istream& file);
bool isAnimatedPng(const fs::path& path);
//! Whether its start could be plain text.
bool isText(const fs::path& path);
//! Throws if the file is of a known format that the command does not read, and names that format.
void refuseForeignFormat(const fs::path& path);
//! For an input that FFmpeg has refused for this reason. Only what is named like a video is called corrupt.
[[noreturn]] void refuseAsVideo(const fs::path& path, const std::string& reason);
[[noreturn]] void refuseFormat(const fs::path& path, const std::string& format);

} // namespace cli

#endif
