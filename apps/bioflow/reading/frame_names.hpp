// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_FRAME_NAMES_HPP
#define OPENCV_BIOFLOW_READING_FRAME_NAMES_HPP

// Which files of a folder are the frames, and in which order.

#include "stack_axes.hpp"

namespace cli {

//! The frames among the images of one folder. Throws where the names leave the series or its order in doubt.
//! A channel or a slice that the names gave is taken out of the choice.
std::vector<fs::path> framesAmong(std::vector<fs::path> images, PlaneChoice& choice);
//! The files that a name like frame%04d.png stands for, from any first number; nothing if it is no such
//! pattern.
std::optional<std::vector<fs::path>> filesOfPattern(const fs::path& pattern);

} // namespace cli

#endif
