// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_DRAWING_PICTURES_HPP
#define OPENCV_BIOFLOW_DRAWING_PICTURES_HPP

// Pictures of flow. Their scale is given, and so stays steady through a video.

#include "../files/video_file.hpp"
#include "../../common/flow_colors.hpp"

namespace cli {

//! The colours of colorPicture() within a few levels, and several times as fast as converting that.
VideoFrame colorFrame(const cv::Mat& flow, double maxSpeed);
//! Arrows over an 8-bit grey frame; one at maxSpeed spans two cells of their grid.
cv::Mat arrowPicture(const cv::Mat& grey, const cv::Mat& flow, double maxSpeed);
//! From black at no error to yellow at 3 pixels or more. Unknown pixels are grey.
cv::Mat errorPicture(const cv::Mat& errors);
void addCaption(cv::Mat& picture, const std::string& text);

} // namespace cli

#endif
