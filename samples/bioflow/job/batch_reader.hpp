// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_BATCH_READER_HPP
#define OPENCV_BIOFLOW_JOB_BATCH_READER_HPP

#include "batch.hpp"
#include "../reading/frame_source.hpp"

#include <atomic>
#include <deque>

namespace cli {

//! Cuts the footage into the batches that a folder lacks, and holds no more frames than those need.
class BatchReader
{
public:
    //! end is that of the fields. Setting stopped ends the footage.
    BatchReader(FrameSource& source, const BioInspiredFlow& model, const RunFolder& folder, int end, int step,
                const std::atomic<bool>& stopped);

    //! The first frame that is needed; empty if there is none. Call it before next().
    cv::Mat firstFrame();
    //! The fields of each batch from now on.
    void setLength(int fields) { length_ = fields; }
    //! Nothing at the end, or from any damage on.
    std::optional<Batch> next();

    //! Null unless the footage is damaged.
    std::exception_ptr damage() const { return damage_; }
    int framesSeen() const { return framesSeen_; }

private:
    void readFrame();
    void cut(int64 end);

    FrameSource& source_;
    const std::atomic<bool>& stopped_;
    const int firstToWrite_, firstToCompute_, end_, step_;
    const int64 before_, after_; //!< frames around a field that it depends on
    int length_ = 1, nextField_, firstHeld_ = 0, framesSeen_ = -1;
    std::deque<cv::Mat> held_; //!< the frames from firstHeld_ on
    std::deque<Batch> ready_;
    bool ended_ = false;
    std::exception_ptr damage_;
};

} // namespace cli

#endif
