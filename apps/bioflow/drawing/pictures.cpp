// SPDX-License-Identifier: Apache-2.0

#include "pictures.hpp"

#include <opencv2/imgproc.hpp>

namespace cli {

cv::Mat arrowPicture(const cv::Mat& grey, const cv::Mat& flow, double maxSpeed)
{
    const int spacing = std::max(8, std::max(flow.cols, flow.rows) / 48), shift = 4;
    cv::Mat picture;
    cv::cvtColor(grey, picture, cv::COLOR_GRAY2BGR);
    for (int y = spacing / 2; y < flow.rows; y += spacing)
        for (int x = spacing / 2; x < flow.cols; x += spacing)
        {
            const cv::Point2d start(x, y),
                arrow = cv::Point2d(flow.at<cv::Point2f>(y, x)) * (2 * spacing / maxSpeed);
            if (cv::norm(arrow) >= 1 && cv::norm(arrow) < 1e5)
                cv::arrowedLine(picture, start * (1 << shift), (start + arrow) * (1 << shift), {0, 255, 0}, 1,
                                cv::LINE_AA, shift, 0.25);
        }
    return picture;
}

cv::Mat errorPicture(const cv::Mat& errors)
{
    cv::Mat picture;
    errors.convertTo(picture, CV_8U, 255. / 3);
    picture.setTo(255, errors > 3);
    cv::applyColorMap(picture, picture, cv::COLORMAP_INFERNO);
    picture.setTo(cv::Scalar::all(128), ~(errors >= 0));
    return picture;
}

void addCaption(cv::Mat& picture, const std::string& text)
{
    const double scale = std::max(0.35, picture.cols / 1200.);
    const int height = cvRound(40 * scale);
    cv::rectangle(picture, cv::Rect(0, 0, picture.cols, height), cv::Scalar::all(40), cv::FILLED);
    cv::putText(picture, text, {height / 3, height * 3 / 4}, cv::FONT_HERSHEY_SIMPLEX, scale,
                cv::Scalar::all(255), 1, cv::LINE_AA);
}

} // namespace cli
