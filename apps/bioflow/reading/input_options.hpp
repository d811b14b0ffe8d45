// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_INPUT_OPTIONS_HPP
#define OPENCV_BIOFLOW_READING_INPUT_OPTIONS_HPP

// The options that say which frames of the footage count, and at which size.

#include "frame_source.hpp"
#include "../support/options.hpp"

namespace cli {

std::vector<Option> planeOptions();
PlaneChoice chosenPlanes(const Options& options);

//! Those, and the size of the frames.
std::vector<Option> inputOptions();
//! The inputs on the command line, or the camera of --camera.
std::unique_ptr<FrameSource> openInput(const Options& options, bool wantsColour);
//! A line of the manifest for each of these options that was given.
std::string describeInputOptions(const Options& options);

} // namespace cli

#endif
