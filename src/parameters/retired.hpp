// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PARAMETERS_RETIRED_HPP
#define OPENCV_BIOFLOW_PARAMETERS_RETIRED_HPP

// The keys of the recurrent presets that only the files of earlier releases have.

#include <opencv2/core.hpp>

namespace cv {
namespace bioflow {

bool isRetired(const String& key);
//! Logs the retired keys whose values in the node were not the preset's, unless it has just logged the same.
void reportRetired(const FileNode& node, int preset);

} // namespace bioflow
} // namespace cv

#endif
