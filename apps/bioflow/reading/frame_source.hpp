// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_FRAME_SOURCE_HPP
#define OPENCV_BIOFLOW_READING_FRAME_SOURCE_HPP

#include "../files/files.hpp"
#include "../files/video_traits.hpp"
#include "../support/notices.hpp"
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
    static std::unique_ptr<FrameSource> open(const std::vector<std::string>& inputs, PlaneChoice choice = {});
    static std::unique_ptr<FrameSource> openList(const fs::path& name, const std::vector<fs::path>& files,
                                                 const PlaneChoice& choice);
    //! With skipsDamage, a pipe goes on behind damaged frames.
    static std::unique_ptr<FrameSource> openVideo(const fs::path& path, bool skipsDamage = false);
    static std::unique_ptr<FrameSource> openStack(const fs::path& path, const PlaneChoice& choice);
    static std::unique_ptr<FrameSource> openCamera(int index, bool skipsDamage);
    virtual ~FrameSource() = default;

    //! An empty image at the end. Throws where the footage is damaged, or its size or depth changes.
    cv::Mat read();
    //! Goes to a later frame as cheaply as is exact. Gives the frame reached, which is less at the end.
    int skipTo(int frame);
    void setScaling(const Scaling& scaling) { scaling_ = scaling; }
    //! The frames must have the size of this mask, before the scaling.
    void requireSize(cv::Size size, const fs::path& mask) { mask_ = {size, mask}; }
    //! Pixels with this value in all channels become NaN.
    void setMissing(double value) { missing_ = value; }
    void setColour(Colour colour) { colour_ = colour; }

    //! That hold the footage; none for a camera or a pipe.
    virtual std::vector<fs::path> files() const { return {name_}; }
    //! For the manifest: not empty where an earlier release saw other frames in the same file.
    virtual std::string reading() const { return ""; }
    //! For a stack, the channel and the slice that it holds; empty if its frames are stated to be no times.
    virtual std::string planes() const { return ""; }
    //! A pixel's width over its height, as it is shown: before the scaling, and after it.
    virtual double pixelAspect() const { return 1; }
    double scaledPixelAspect() const;
    //! The value of white, if the format fixes it; else 0.
    virtual double statedWhite() const { return 0; }
    virtual VideoTraits traits() const { return {}; }
    //! Of the last frame read, in seconds from the first; NaN if the footage states neither times nor a rate.
    double time() const { return time_; }
    const fs::path& name() const { return name_; }
    //! As the header states it; 0 if unknown.
    int expectedFrames() const { return framesIn(expectedFrames_); }
    double framesPerSecond() const { return framesPerSecond_ / turns_; }

protected:
    explicit FrameSource(fs::path name) : name_(std::move(name)) {}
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
    double stamp_ = NAN; //!< the time that the footage gives the frame of the last advance()

private:
    //! Among so many frames of all the channels that take turns.
    int framesIn(int all) const { return (all + turns_ - 1 - turn_) / turns_; }
    bool reach(int frame);
    cv::Mat scaled(cv::Mat frame) const;

    int turn_ = 0, turns_ = 1;
    double framesPerSecond_ = 25, time_ = NAN;
    bool statesRate_ = false;
    Scaling scaling_;
    std::pair<cv::Size, fs::path> mask_;
    std::string shape_;
    std::optional<double> missing_;
};

//! Reads the first frames of the source. Throws UsageError if, in every period of some length, a frame is
//! unlike the next, and both are like those a period later.
void refuseTurns(FrameSource& source);

} // namespace cli

#endif
