// SPDX-License-Identifier: Apache-2.0

#include "flow_colors.hpp"

#include <opencv2/imgproc.hpp>

namespace cli {

double defaultMaxSpeed(cv::Size size)
{
    return std::hypot(size.width, size.height) / 50;
}

cv::Mat colorPicture(const cv::Mat& flow, double maxSpeed)
{
    cv::Mat components[2], speed, angle, hsv[3], picture;
    cv::split(flow, components);
    cv::cartToPolar(components[0], components[1], speed, angle, true);
    cv::sqrt(speed, speed);
    angle.convertTo(hsv[0], CV_8U, 255. / 360);
    speed.convertTo(hsv[1], CV_8U, 255 / std::sqrt(maxSpeed));
    hsv[2] = cv::Mat(flow.size(), CV_8U, cv::Scalar(255));
    cv::merge(hsv, 3, picture);
    cv::cvtColor(picture, picture, cv::COLOR_HSV2BGR_FULL);
    return picture;
}

} // namespace cli
