// SPDX-License-Identifier: Apache-2.0

#include "frame_source.hpp"
#include "../../../src/api/input.hpp"
#include "../files/file_kinds.hpp"
#include "../files/images.hpp"
#include "../output/manifest.hpp"
#include "frame_names.hpp"

#include <opencv2/imgproc.hpp>

#include <utility>

namespace cli {

namespace {

std::vector<fs::path> imagesIn(const fs::path& folder)
{
    refuseForeignFormat(folder);
    const std::vector<fs::path> entries = listFolder(folder);
    std::vector<fs::path> images;
    std::copy_if(entries.begin(), entries.end(), std::back_inserter(images), isImageFile);
    if (images.size() < 2)
        std::copy_if(entries.begin(), entries.end(), std::back_inserter(images),
                     [](const fs::path& file) { return hasExtension(file, FFMPEG_IMAGE_EXTENSIONS); });
    if (images.empty() || (images.size() == 1 && !isTiff(images[0])))
        std::for_each(entries.begin(), entries.end(), refuseForeignFormat);
    if (images.empty())
        throw FileError(folder, entries.empty()
                                    ? "the folder is empty"
                                    : "it holds no images that the command reads, but such as '" +
                                          entries[0].filename().string() +
                                          "'; give one video, or use the Python package's batch for many");
    // A run may have put its results beside its frames.
    const StoredRun run(folder);
    const auto results = std::stable_partition(images.begin(), images.end(),
                                               [&](const fs::path& file) { return !run.wrote(file); });
    return {images.begin(), results - images.begin() < 2 ? images.end() : results};
}

//! The images or stacks that the inputs stand for; nothing for a video.
std::optional<std::vector<fs::path>> filesOf(const std::vector<std::string>& inputs, PlaneChoice& choice)
{
    const std::vector<fs::path> listed(inputs.begin(), inputs.end());
    if (listed.size() > 1 && choice.isPaired && !choice.assumesSeries)
        checkListedPairs(listed);
    if (listed.size() > 1)
        return listed;
    if (const auto numbered = filesOfPattern(listed.at(0)); numbered || fs::is_directory(listed[0]))
        return framesAmong(numbered ? *numbered : imagesIn(listed[0]), choice);
    return !isPipe(listed[0]) && isImageFile(listed[0]) && !isAnimatedPng(listed[0]) ? std::optional(listed)
                                                                                     : std::nullopt;
}

} // namespace

void refuseChoice(const PlaneChoice& choice, const std::string& footage)
{
    if (choice.channel || choice.slice)
        throw UsageError("--channel and --slice are for TIFF files, folders whose file names give them, and "
                         "--interleave, and not for " +
                         footage);
}

std::unique_ptr<FrameSource> FrameSource::open(const std::vector<std::string>& inputs, PlaneChoice choice)
{
    const int turns = choice.interleaved,
              turn = turns > 1 ? std::exchange(choice.channel, {}).value_or(turns) : 0;
    if (turn >= turns)
        throw UsageError(cv::format("--interleave %d needs --channel N, from 0 to %d", turns, turns - 1));
    const std::optional<std::vector<fs::path>> files = filesOf(inputs, choice);
    if (!files || !std::all_of(files->begin(), files->end(), isTiff))
        refuseChoice(choice, "'" + inputs[0] + "'");
    // After a skipped frame, pairs and channels would slip.
    std::unique_ptr<FrameSource> source =
        files ? openList(inputs[0], *files, choice) : openVideo(inputs[0], !choice.isPaired && turns == 1);
    source->turn_ = turn;
    source->turns_ = turns;
    return source;
}

void FrameSource::setFrameRate(double rate)
{
    if (rate <= 0 || !std::isfinite(rate))
        return;
    framesPerSecond_ = rate;
    statesRate_ = true;
}

cv::Mat FrameSource::read()
{
    cv::Mat frame;
    if (!reach(framesIn(position_)) || !advance(&frame))
        return {};
    if (missing_)
        frame = cv::bioflow::withMissing(frame, {}, *missing_);
    if (colour_ == Colour::Dropped)
        frame = withoutColour(frame);
    const std::string shape =
        cv::format("%dx%d %s", frame.cols, frame.rows, cv::depthToString(frame.depth()));
    if (!shape_.empty() && shape != shape_)
        throw FileError(currentFile(), cv::format("frame %d is %s, but the frames before it are %s",
                                                  position_, shape.c_str(), shape_.c_str()));
    if (const auto& [wanted, mask] = mask_; !wanted.empty() && wanted != frame.size())
        throw FileError(mask, cv::format("the mask is %dx%d, but the frames are %dx%d", wanted.width,
                                         wanted.height, frame.cols, frame.rows));
    shape_ = shape;
    // Some containers round their times to milliseconds.
    const double regular = statesRate_ ? position_ / framesPerSecond_ : NAN, rounding = 0.0011;
    time_ = std::isnan(stamp_) || std::abs(stamp_ - regular) < rounding ? regular : stamp_;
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
    reach(frame);
    return framesIn(position_);
}

bool FrameSource::reach(int frame)
{
    const int place = int(std::min<int64>(int64(frame) * turns_ + turn_, INT_MAX - 1));
    jumpTowards(place);
    while (position_ < place && advance(nullptr))
        position_++;
    return position_ >= place;
}

} // namespace cli
