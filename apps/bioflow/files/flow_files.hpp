// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_FLOW_FILES_HPP
#define OPENCV_BIOFLOW_FILES_FLOW_FILES_HPP

// Flow fields on disk. Unknown flow is NaN in memory.

#include "files.hpp"

namespace cli {

//! Middlebury's format.
cv::Mat parseFlo(std::istream& file, const fs::path& name);
void writeFlo(const fs::path& path, const cv::Mat& flow);

//! KITTI's 16-bit PNG. Flow beyond its +-512 pixels is marked unknown.
cv::Mat decodeKitti(const cv::Mat& image, const fs::path& name);
cv::Mat encodeKitti(const cv::Mat& flow);

//! Of floats with one or two channels.
void writeNpy(const fs::path& path, const cv::Mat& map);

//! u and v, each as 8 bits: -bound is 0 and +bound is 255.
std::vector<cv::Mat> encodeComponents(const cv::Mat& flow, double bound);

//! A .flo file or a KITTI PNG.
cv::Mat readFlow(const fs::path& path);

} // namespace cli

#endif
