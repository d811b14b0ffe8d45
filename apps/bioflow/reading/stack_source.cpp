// SPDX-License-Identifier: Apache-2.0

// The frames of a TIFF stack.

#include "frame_source.hpp"
#include "tiff_file.hpp"

#include <utility>

namespace cli {

namespace {

//! A file that holds less of what it claims is not taken for one that was cut short.
const int64 MOST_CLAIMED_PER_PAGE = 1000;

class Stack final : public FrameSource
{
public:
    Stack(const fs::path& path, PlaneChoice choice) : FrameSource(path), file_(path)
    {
        const StackAxes axes = parseStackAxes(file_.tags(), file_.pages(), file_.samples(), path);
        const int64 held = std::max(file_.pages(), file_.pagesWithoutDirectories());
        int64 claimed = 0;
        for (const StackAxes::Run& run : axes.runs)
            claimed += run.count;
        if (claimed > MOST_CLAIMED_PER_PAGE * held)
            throw FileError(
                path, cv::format(
                          "the description claims an absurd number of pages: %lld, in a file that holds %lld",
                          static_cast<long long>(claimed), static_cast<long long>(held)));
        if (axes.hasMoreSeries)
            notify("'" + name_.string() + "' has several series, and the first is read");
        if (file_.samples() > 1 && axes.sizes[StackAxes::CHANNEL] == 1)
            sample_ = chooseSample(std::exchange(choice.channel, std::nullopt));
        // Enough pages beyond the end that a file that was cut short shows it.
        pages_ = pagesInTime(axes, choice, std::min(claimed, 2 * held + 1000), path);
        cutShort_ = claimed > held || (file_.isCutShort() && claimed == file_.pages());
        appliesPalette_ = !axes.isImageJ;
        expectedFrames_ = int(pages_.size());
        // ImageJ calls the pages of any plain stack slices.
        const auto first = axes.positionOf(axes.runs.empty() ? 0 : axes.runs[0].plane);
        if (axes.sizes[StackAxes::TIME] > 1 || axes.planes() == 1 || axes.isImageJ || choice.slice)
            planes_ =
                cv::format("channel %d, slice %d", choice.channel.value_or(int(first[StackAxes::CHANNEL])),
                           choice.slice.value_or(int(first[StackAxes::SLICE])));
    }

    std::string planes() const override { return planes_; }

private:
    std::optional<int> chooseSample(std::optional<int> channel) const
    {
        const std::string has =
            cv::format("'%s' has %d channels in each pixel", name_.string().c_str(), file_.samples());
        if (channel.value_or(0) >= file_.samples())
            throw UsageError(has + ", so --channel must be below that");
        if (!channel && !file_.isColour())
            throw UsageError(has + "; choose with --channel N, counted from 0");
        return channel;
    }

    bool advance(cv::Mat* frame) override
    {
        if (pages_.empty())
            throw FileError(name_, "the chosen pages are in another file of its set");
        if (position_ >= expectedFrames_ && cutShort_)
            throw FileError(name_, cv::format("the file is truncated or corrupt after page %lld",
                                              static_cast<long long>(file_.pages() - 1)));
        if (frame && position_ < expectedFrames_)
            *frame = file_.read(pages_[position_], sample_, appliesPalette_);
        return position_ < expectedFrames_;
    }

    TiffFile file_;
    std::vector<int64> pages_;
    std::optional<int> sample_;
    std::string planes_;
    bool cutShort_ = false, appliesPalette_ = true;
};

} // namespace

std::unique_ptr<FrameSource> FrameSource::openStack(const fs::path& path, const PlaneChoice& choice)
{
    return std::make_unique<Stack>(path, choice);
}

} // namespace cli
