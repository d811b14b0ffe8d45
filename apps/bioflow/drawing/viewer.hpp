// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_DRAWING_VIEWER_HPP
#define OPENCV_BIOFLOW_DRAWING_VIEWER_HPP

#include <opencv2/core.hpp>

namespace cli {

//! A window, which opens with its first picture.
class Viewer
{
public:
    //! Call it before any thread starts.
    static bool isAvailable();

    explicit Viewer(std::string title) : title_(std::move(title)) {}

    //! False once the user has closed the window, or pressed q or Escape.
    bool show(const cv::Mat& picture);
    void waitUntilClosed() const;

private:
    std::string title_;
    bool opened_ = false;
};

} // namespace cli

#endif
