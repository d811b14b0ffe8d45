// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_EVALUATION_METRICS_HPP
#define OPENCV_BIOFLOW_EVALUATION_METRICS_HPP

#include <opencv2/core.hpp>

#include <vector>

namespace cli {

//! Means over the pixels with known truth.
struct Errors
{
    double endpoint = 0; //!< pixels
    double angular = 0;  //!< degrees, between the vectors (u, v, 1)
    double outliers = 0; //!< per cent whose error exceeds 3 pixels and 5% of the speed, as in KITTI
};

Errors measureErrors(const cv::Mat& flow, const cv::Mat& truth);
//! NaN where the truth is unknown.
cv::Mat endpointErrors(const cv::Mat& flow, const cv::Mat& truth);
//! The mean endpoint error of the more confident half of the known pixels.
double confidentError(const cv::Mat& flow, const cv::Mat& truth, const cv::Mat& confidence);
//! The per cent of the known pixels whose error is below their bound.
double percentBelow(const cv::Mat& flow, const cv::Mat& truth, const cv::Mat& bounds);
//! Of the pixels that are not 0: the harmonic mean of precision and recall. 1 if neither mask has any.
double f1Score(const cv::Mat& mask, const cv::Mat& truth);
//! The mean absolute difference between the first frame and the second warped back, in grey levels.
double warpingError(const cv::Mat& first, const cv::Mat& second, const cv::Mat& flow);
double median(std::vector<double> values);

} // namespace cli

#endif
