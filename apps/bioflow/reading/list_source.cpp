// SPDX-License-Identifier: Apache-2.0

// The frames of a list of images, or of a recording that is split over several stacks.

#include "frame_source.hpp"
#include "../extras/extras.hpp"
#include "../files/file_kinds.hpp"
#include "../files/images.hpp"
#include "series_guard.hpp"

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
            *frame = readOnlyFrame(currentFile());
        return true;
    }

    cv::Mat readOnlyFrame(const fs::path& file) const
    {
        if (isAnimatedPng(file))
            throw FileError(file, "it is an animation; give it as the only input");
        if (hasExtension(file, FFMPEG_IMAGE_EXTENSIONS) ||
            (hasExtension(file, OPTIONAL_IMAGE_EXTENSIONS) && !extras().readsImage(file.string())))
            return openVideo(file)->read();
        if (!isTiff(file))
            return readImage(file);
        const std::unique_ptr<FrameSource> stack = openStack(file, choice_);
        if (stack->expectedFrames() > 1)
            throw FileError(file, "it has several pages, and the first file has one; give a stack as the "
                                  "only input, or choose a page with --channel or --slice");
        return stack->read();
    }

    fs::path currentFile() const override { return files_[position_]; }

    std::vector<fs::path> files_;
    PlaneChoice choice_;
};

class StackList final : public FrameSource
{
public:
    StackList(const fs::path& name, std::vector<fs::path> files, const PlaneChoice& choice)
        : FrameSource(name), files_(std::move(files)), choice_(choice)
    {
        const std::string planes = openStack(files_[0], choice)->planes();
        for (const fs::path& file : files_)
        {
            const std::unique_ptr<FrameSource> stack = openStack(file, choice);
            if (!choice.assumesSeries && (stack->planes() != planes || planes.empty()))
                throw FileError(file,
                                "its pages are slices, or another channel than the first file's; give one "
                                "stack, choose a page with --channel or --slice, or give --assume-series");
            ends_.push_back(expectedFrames_ += stack->expectedFrames());
        }
        if (!choice.assumesSeries)
            refuseRestart();
    }

    std::vector<fs::path> files() const override { return files_; }

private:
    //! Files that each hold the slices of one time, or one channel, do not continue each other.
    void refuseRestart() const
    {
        const auto frameOf = [&](size_t file, int index) {
            const std::unique_ptr<FrameSource> stack = openStack(files_[file], choice_);
            stack->skipTo(index);
            return stack->read();
        };
        const cv::Mat first = frameOf(0, 0), last = frameOf(0, ends_[0] - 1), next = frameOf(1, 0);
        if (next.size() != last.size())
            return;
        const double joint = unlikeness(last, next), step = unlikeness(frameOf(0, ends_[0] - 2), last);
        if (isMuchCloser(joint, unlikeness(first, next)) || isMuchCloser(joint, step))
            throw FileError(files_[1], "it does not go on where '" + files_[0].filename().string() +
                                           "' ends; give one stack, choose a page with --channel or --slice, "
                                           "or give --assume-series");
    }

    size_t currentIndex() const
    {
        return size_t(std::upper_bound(ends_.begin(), ends_.end() - 1, position_) - ends_.begin());
    }
    fs::path currentFile() const override { return files_[currentIndex()]; }

    bool advance(cv::Mat* frame) override
    {
        const size_t index = currentIndex();
        if (!frame)
            return position_ < expectedFrames_;
        // Reading beyond a stack's end tells whether it was cut short.
        if (open_ && index == openIndex_ + 1 && position_ == ends_[openIndex_])
        {
            open_->skipTo(INT_MAX);
            open_->read();
        }
        if (!open_ || index != openIndex_)
            open_ = openStack(files_[openIndex_ = index], choice_);
        open_->skipTo(position_ - (index > 0 ? ends_[index - 1] : 0));
        return !(*frame = open_->read()).empty();
    }

    std::vector<fs::path> files_;
    PlaneChoice choice_;
    std::vector<int> ends_; //!< of each file's frames
    std::unique_ptr<FrameSource> open_;
    size_t openIndex_ = 0;
};

} // namespace

std::unique_ptr<FrameSource> FrameSource::openList(const fs::path& name, const std::vector<fs::path>& files,
                                                   const PlaneChoice& choice)
{
    if (!files.empty() && std::all_of(files.begin(), files.end(), isTiff))
        if (std::unique_ptr<FrameSource> first = openStack(files[0], choice); first->expectedFrames() > 1)
            return files.size() == 1 ? std::move(first) : std::make_unique<StackList>(name, files, choice);
    return std::make_unique<ImageList>(name, files, choice);
}

} // namespace cli
