// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_IO_FRAME_SOURCE_HPP
#define OPENCV_BIOFLOW_IO_FRAME_SOURCE_HPP

#include "files.hpp"

#include <memory>

namespace cli {

//! The frames of a video, a camera, a multi-page TIFF, a folder or a list of images.
class FrameSource
{
public:
    static std::unique_ptr<FrameSource> open(const std::vector<std::string>& inputs);
    static std::unique_ptr<FrameSource> openVideo(const fs::path& path);
    static std::unique_ptr<FrameSource> openCamera(int index);
    virtual ~FrameSource() = default;

    //! An empty image at the end. Throws where the footage is damaged, or its size or type changes.
    cv::Mat read();
    //! Goes past one frame without converting it; false at the end.
    bool skip();

    //! Identifies the content; empty for a camera.
    virtual std::string fingerprint() const = 0;
    const fs::path& name() const { return name_; }
    //! As the header states it; 0 if unknown.
    int expectedFrames() const { return expectedFrames_; }
    double framesPerSecond() const { return framesPerSecond_; }

protected:
    explicit FrameSource(fs::path name) : name_(std::move(name)) {}
    static std::string fingerprintOf(const std::vector<fs::path>& files);

    //! Gives frame position_, if frame is not null. False at the end.
    virtual bool advance(cv::Mat* frame) = 0;
    virtual fs::path currentFile() const { return name_; }

    fs::path name_;
    int position_ = 0, expectedFrames_ = 0;
    double framesPerSecond_ = 25;

private:
    std::string shape_;
};

} // namespace cli

#endif
