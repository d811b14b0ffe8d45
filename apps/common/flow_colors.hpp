// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_COMMON_FLOW_COLORS_HPP
#define OPENCV_BIOFLOW_COMMON_FLOW_COLORS_HPP

// The colours of flow, for the command and for the Python package.

#include <opencv2/core.hpp>

namespace cli {

//! A fiftieth of the diagonal.
double defaultMaxSpeed(cv::Size size);

//! Hue is direction, with red to the right. Saturation is sqrt(speed / maxSpeed).
cv::Mat colorPicture(const cv::Mat& flow, double maxSpeed);

} // namespace cli

#endif
