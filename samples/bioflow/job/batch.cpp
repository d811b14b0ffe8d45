// SPDX-License-Identifier: Apache-2.0

#include "batch.hpp"

#include <utility>

namespace cli {

BatchRunner::BatchRunner(cv::Ptr<BioInspiredFlow> model, bool opencl, bool withConfidence)
    : model_(std::move(model)), opencl_(opencl), withConfidence_(withConfidence)
{
}

bool BatchRunner::run(const Batch& batch, const std::function<bool(Field)>& deliver)
{
    if (batch.stored)
        return deliver({batch.firstField, batch.frames[0], {}, {}, true, {}});
    if (nextField_ != batch.firstField)
    {
        model_->reset();
        nextFrame_ = nextField_ = batch.firstFrame;
    }
    const auto slot = [&](int frame) { return size_t((frame - batch.firstFrame) / batch.step); };
    while (nextField_ < batch.endField)
    {
        Field field;
        const cv::_OutputArray flow = opencl_ ? cv::_OutputArray(deviceFlow_) : cv::_OutputArray(field.flow);
        // A batch lacks frames only where the footage ends.
        if (slot(nextFrame_) >= batch.frames.size())
            model_->flush(flow);
        else if (!model_->push(batch.frames[slot(std::exchange(nextFrame_, nextFrame_ + batch.step))], flow))
            continue;
        field.index = std::exchange(nextField_, nextField_ + batch.step);
        if (field.index < batch.firstField)
            continue;
        field.frame = batch.frames[slot(field.index)];
        if (opencl_)
        {
            deviceFlow_.copyTo(field.flow);
            fallback_.check(*model_, "bioflow");
        }
        if (withConfidence_)
            model_->getConfidence(field.confidence);
        if (!deliver(std::move(field)))
            return false;
    }
    return true;
}

} // namespace cli
