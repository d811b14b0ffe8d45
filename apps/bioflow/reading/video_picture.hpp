// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_VIDEO_PICTURE_HPP
#define OPENCV_BIOFLOW_READING_VIDEO_PICTURE_HPP

#include "../files/ffmpeg.hpp"

#include <array>

namespace cli {

//! Turns decoded frames into images as the ffmpeg program shows them, of the first one's size and depth.
class VideoPictures
{
public:
    //! With mayPadAlpha, an alpha that is 0 all over the first frame is none.
    VideoPictures(const AVStream& stream, const AVFrame& first, bool mayPadAlpha);

    //! Empty if FFmpeg cannot convert the pixel format. With keepsColour, the frames are BGR if the first one
    //! has colour.
    cv::Mat convert(const AVFrame& frame, bool keepsColour);
    cv::Size size() const { return size_; }
    bool isSideways() const { return isSideways_; }
    double white() const { return depth_ == CV_8U ? 255 : depth_ == CV_16U ? 65535 : 1; }
    //! See FrameSource::reading().
    const std::string& reading() const { return reading_; }

private:
    cv::Matx22d displayMatrix(const AVFrame& frame) const;
    cv::Mat pixels(const AVFrame& frame, cv::Size size, bool inColour);

    cv::Matx22d usualMatrix_ = cv::Matx22d::eye(); //!< the first frame's, or else the stream's
    cv::Size size_, lastDecodedSize_;
    int depth_;
    bool hasColour_, hasAlpha_, isSideways_;
    std::string reading_;
    ffmpeg::Owned<SwsContext> scaler_;
    std::array<int, 8> scalerSettings_ = {};
};

} // namespace cli

#endif
