// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_SERIES_GUARD_HPP
#define OPENCV_BIOFLOW_READING_SERIES_GUARD_HPP

// Tells frames that follow each other in time from channels or slices that take turns, by their content.

#include "frame_source.hpp"

namespace cli {

//! Near 0 for frames that show one scene, however it moves, and near 1 for unrelated or blank ones.
double unlikeness(const cv::Mat& first, const cv::Mat& second);
//! Whether the second of two such values says that its frames are much more alike.
bool isMuchCloser(double usual, double other);
//! Reads the first frames of the source. Throws UsageError if, in every period of some length up to the given
//! one, a frame is unlike the next, and like the one a period later.
void refuseTurns(FrameSource& source, int longestPeriod);

} // namespace cli

#endif
