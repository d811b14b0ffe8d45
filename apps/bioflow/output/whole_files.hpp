// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_OUTPUT_WHOLE_FILES_HPP
#define OPENCV_BIOFLOW_OUTPUT_WHOLE_FILES_HPP

#include "../files/files.hpp"

namespace cli {

//! Whether a file that a run wrote exists and has its end. A power cut or a broken copy leaves it shorter.
bool isWhole(const fs::path& file);

} // namespace cli

#endif
