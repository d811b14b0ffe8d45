// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_GREY_JPEG_HPP
#define OPENCV_BIOFLOW_FILES_GREY_JPEG_HPP

#include <opencv2/core.hpp>

#include <string>

namespace cli {

//! The bytes that cv::imencode gives for a CV_8UC1 image, in two thirds of its time, since libjpeg gets whole
//! blocks. It also spares each run on a video the loading of imgcodecs, which takes 0.2 seconds on Debian.
std::string encodeGreyJpeg(const cv::Mat& image);

} // namespace cli

#endif
