// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "job_calls.hpp"
#include "input.hpp"
#include "../jobs/exact_warp.hpp"
#include "../jobs/in_between.hpp"
#include "../jobs/likeness.hpp"
#include "../parameters/parameters.hpp"

#include <opencv2/bioflow/jobs.hpp>

namespace cv {
namespace bioflow {

void requireRecurrent(int preset, const char* job)
{
    if (!(presetParameters(preset).models & RECURRENT))
        CV_Error_(
            Error::StsNotImplemented,
            ("the preset %s cannot %s; ultrafast, fast, medium and accurate can", presetName(preset), job));
}

Mat nextFrameOf(InputArray frame, const Mat& before)
{
    checkFrame(Image(frame), "frame");
    if (!before.empty())
        checkAlike(Image(frame), "frame", Image(before), "the frame before it",
                   "; call clear() for another video");
    Mat copy;
    frame.copyTo(copy);
    return copy;
}

Mat pushed(BioInspiredFlow& model, const Mat& frame, bool onDevice)
{
    Mat flow;
    UMat deviceFlow;
    if (model.push(frame, onDevice ? _OutputArray(deviceFlow) : _OutputArray(flow)) && onDevice)
        deviceFlow.copyTo(flow);
    return flow;
}

jobs::PairMotion motionOf(const BioInspiredFlow& model, const Mat& flow)
{
    jobs::PairMotion motion;
    motion.forward = flow;
    model.getBackwardFlow(motion.backward);
    model.getOcclusion(motion.hidden);
    return motion;
}

void interpolateFrames(BioInspiredFlow& model, InputArray I0, InputArray I1, const std::vector<float>& times,
                       OutputArrayOfArrays frames)
{
    requireRecurrent(model.getPreset(), "interpolate");
    if (!frames.isMatVector() && !frames.isUMatVector())
        CV_Error(Error::StsBadArg, "frames must be a vector of Mat or of UMat");
    for (size_t i = 0; i < times.size(); i++)
        if (std::isnan(times[i]) || times[i] < 0 || times[i] > 1)
            CV_Error_(Error::StsOutOfRange, ("times[%d] is %g; it must be from 0 to 1", int(i), times[i]));
    jobs::PairMotion motion;
    if (frames.isUMatVector())
    {
        UMat flow;
        model.calc(I0, I1, flow);
        flow.copyTo(motion.forward);
    }
    else
        model.calc(I0, I1, motion.forward);

    std::vector<Mat> made;
    {
        const Mat first = I0.getMat(), second = I1.getMat();
        std::unique_ptr<jobs::InBetween> between;
        motion.camera = model.getCameraMotion();
        if (jobs::InBetween::canFollow(motion.camera) &&
            !jobs::haveNothingInCommon(first, second, motion.forward))
        {
            model.getBackwardFlow(motion.backward);
            between.reset(new jobs::InBetween(first, second, motion));
        }
        for (const float time : times)
            made.push_back(between && time > 0 && time < 1 ? between->at(time)
                                                           : (time <= 0.5f ? first : second).clone());
    }
    // New images, since those in the vector may be the inputs.
    frames.release();
    frames.create(int(made.size()), 1, made.empty() ? CV_8U : made[0].type());
    frames.assign(made);
}

} // namespace bioflow

namespace optflow {

void warpByFlow(InputArray frame, InputArray flow, OutputArray warped)
{
    using namespace bioflow;
    checkFrame(Image(frame), "frame");
    checkFlow(flow, "flow", frame.size());
    checkOutput(warped, "warped", frame.type(), frame.size());
    jobs::FlowField places;
    flow.copyTo(places);
    jobs::forPixels(places.size(), [&](int x, int y) {
        const Point2f place = places(y, x) + jobs::pixelAt(x, y);
        // A flow that is not finite leads outside too.
        places(y, x) = jobs::liesIn(places.size(), place) ? place : Point2f(-1, -1);
    });
    Mat values = jobs::warpExactly(frame.getMat(), Mat(places));
    const int depth = frame.depth();
    if (depth != CV_32F && depth != CV_64F && depth != CV_16F)
        patchNaNs(values);
    values.convertTo(warped, depth);
}

} // namespace optflow
} // namespace cv
