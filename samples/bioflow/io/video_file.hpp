// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_IO_VIDEO_FILE_HPP
#define OPENCV_BIOFLOW_IO_VIDEO_FILE_HPP

#include "files.hpp"

#include <opencv2/videoio.hpp>

namespace cli {

//! A video that appears only when it is whole. An .avi is Motion JPEG, and any other MPEG-4.
class VideoFile
{
public:
    VideoFile(const fs::path& path, double framesPerSecond);
    VideoFile(const VideoFile&) = delete;
    VideoFile& operator=(const VideoFile&) = delete;
    ~VideoFile();

    //! Odd sizes gain a repeated row or column, since the codecs would cut one off.
    void write(const cv::Mat& picture);
    //! Does nothing without frames. Another name in the same folder may be given.
    void finish(const fs::path& path = {});
    int frames() const { return frames_; }

private:
    fs::path path_, partial_;
    double framesPerSecond_;
    cv::VideoWriter writer_;
    int frames_ = 0;
};

} // namespace cli

#endif
