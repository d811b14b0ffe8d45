// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_EMBEDDED_HPP
#define OPENCV_BIOFLOW_EMBEDDED_HPP

#include <opencv2/core.hpp>

namespace cv {
namespace bioflow {

//! A file of data/ by its name, or a part of an OpenCL program by its path within src/. cmake/Embed.cmake
//! generates the definition.
CV_EXPORTS String embeddedFile(const String& name);

} // namespace bioflow
} // namespace cv

#endif
