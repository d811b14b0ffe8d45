// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_IO_CONTAINERS_HPP
#define OPENCV_BIOFLOW_IO_CONTAINERS_HPP

#include "../errors.hpp"

#include <istream>
#include <string>

namespace cli {

/** Says how a file is cut short, or gives an empty text.

OpenCV's readers take the end of a truncated file for the end of the footage, and the frame counts in headers
are too often wrong to tell. So this follows the lengths in AVI, MP4, Matroska, TIFF and JPEG files.
*/
std::string findTruncation(std::istream& file);
std::string truncationOf(const fs::path& path);

} // namespace cli

#endif
