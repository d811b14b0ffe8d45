// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PARAMETERS_STORAGE_HPP
#define OPENCV_BIOFLOW_PARAMETERS_STORAGE_HPP

#include <opencv2/core.hpp>

namespace cv {
namespace bioflow {

//! Opens text whose top level is a map, and refuses what FileStorage would misread. YAML needs no header.
//! Errors name the source.
CV_EXPORTS FileStorage parseStorage(const String& text, const String& source);

} // namespace bioflow
} // namespace cv

#endif
