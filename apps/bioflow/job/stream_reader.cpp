// SPDX-License-Identifier: Apache-2.0

#include "stream_reader.hpp"

#include <utility>

namespace cli {

StreamReader::StreamReader(FrameSource& source, const BioInspiredFlow& model, const RunFolder& folder,
                           int end, int step, const std::atomic<bool>& stopped)
    : source_(source), stopped_(stopped), firstToWrite_(folder.firstToWrite()),
      firstToCompute_(folder.firstToCompute()), end_(end), step_(step),
      before_(int64(model.getFramesBefore()) * step), after_(int64(model.getFramesAfter()) * step),
      nextField_(firstToCompute_)
{
}

cv::Mat StreamReader::firstFrame()
{
    readFrame();
    return held_.empty() ? cv::Mat() : held_.front();
}

std::optional<Batch> StreamReader::next()
{
    while (ready_.empty() && !ended_)
    {
        for (; !held_.empty() && firstHeld_ < nextField_ - before_; firstHeld_++)
        {
            held_.pop_front();
            times_.pop_front();
        }
        readFrame();
        if (framesSeen_ - after_ - nextField_ >= int64(length_) * step_)
            cut(framesSeen_ - after_);
    }
    if (ready_.empty())
        return std::nullopt;
    Batch batch = std::move(ready_.front());
    ready_.pop_front();
    return batch;
}

void StreamReader::readFrame()
{
    const int first = int(std::clamp<int64>(nextField_ - before_, 0, firstToWrite_));
    cv::Mat frame;
    try
    {
        if (framesSeen_ < 0)
            framesSeen_ = firstHeld_ = source_.skipTo(first);
        if (framesSeen_ >= first && framesSeen_ < end_ + after_ && !stopped_)
            frame = source_.read();
    }
    catch (const std::exception&)
    {
        damage_ = std::current_exception();
    }
    if (frame.empty())
    {
        ended_ = true;
        // The fields that reach into damage would lack frames that a whole run has.
        return cut(framesSeen_ - (damage_ ? after_ : step_));
    }
    held_.push_back(frame);
    times_.push_back(source_.time());
    const int index = framesSeen_++;
    if (index >= firstToWrite_ && index < firstToCompute_)
        ready_.push_back({1, index, {frame}, index, index + 1, true});
}

//! The fields up to end become one batch for each remainder of the step.
void StreamReader::cut(int64 end)
{
    const int endField = int(std::clamp<int64>(end, nextField_, std::max(end_, nextField_)));
    const int first = std::exchange(nextField_, endField);
    for (int field = first; field < endField && field - first < step_; field++)
    {
        Batch batch{step_, int(std::max<int64>(field - before_, field % step_)), {}, field, endField};
        for (int64 frame = batch.firstFrame; frame < std::min<int64>(endField + after_, framesSeen_);
             frame += step_)
        {
            batch.frames.push_back(held_[frame - firstHeld_]);
            batch.times.push_back(times_[frame - firstHeld_]);
        }
        ready_.push_back(std::move(batch));
    }
}

} // namespace cli
