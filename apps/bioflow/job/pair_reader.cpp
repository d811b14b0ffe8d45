// SPDX-License-Identifier: Apache-2.0

#include "pair_reader.hpp"
#include "../../common/resources.hpp"

#include <utility>

namespace cli {

cv::Mat PairReader::firstFrame()
{
    return readMore() ? ready_.front().frames[0] : cv::Mat();
}

std::optional<Batch> PairReader::next()
{
    if (ready_.empty() && !readMore())
        return std::nullopt;
    Batch batch = std::move(ready_.front());
    ready_.pop_front();
    return batch;
}

bool PairReader::readMore()
{
    try
    {
        if (damage_)
            return false;
        if (job_.reference && reference_.empty())
            return readUpToReference();
        return nextField_ < job_.end && (job_.pairs ? readPair() : readAfterReference());
    }
    catch (const std::exception&)
    {
        damage_ = std::current_exception();
        return false;
    }
}

cv::Mat PairReader::frameAt(int64 index)
{
    framesSeen_ = source_.skipTo(int(std::min<int64>(index, INT_MAX - 1)));
    cv::Mat frame = framesSeen_ == index && !stopped_ ? source_.read() : cv::Mat();
    framesSeen_ += int(!frame.empty());
    return frame;
}

bool PairReader::readPair()
{
    const cv::Mat first = frameAt(2 * int64(nextField_));
    const double time = source_.time();
    const cv::Mat second = first.empty() ? first : frameAt(2 * int64(nextField_) + 1);
    if (second.empty())
        return false;
    ready_.push_back({1,
                      2 * nextField_,
                      {first, second},
                      nextField_,
                      nextField_ + 1,
                      nextField_ < folder_.firstToCompute()});
    ready_.back().times = {time, source_.time()};
    nextField_++;
    return true;
}

//! The flow is followed outwards from the reference, so the frames before it are held until it comes.
bool PairReader::readUpToReference()
{
    const int reference = *job_.reference, first = folder_.firstToCompute();
    Batch earlier{1,
                  first < job_.end ? std::min(first, reference) : reference,
                  {},
                  first,
                  std::min(job_.end, reference + 1)};
    for (int index = earlier.firstFrame; index <= reference; index++)
    {
        const cv::Mat frame = frameAt(index);
        if (frame.empty())
            return false;
        if (int64(frame.total() * frame.elemSize()) * (reference - index) > availableMemory() / 2)
            throw FileError(source_.name(),
                            cv::format("the %d frames before the reference do not fit in memory; "
                                       "choose an earlier reference, or a --range that starts nearer to it",
                                       reference - index));
        earlier.frames.push_back(frame);
    }
    earlier.reference = reference_ = earlier.frames.back();
    for (; nextField_ < first; nextField_++)
        ready_.push_back({1, nextField_, {reference_}, nextField_, nextField_ + 1, true});
    if (first >= job_.end)
        return !ready_.empty();
    if (first > reference)
        previous_ = folder_.storedFlow(first - 1);
    nextField_ = previous_.empty() ? reference + 1 : first;
    if (!previous_.empty())
        return readAfterReference() || !ready_.empty();
    earlier.firstField = earlier.firstFrame;
    ready_.push_back(std::move(earlier));
    return true;
}

bool PairReader::readAfterReference()
{
    const cv::Mat frame = frameAt(nextField_);
    if (frame.empty())
        return false;
    ready_.push_back({1,
                      nextField_,
                      {frame},
                      nextField_,
                      nextField_ + 1,
                      false,
                      reference_,
                      std::exchange(previous_, {})});
    nextField_++;
    return true;
}

} // namespace cli
