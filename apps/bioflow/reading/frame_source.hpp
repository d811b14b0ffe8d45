// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_FRAME_SOURCE_HPP
#define OPENCV_BIOFLOW_READING_FRAME_SOURCE_HPP

#include "../files/files.hpp"
#include "stack_axes.hpp"

#include <memory>

namespace cli {

//! To a size, or so that the shorter side has a length; neither if both are empty.
struct Scaling
{
    cv::Size size;
    int shortSide = 0;
};

enum class Colour
{
    AsIsCheapest, //!< videos are grey, and images keep their colour
    Kept,
    Dropped
};

//! Throws if a channel or a slice is chosen for footage that has none.
void refuseChoice(const PlaneChoice& choice, const std::string& footage);

//! The frames of a video, a camera, a TIFF stack, a folder or a list of images.
class FrameSource
{
public:
    static std::unique_ptr<FrameSource> open(const std::vector<std::string>& inputs,
                                             const PlaneChoice& choice = {});
    //! The same, but it refuses footage whose first frames do not look like one series in time.
    static std::unique_ptr<FrameSource> openSeries(const std::vector<std::string>& inputs,
                                                   const PlaneChoice& choice);
    static std::unique_ptr<FrameSource> openList(const fs::path& name, const std::vector<fs::path>& files,
                                                 const PlaneChoice& choice);
    static std::unique_ptr<FrameSource> openVideo(const fs::path& path);
    static std::unique_ptr<FrameSource> openStack(const fs::path& path, const PlaneChoice& choice);
    static std::unique_ptr<FrameSource> openCamera(int index);
    virtual ~FrameSource() = default;

    //! An empty image at the end. Throws where the footage is damaged, or its size or type changes.
    cv::Mat read();
    //! Goes to a later frame as cheaply as is exact. Gives the frame reached, which is less at the end.
    int skipTo(int frame);
    void setScaling(const Scaling& scaling) { scaling_ = scaling; }
    //! The frames must have the size of this mask, before the scaling.
    void requireSize(cv::Size size, const fs::path& mask) { mask_ = {size, mask}; }
    virtual void setColour(Colour colour) { colour_ = colour; }

    //! That hold the footage; none for a camera or a pipe.
    virtual std::vector<fs::path> files() const { return {name_}; }
    //! For the manifest: not empty where version 1 of the command saw other frames in the same file.
    virtual std::string reading() const { return ""; }
    //! For a stack, the channel and the slice that it holds; empty if its frames are stated to be no times.
    virtual std::string planes() const { return ""; }
    //! A pixel's width over its height, as it is shown: before the scaling, and after it.
    virtual double pixelAspect() const { return 1; }
    double scaledPixelAspect() const;
    //! A quiet source prints no notices.
    void setQuiet(bool quiet) { quiet_ = quiet; }
    const fs::path& name() const { return name_; }
    //! As the header states it; 0 if unknown.
    int expectedFrames() const { return expectedFrames_; }
    double framesPerSecond() const { return framesPerSecond_; }

protected:
    explicit FrameSource(fs::path name) : name_(std::move(name)) {}
    void notify(const std::string& notice) const;
    //! Before the scaling. Only sources whose pixels may not be square need know it.
    virtual cv::Size size() const { return {1, 1}; }
    //! Ignores a rate that no video can have.
    void setFrameRate(double rate);

    //! Gives frame position_, if frame is not null. False at the end.
    virtual bool advance(cv::Mat* frame) = 0;
    //! May move position_ some or all of the way to the frame.
    virtual void jumpTowards(int /*frame*/) {}
    virtual fs::path currentFile() const { return name_; }

    fs::path name_;
    Colour colour_ = Colour::AsIsCheapest;
    int position_ = 0, expectedFrames_ = 0;

private:
    cv::Mat scaled(cv::Mat frame) const;

    double framesPerSecond_ = 25;
    Scaling scaling_;
    std::pair<cv::Size, fs::path> mask_;
    std::string shape_;
    bool quiet_ = false;
};

} // namespace cli

#endif
