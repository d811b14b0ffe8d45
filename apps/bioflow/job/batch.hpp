// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_BATCH_HPP
#define OPENCV_BIOFLOW_JOB_BATCH_HPP

#include "../support/model_options.hpp"
#include "../output/run_folder.hpp"

#include <functional>
#include <optional>

namespace cli {

//! Which frames each field is between, and how it is computed.
struct JobSettings
{
    int end;                      //!< of the fields
    int step;                     //!< field N is the flow from frame N to frame N + step,
    bool pairs;                   //!< or from frame 2 N to frame 2 N + 1,
    std::optional<int> reference; //!< or from this frame to frame N
    bool opencl;
    cv::Mat mask; //!< not 0 at the pixels that count; empty if all do

    //! INT_MAX for 0 frames, which stands for an unknown number.
    int expectedFields(int frames) const
    {
        return frames == 0 ? INT_MAX : pairs ? frames / 2 : reference ? frames : frames - step;
    }
    int64 framesFor(int field) const
    {
        return pairs       ? 2 * int64(field) + 2
               : reference ? std::max(field, *reference) + 1
                           : int64(field) + step + 1;
    }
};

//! Fields that lie step apart, with every frame that they depend on. A field depends on nothing else, which
//! is what makes a batch, or a range, equal that part of a whole run.
struct Batch
{
    int step = 1;
    int firstFrame = 0;
    std::vector<cv::Mat> frames; //!< step apart too
    int firstField = 0, endField = 0;
    bool stored = false; //!< by an earlier run, so that only the videos need its one field
    // For fields from a reference frame:
    cv::Mat reference = {};
    cv::Mat previous = {};          //!< the flow to start from, if not the one that was computed last
    std::vector<double> times = {}; //!< of the frames, in seconds; none for fields from a reference frame

    int fields() const { return (endField - firstField + step - 1) / step; }
};

//! Cuts the footage into the batches that a folder lacks, and holds no more frames than those need.
class BatchReader
{
public:
    virtual ~BatchReader() = default;

    //! The first frame that is needed; empty if there is none. Call it before next().
    virtual cv::Mat firstFrame() = 0;
    //! The fields of each batch from now on, where there is a choice.
    virtual void setLength(int /*fields*/) {}
    //! Nothing at the end, or from any damage on.
    virtual std::optional<Batch> next() = 0;

    //! Null unless the footage is damaged.
    std::exception_ptr damage() const { return damage_; }
    int framesSeen() const { return framesSeen_; }

protected:
    std::exception_ptr damage_;
    int framesSeen_ = -1;
};

//! Runs batches through a model. One that follows the last goes on where that stopped.
class BatchRunner
{
public:
    using Delivery = std::function<bool(Field)>;

    BatchRunner(cv::Ptr<BioInspiredFlow> model, const JobSettings& job, const RunFolder& folder);

    //! Stops, and gives false, when deliver does.
    bool run(const Batch& batch, const Delivery& deliver);

private:
    bool runStream(const Batch& batch, const Delivery& deliver);
    bool runFromReference(const Batch& batch, const Delivery& deliver);
    cv::Mat masked(const cv::Mat& frame);
    cv::_InputOutputArray output();
    //! Of the flow that output() has just received.
    Field finished(int index, double time, const cv::Mat& first, const cv::Mat& second);

    const cv::Ptr<BioInspiredFlow> model_;
    const JobSettings& job_;
    const RunFolder& folder_;
    cv::Mat flow_, outside_;
    cv::UMat deviceFlow_;
    FallbackNotice fallback_;
    int nextFrame_ = -1, nextField_ = -1, streamType_ = -1;
};

} // namespace cli

#endif
