// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_STREAM_READER_HPP
#define OPENCV_BIOFLOW_JOB_STREAM_READER_HPP

#include "batch.hpp"
#include "../reading/frame_source.hpp"

#include <atomic>
#include <deque>

namespace cli {

//! For the flow from each frame to a later one.
class StreamReader final : public BatchReader
{
public:
    //! end is that of the fields. Setting stopped ends the footage.
    StreamReader(FrameSource& source, const BioInspiredFlow& model, const RunFolder& folder, int end,
                 int step, const std::atomic<bool>& stopped);

    cv::Mat firstFrame() override;
    void setLength(int fields) override { length_ = fields; }
    std::optional<Batch> next() override;

private:
    void readFrame();
    void cut(int64 end);

    FrameSource& source_;
    const std::atomic<bool>& stopped_;
    const int firstToWrite_, firstToCompute_, end_, step_;
    const int64 before_, after_; //!< frames around a field that it depends on
    int length_ = 1, nextField_, firstHeld_ = 0;
    std::deque<cv::Mat> held_; //!< the frames from firstHeld_ on
    std::deque<double> times_; //!< of those
    std::deque<Batch> ready_;
    bool ended_ = false;
};

} // namespace cli

#endif
