// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_BATCH_HPP
#define OPENCV_BIOFLOW_JOB_BATCH_HPP

#include "../support/model_options.hpp"
#include "run_folder.hpp"

#include <functional>

namespace cli {

//! Fields that lie step apart, with every frame that they depend on. A field depends on nothing else, which
//! is what makes a batch, or a range, equal that part of a whole run.
struct Batch
{
    int step = 1;
    int firstFrame = 0;
    std::vector<cv::Mat> frames; //!< step apart too
    int firstField = 0, endField = 0;
    bool stored = false; //!< by an earlier run, so that only the videos need its one field

    int fields() const { return (endField - firstField + step - 1) / step; }
};

//! Runs batches through a model's stream. One that follows the last goes on where that stopped.
class BatchRunner
{
public:
    BatchRunner(cv::Ptr<BioInspiredFlow> model, bool opencl, bool withConfidence);

    //! Stops, and gives false, when deliver does.
    bool run(const Batch& batch, const std::function<bool(Field)>& deliver);

private:
    const cv::Ptr<BioInspiredFlow> model_;
    const bool opencl_, withConfidence_;
    cv::UMat deviceFlow_;
    FallbackNotice fallback_;
    int nextFrame_ = -1, nextField_ = -1;
};

} // namespace cli

#endif
