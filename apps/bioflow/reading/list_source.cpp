// SPDX-License-Identifier: Apache-2.0

// The frames of a list of images, or of a recording that is split over several stacks.

#include "frame_source.hpp"
#include "series_guard.hpp"
#include "../extras/extras.hpp"
#include "../files/file_kinds.hpp"
#include "../files/images.hpp"

namespace cli {

namespace {

const std::string STACK_ADVICE =
    "; give one stack, choose a page with --channel or --slice, or give --assume-series";

class FileList final : public FrameSource
{
public:
    FileList(const fs::path& name, std::vector<fs::path> files, const PlaneChoice& choice)
        : FrameSource(name), files_(std::move(files)), choice_(choice)
    {
        if (!std::all_of(files_.begin(), files_.end(), isTiff) ||
            (open_ = openStack(files_[0], choice))->expectedFrames() < 2)
        {
            open_.reset();
            expectedFrames_ = int(files_.size());
            return;
        }
        for (const fs::path& file : files_)
        {
            const std::unique_ptr<FrameSource> stack = openStack(file, choice);
            // A last part may end before the chosen slice.
            if (stack->expectedFrames() == 0 && &file == &files_.back() && files_.size() > 2)
                break;
            if (!choice.assumesSeries && (stack->planes() != open_->planes() || stack->planes().empty()))
                throw FileError(file, "its pages are slices, or another channel than the first file's" +
                                          STACK_ADVICE);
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
                                           "' ends" + STACK_ADVICE);
    }

    cv::Mat readOnlyFrame(const fs::path& file) const
    {
        if (isAnimatedPng(file) || hasExtension(file, VIDEO_EXTENSIONS))
            throw FileError(
                file, "it is a video; give it as the only input, or join videos with an ffconcat playlist");
        if (!isTiff(file) && !hasExtension(file, FFMPEG_IMAGE_EXTENSIONS) &&
            (!hasExtension(file, OPTIONAL_IMAGE_EXTENSIONS) || extras().readsImage(file.string())))
            return readImage(file);
        const std::unique_ptr<FrameSource> pages = isTiff(file) ? openStack(file, choice_) : openVideo(file);
        pages->setColour(colour_);
        cv::Mat frame = pages->read();
        if (pages->skipTo(2) > 1)
            throw FileError(file, "it has several pages, and the first file has one" + STACK_ADVICE);
        return frame;
    }

    size_t currentIndex() const
    {
        return ends_.empty()
                   ? position_
                   : size_t(std::upper_bound(ends_.begin(), ends_.end() - 1, position_) - ends_.begin());
    }
    fs::path currentFile() const override { return files_[currentIndex()]; }

    bool advance(cv::Mat* frame) override
    {
        const size_t index = currentIndex();
        if (frame && ends_.empty() && position_ < expectedFrames_)
            *frame = readOnlyFrame(files_[index]);
        if (!frame || ends_.empty())
            return position_ < expectedFrames_;
        // Reading beyond a stack's end tells whether it was cut short.
        if (index == openIndex_ + 1 && position_ == ends_[openIndex_])
        {
            open_->skipTo(INT_MAX);
            open_->read();
        }
        if (index != openIndex_)
            open_ = openStack(files_[openIndex_ = index], choice_);
        open_->skipTo(position_ - (index > 0 ? ends_[index - 1] : 0));
        return !(*frame = open_->read()).empty();
    }

    std::vector<fs::path> files_;
    PlaneChoice choice_;
    std::vector<int> ends_; //!< of each stack's frames; empty for single images
    std::unique_ptr<FrameSource> open_;
    size_t openIndex_ = 0;
};

} // namespace

std::unique_ptr<FrameSource> FrameSource::openList(const fs::path& name, const std::vector<fs::path>& files,
                                                   const PlaneChoice& choice)
{
    return files.size() == 1 && isTiff(files[0]) ? openStack(files[0], choice)
                                                 : std::make_unique<FileList>(name, files, choice);
}

} // namespace cli
