// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_SUPPORT_PROGRESS_HPP
#define OPENCV_BIOFLOW_SUPPORT_PROGRESS_HPP

#include <opencv2/core.hpp>

namespace cli {

//! A bar with the rate and the time left. It is drawn only when standard error is a terminal.
class Progress
{
public:
    //! total is 0 if unknown.
    Progress(int total, const char* unit);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress() { clear(); }

    void step();
    //! Takes the bar off the screen.
    void clear();

private:
    const int total_;
    const char* unit_;
    const bool visible_;
    const int64 start_ = cv::getTickCount();
    int done_ = 0;
    double drawnAt_ = -1;
    size_t widest_ = 0;
};

} // namespace cli

#endif
