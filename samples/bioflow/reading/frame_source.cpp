// SPDX-License-Identifier: Apache-2.0

#include "frame_source.hpp"
#include "../files/images.hpp"

#include <opencv2/imgproc.hpp>

#include <functional>
#include <iostream>
#include <map>

namespace cli {

namespace {

class ImageList final : public FrameSource
{
public:
    ImageList(const fs::path& name, std::vector<fs::path> files, const PlaneChoice& choice)
        : FrameSource(name), files_(std::move(files)), choice_(choice)
    {
        expectedFrames_ = int(files_.size());
        if (!std::all_of(files_.begin(), files_.end(), isTiff))
            refuseChoice(choice, "'" + name.string() + "'");
    }
    std::vector<fs::path> files() const override { return files_; }

private:
    bool advance(cv::Mat* frame) override
    {
        if (position_ >= expectedFrames_)
            return false;
        if (frame)
            *frame = isTiff(currentFile()) ? readOnlyFrame() : readImage(currentFile());
        return true;
    }
    cv::Mat readOnlyFrame() const
    {
        const std::unique_ptr<FrameSource> stack = openStack(currentFile(), choice_);
        if (stack->expectedFrames() > 1)
            throw FileError(currentFile(), "it has several pages; give a stack as the only input, or choose "
                                           "one with --channel or --slice");
        return stack->read();
    }
    fs::path currentFile() const override { return files_[position_]; }

    std::vector<fs::path> files_;
    PlaneChoice choice_;
};

//! The name with # for each number, so that frame2 and Frame10 are alike.
std::string patternOf(const fs::path& file)
{
    std::string pattern;
    for (const uchar c : file.stem().string())
        if (!std::isdigit(c))
            pattern += char(std::tolower(c));
        else if (pattern.empty() || pattern.back() != '#')
            pattern += '#';
    return pattern;
}

//! The images of a folder. Beside numbered frames, an image is a stray if it has no number, or if it is
//! named like no other while most are named alike.
std::vector<fs::path> framesIn(const fs::path& folder)
{
    std::vector<fs::path> images = listFolder(folder), frames, strays;
    images.erase(std::remove_if(images.begin(), images.end(), std::not_fn(isImageFile)), images.end());
    std::map<std::string, size_t> counts;
    size_t most = 0;
    for (const fs::path& image : images)
        most = std::max(most, ++counts[patternOf(image)]);
    const auto isNumbered = [](const fs::path& image) {
        return patternOf(image).find('#') != std::string::npos;
    };
    const bool hasSeries = std::count_if(images.begin(), images.end(), isNumbered) >= 2,
               hasMajority = most >= 2 && 2 * most > images.size();
    for (const fs::path& image : images)
    {
        const bool stray =
            hasSeries && (!isNumbered(image) || (hasMajority && counts[patternOf(image)] == 1));
        (stray ? strays : frames).push_back(image);
    }
    if (!strays.empty())
        std::cerr << "Skipping " << strays.size() << " of the images for names unlike the frames', such as '"
                  << strays[0].string() << "'\n";
    return frames;
}

} // namespace

void refuseChoice(const PlaneChoice& choice, const std::string& footage)
{
    if (choice.channel || choice.slice)
        throw UsageError("--channel and --slice are for TIFF files, and not for " + footage);
}

std::unique_ptr<FrameSource> FrameSource::open(const std::vector<std::string>& inputs,
                                               const PlaneChoice& choice)
{
    const fs::path first = inputs.at(0);
    if (inputs.size() == 1 && fs::is_directory(first))
        return std::make_unique<ImageList>(first, framesIn(first), choice);
    if (inputs.size() == 1 && isTiff(first))
        return openStack(first, choice);
    if (inputs.size() > 1 || isImageFile(first))
        return std::make_unique<ImageList>(first, std::vector<fs::path>(inputs.begin(), inputs.end()),
                                           choice);
    refuseChoice(choice, "'" + first.string() + "'");
    return openVideo(first);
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
    const std::string shape = cv::format("%dx%d ", frame.cols, frame.rows) + cv::typeToString(frame.type());
    if (!shape_.empty() && shape != shape_)
        throw FileError(currentFile(), cv::format("frame %d is %s, but the frames before it are %s",
                                                  position_, shape.c_str(), shape_.c_str()));
    shape_ = shape;
    position_++;
    return scaled(frame);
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
