// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_VIDEO_FILE_HPP
#define OPENCV_BIOFLOW_FILES_VIDEO_FILE_HPP

#include "soundtrack.hpp"
#include "video_traits.hpp"

#include <optional>

namespace cli {

//! A picture as the encoders take it. Any thread may make one.
struct VideoFrame
{
    //! From BGR of 8 or 16 bits. Odd sizes gain a repeated row or column, and those too large for players are
    //! scaled down.
    static VideoFrame from(const cv::Mat& picture);
    static cv::Size sizeFor(cv::Size picture);

    cv::Size original;
    cv::Mat planes; //!< in OpenCV's I420 layout, with the limited range of BT.601; of 8 or 10 bits
};

enum class VideoContent
{
    Footage,
    Film, //!< footage to keep and to show: encoded with more care, and with a time for each frame
    Flow
};

//! A video that appears only when it is whole. It is H.264 where FFmpeg has an encoder and else MPEG-4, and
//! an .avi is Motion JPEG.
class VideoFile
{
public:
    VideoFile(const fs::path& path, double framesPerSecond, VideoContent content = VideoContent::Footage);
    VideoFile(const VideoFile&) = delete;
    VideoFile& operator=(const VideoFile&) = delete;
    ~VideoFile();

    //! These count only before the first frame. An encoder that is missing, or that does not open, is passed
    //! over.
    void setPixelAspect(double aspect) { pixelAspect_ = aspect; }
    void setEncoders(std::vector<const char*> names) { encoders_ = std::move(names); }
    //! The sound is copied from the given file, unless its name is empty.
    void setTraits(const VideoTraits& traits, const fs::path& sound);

    void write(const cv::Mat& picture) { write(VideoFrame::from(picture)); }
    //! Without a time in seconds, the frame comes at the video's rate.
    void write(const VideoFrame& frame, std::optional<double> time = {});
    //! Does nothing without frames. Another name in the same folder may be given.
    void finish(const fs::path& path = {});
    int frames() const { return frames_; }

private:
    void start(const VideoFrame& first);
    int openEncoder(const AVCodec& codec, const AVOutputFormat& format, cv::Size size, bool isDeep);
    void encode(const AVFrame* frame);
    void check(int status) const;

    fs::path path_, partial_;
    double framesPerSecond_;
    VideoContent content_;
    double pixelAspect_ = 1;
    //! By name, since the other H.264 encoders need hardware.
    std::vector<const char*> encoders_ = {"libx264", "libopenh264", "mpeg4"};
    ffmpeg::Owned<AVFormatContext> container_;
    ffmpeg::Owned<AVCodecContext> encoder_;
    VideoTraits traits_;
    std::optional<Soundtrack> sound_;
    int frames_ = 0;
    int64_t lastTime_ = -1;
};

} // namespace cli

#endif
