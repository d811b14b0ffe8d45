// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_FRAME_NAMES_HPP
#define OPENCV_BIOFLOW_READING_FRAME_NAMES_HPP

// Which files of a folder are the frames, and in which order.

#include "stack_axes.hpp"

namespace cli {

//! The frames among the images of one folder. Throws unless their names differ in one counter or one time,
//! and tells of gaps. A channel or a slice that the names gave is taken out of the choice.
std::vector<fs::path> framesAmong(const std::vector<fs::path>& images, PlaneChoice& choice);
//! Throws if the names of a list count upwards, and a gap in them would pair the wrong frames.
void checkListedPairs(const std::vector<fs::path>& images);
//! The files that a name like frame%04d.png stands for, from any first number; nothing if it is no such
//! pattern.
std::optional<std::vector<fs::path>> filesOfPattern(const fs::path& pattern);

} // namespace cli

#endif
