// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_PAIR_READER_HPP
#define OPENCV_BIOFLOW_JOB_PAIR_READER_HPP

#include "batch.hpp"
#include "../reading/frame_source.hpp"

#include <atomic>
#include <deque>

namespace cli {

//! For fields of two frames each: separate pairs, or a reference frame and each other one.
class PairReader final : public BatchReader
{
public:
    //! Setting stopped ends the footage.
    PairReader(FrameSource& source, const JobSettings& job, const RunFolder& folder,
               const std::atomic<bool>& stopped)
        : source_(source), job_(job), folder_(folder), stopped_(stopped), nextField_(folder.firstToWrite())
    {
    }

    cv::Mat firstFrame() override;
    std::optional<Batch> next() override;

private:
    //! These add at least one batch, or give false at the end.
    bool readMore();
    bool readPair();
    bool readUpToReference();
    bool readAfterReference();
    //! Empty at the end. The frames must be asked for in their order.
    cv::Mat frameAt(int64 index);

    FrameSource& source_;
    const JobSettings& job_;
    const RunFolder& folder_;
    const std::atomic<bool>& stopped_;
    int nextField_;
    cv::Mat reference_, previous_;
    std::deque<Batch> ready_;
};

} // namespace cli

#endif
