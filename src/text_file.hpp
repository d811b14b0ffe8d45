// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEXT_FILE_HPP
#define OPENCV_BIOFLOW_TEXT_FILE_HPP

// Reading the module's YAML files as people's editors save them.

#include <opencv2/core.hpp>

namespace cv {
namespace bioflow {

//! The file as UTF-8 with plain line ends and no byte-order mark.
String readTextFile(const String& path);
CV_EXPORTS String decodeText(const String& bytes, const String& source);

//! Opens text whose top level is a map. YAML needs no header. Errors name the source.
CV_EXPORTS FileStorage parseStorage(const String& text, const String& source);

} // namespace bioflow
} // namespace cv

#endif
