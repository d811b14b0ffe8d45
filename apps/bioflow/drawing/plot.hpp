// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_DRAWING_PLOT_HPP
#define OPENCV_BIOFLOW_DRAWING_PLOT_HPP

#include <opencv2/core.hpp>

#include <vector>

namespace cli {

struct Series
{
    std::string name;
    std::vector<cv::Point2d> points;
    std::vector<std::string> labels; //!< one a point, or none
    bool joined = true;
    std::string panel = {}; //!< series that name one are drawn together, on an axis that need not reach zero
};

struct Plot
{
    std::string title, xLabel, yLabel;
    std::vector<Series> series;
    bool logarithmicX = false;

    cv::Mat draw() const;
    //! A row a point: the series, x and y.
    std::string csv() const;
};

//! Quoted where it needs to be.
std::string csvField(std::string text);

} // namespace cli

#endif
