// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PARAMETERS_TEXT_FILE_HPP
#define OPENCV_BIOFLOW_PARAMETERS_TEXT_FILE_HPP

// Reading text files as people's editors save them.

#include <opencv2/core.hpp>

namespace cv {
namespace bioflow {

//! The file as UTF-8 with plain line ends and no byte-order mark.
CV_EXPORTS String readTextFile(const String& path);
CV_EXPORTS String decodeText(const String& encoded, const String& source);

[[noreturn]] void refuseText(const String& source, const String& reason);
bool startsWith(const String& text, const char* prefix);

} // namespace bioflow
} // namespace cv

#endif
