// SPDX-License-Identifier: Apache-2.0

#include "frame_source.hpp"
#include "../files/file_kinds.hpp"
#include "../files/images.hpp"
#include "frame_names.hpp"
#include "series_guard.hpp"

#include <opencv2/imgproc.hpp>

#include <iostream>

namespace cli {

namespace {

//! One of several channels that take turns.
class Turns final : public FrameSource
{
public:
    Turns(std::unique_ptr<FrameSource> all, int channel, int channels)
        : FrameSource(all->name()), all_(std::move(all)), channel_(channel), channels_(channels)
    {
        expectedFrames_ = (all_->expectedFrames() + channels - 1 - channel) / channels;
        setFrameRate(all_->framesPerSecond() / channels);
    }

    std::vector<fs::path> files() const override { return all_->files(); }
    void setColour(Colour colour) override { all_->setColour(colour); }
    double pixelAspect() const override { return all_->pixelAspect(); }

private:
    bool advance(cv::Mat* frame) override
    {
        const int own = placeOf(position_);
        if (!frame)
            return all_->skipTo(own + 1) > own;
        return all_->skipTo(own) == own && !(*frame = all_->read()).empty();
    }
    void jumpTowards(int frame) override
    {
        position_ = (all_->skipTo(placeOf(frame)) + channels_ - 1 - channel_) / channels_;
    }
    int placeOf(int frame) const
    {
        return int(std::min<int64>(int64(frame) * channels_ + channel_, INT_MAX - 1));
    }

    std::unique_ptr<FrameSource> all_;
    const int channel_, channels_;
};

cv::Mat withoutColour(cv::Mat frame)
{
    if (frame.depth() != CV_8U && frame.depth() != CV_16U)
        frame.convertTo(frame, CV_32F);
    cv::cvtColor(frame, frame, cv::COLOR_BGR2GRAY);
    return frame;
}

std::vector<fs::path> imagesIn(const fs::path& folder)
{
    refuseForeignFormat(folder);
    const std::vector<fs::path> entries = listFolder(folder);
    std::vector<fs::path> images;
    std::copy_if(entries.begin(), entries.end(), std::back_inserter(images), isImageFile);
    if (images.size() < 2)
        std::copy_if(entries.begin(), entries.end(), std::back_inserter(images),
                     [](const fs::path& file) { return hasExtension(file, FFMPEG_IMAGE_EXTENSIONS); });
    if (images.empty())
        std::for_each(entries.begin(), entries.end(), [](const fs::path& file) {
            if (fs::is_regular_file(file))
                refuseForeignFormat(file);
        });
    return images;
}

//! What the inputs stand for. The footage can be opened more than once.
class Inputs
{
public:
    Inputs(const std::vector<std::string>& inputs, const PlaneChoice& choice)
        : name_(inputs.at(0)), choice_(choice), turn_(choice.channel)
    {
        if (choice.interleaved > 1 && turn_.value_or(choice.interleaved) >= choice.interleaved)
            throw UsageError(cv::format("--interleave %d needs --channel N, from 0 to %d", choice.interleaved,
                                        choice.interleaved - 1));
        if (choice.interleaved > 1)
            choice_.channel.reset();
        if (inputs.size() > 1)
            files_.emplace(inputs.begin(), inputs.end());
        else if (fs::is_directory(name_))
            files_ = framesAmong(imagesIn(name_), choice_);
        else if (!(files_ = filesOfPattern(name_)) && !isPipe(name_) && isImageFile(name_) &&
                 !isTiff(name_) && !isAnimatedPng(name_))
            files_ = {name_};
    }

    bool isVideo() const { return !files_ && (isPipe(name_) || !isTiff(name_)); }

