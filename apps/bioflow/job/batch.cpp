// SPDX-License-Identifier: Apache-2.0

#include "batch.hpp"
#include "../../../src/api/input.hpp"
#include "../../../src/jobs/likeness.hpp"
#include "../files/images.hpp"

#include <opencv2/imgproc.hpp>

#include <utility>

namespace cli {

BatchRunner::BatchRunner(cv::Ptr<BioInspiredFlow> model, const JobSettings& job, const RunFolder& folder)
    : model_(std::move(model)), job_(job), folder_(folder)
{
}

bool BatchRunner::run(const Batch& batch, const Delivery& deliver)
{
    if (batch.stored)
        return deliver({batch.firstField, batch.frames[0], {}, {}, true, {}});
    if (job_.reference)
        return runFromReference(batch, deliver);
    if (!job_.pairs)
        return runStream(batch, deliver);
    std::vector<cv::Mat> pair = batch.frames;
    matchChannels(pair);
    // One pair must not be the initial flow of the next.
    flow_.release();
    deviceFlow_.release();
    model_->calc(masked(pair[0]), masked(pair[1]), output());
    return deliver(finished(batch.firstField, batch.times[0], batch.frames[0], batch.frames[1]));
}

bool BatchRunner::runStream(const Batch& batch, const Delivery& deliver)
{
    std::vector<cv::Mat> frames = batch.frames;
    matchChannels(frames);
    if (const int type = std::exchange(streamType_, frames[0].type());
        type != streamType_ || nextField_ != batch.firstField)
    {
        model_->reset();
        nextFrame_ = nextField_ = batch.firstFrame;
    }
    const auto slot = [&](int frame) { return size_t((frame - batch.firstFrame) / batch.step); };
    while (nextField_ < batch.endField)
    {
        flow_.release();
        // A batch lacks frames only where the footage ends.
        if (slot(nextFrame_) >= batch.frames.size())
            model_->flush(output());
        else if (!model_->push(masked(frames[slot(std::exchange(nextFrame_, nextFrame_ + batch.step))]),
                               output()))
            continue;
        const int index = std::exchange(nextField_, nextField_ + batch.step);
        if (index >= batch.firstField &&
            !deliver(finished(index, batch.times[slot(index)], batch.frames[slot(index)],
                              batch.frames[slot(index) + 1])))
            return false;
    }
    return true;
}

//! From the last frame to the first, since a batch of several lies before the reference.
bool BatchRunner::runFromReference(const Batch& batch, const Delivery& deliver)
{
    if (!batch.previous.empty())
        batch.previous.copyTo(output());
    for (int index = batch.firstFrame + int(batch.frames.size()) - 1; index >= batch.firstFrame; index--)
    {
        // The last field may still be waiting to be written.
        flow_ = flow_.clone();
        if (index == *job_.reference || index == *job_.reference + 1)
        {
            flow_.release();
            deviceFlow_.release();
        }
        std::vector<cv::Mat> pair = {batch.reference, batch.frames[index - batch.firstFrame]};
        matchChannels(pair);
        model_->calcFromReference(masked(pair[0]), masked(pair[1]), output());
        if (index >= batch.endField)
            continue;
        Field field;
        field.isWanted = false;
        if (!deliver(index < folder_.firstToCompute() ? field
                                                      : finished(index, NAN, batch.reference, pair[1])))
            return false;
    }
    return true;
}

cv::Mat BatchRunner::masked(const cv::Mat& frame)
{
    if (job_.mask.empty())
        return frame;
    if (outside_.empty())
    {
        // A scaled pixel is missing if any part of it is.
        cv::resize(job_.mask == 0, outside_, frame.size(), 0, 0, cv::INTER_AREA);
    }
    return cv::bioflow::withMissing(frame, outside_);
}

cv::_InputOutputArray BatchRunner::output()
{
    return job_.opencl ? cv::_InputOutputArray(deviceFlow_) : cv::_InputOutputArray(flow_);
}

Field BatchRunner::finished(int index, double time, const cv::Mat& first, const cv::Mat& second)
{
    Field field{index, first, flow_, {}, false, {}};
    if (job_.opencl)
    {
        deviceFlow_.copyTo(field.flow);
        fallback_.check(*model_, "bioflow");
    }
    field.isCut = cv::bioflow::jobs::haveNothingInCommon(first, second, field.flow);
    if (folder_.wants("confidence"))
        model_->getConfidence(field.confidence);
    if (folder_.wants("backward"))
        model_->getBackwardFlow(field.backward);
    if (folder_.wants("occlusion"))
        model_->getOcclusion(field.occlusion);
    if (folder_.wants("uncertainty"))
        model_->getUncertainty(field.uncertainty);
    if (folder_.wants("camera") || folder_.wants("summary"))
        field.camera = model_->getCameraMotion();
    if (folder_.wants("moving") || folder_.wants("summary"))
        model_->getMovingMask(field.moving);
    if (folder_.wants("registered"))
        cv::optflow::warpByFlow(second, field.flow, field.registered);
    field.time = time;
    return field;
}

} // namespace cli
