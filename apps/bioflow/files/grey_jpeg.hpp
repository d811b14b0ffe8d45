// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_GREY_JPEG_HPP
#define OPENCV_BIOFLOW_FILES_GREY_JPEG_HPP

#include <opencv2/core.hpp>

#include <string>

namespace cli {

//! The bytes that cv::imencode gives for a CV_8UC1 image. It hands libjpeg whole blocks, which saves a third
//! of the time: the copy of each pixel that a grey "conversion" makes.
std::string encodeGreyJpeg(const cv::Mat& image);

} // namespace cli

#endif