    std::unique_ptr<FrameSource> open(bool quietly = false) const
    {
        if (isVideo())
            refuseChoice(choice_, "'" + name_.string() + "'");
        std::unique_ptr<FrameSource> all = files_      ? FrameSource::openList(name_, *files_, choice_)
                                           : isVideo() ? FrameSource::openVideo(name_)
                                                       : FrameSource::openStack(name_, choice_);
        all->setQuiet(quietly);
        return choice_.interleaved > 1
                   ? std::make_unique<Turns>(std::move(all), turn_.value_or(0), choice_.interleaved)
                   : std::move(all);
    }

private:
    fs::path name_;
    PlaneChoice choice_;
    std::optional<int> turn_;
    std::optional<std::vector<fs::path>> files_;
};

} // namespace

void refuseChoice(const PlaneChoice& choice, const std::string& footage)
{
    if (choice.channel || choice.slice)
        throw UsageError("--channel and --slice are for TIFF files, folders whose file names give them, and "
                         "--interleave, and not for " +
                         footage);
}

std::unique_ptr<FrameSource> FrameSource::open(const std::vector<std::string>& inputs,
                                               const PlaneChoice& choice)
{
    return Inputs(inputs, choice).open();
}

std::unique_ptr<FrameSource> FrameSource::openSeries(const std::vector<std::string>& inputs,
                                                     const PlaneChoice& choice)
{
    const Inputs footage(inputs, choice);
    // From the start, whatever the range, so that every part of a run gets the same answer. Videos seldom
    // have many channels, and their frames cost more.
    if (!choice.assumesSeries && !isPipe(inputs[0]))
        refuseTurns(*footage.open(true), footage.isVideo() ? 4 : 16);
    return footage.open();
}

void FrameSource::notify(const std::string& notice) const
{
    if (!quiet_)
        std::cerr << notice << "\n";
}

void FrameSource::setFrameRate(double rate)
{
    if (rate > 0 && std::isfinite(rate))
        framesPerSecond_ = rate;
}

cv::Mat FrameSource::read()
{
    cv::Mat frame;
    if (!advance(&frame))
        return {};
    if (colour_ == Colour::Dropped && frame.channels() > 1)
        frame = withoutColour(frame);
    const std::string shape = cv::format("%dx%d ", frame.cols, frame.rows) + cv::typeToString(frame.type());
    if (!shape_.empty() && shape != shape_)
        throw FileError(currentFile(), cv::format("frame %d is %s, but the frames before it are %s",
                                                  position_, shape.c_str(), shape_.c_str()));
    if (const auto& [wanted, mask] = mask_; !wanted.empty() && wanted != frame.size())
        throw FileError(mask, cv::format("the mask is %dx%d, but the frames are %dx%d", wanted.width,
                                         wanted.height, frame.cols, frame.rows));
    shape_ = shape;
    position_++;
    return scaled(frame);
}

double FrameSource::scaledPixelAspect() const
{
    const bool stretches = pixelAspect() != 1 && !scaling_.size.empty();
    return pixelAspect() * (stretches ? size().aspectRatio() / scaling_.size.aspectRatio() : 1);
}

cv::Mat FrameSource::scaled(cv::Mat frame) const
{
    const double factor = double(scaling_.shortSide) / std::min(frame.cols, frame.rows);
    const cv::Size size =
        factor > 0 ? cv::Size(cvRound(frame.cols * factor), cvRound(frame.rows * factor)) : scaling_.size;
    if (size.empty() || size == frame.size())
        return frame;
    if (isTooLarge(size.width, size.height))
        throw UsageError(cv::format(
            "--short-side makes frames of %dx%d; the limits are 16384 pixels a side and 64 megapixels",
            size.width, size.height));
    if (frame.depth() != CV_8U && frame.depth() != CV_16U)
        frame.convertTo(frame, CV_32F);
    cv::resize(frame, frame, size, 0, 0,
               size.area() < frame.size().area() ? cv::INTER_AREA : cv::INTER_LINEAR);
    return frame;
}

int FrameSource::skipTo(int frame)
{
    jumpTowards(frame);
    while (position_ < frame && advance(nullptr))
        position_++;
    return position_;
}

} // namespace cli
