// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "input.hpp"
#include "job_calls.hpp"
#include "../jobs/camera_path.hpp"
#include "../jobs/likeness.hpp"
#include "../jobs/pictures.hpp"

#include <opencv2/bioflow/jobs.hpp>

namespace cv {
namespace bioflow {

namespace {

//! The path is smoothed over a third of the frames that are known, so that new ones change the plan little.
const double SMOOTHED_SHARE = 1. / 3;

class Stabiliser final : public optflow::BioInspiredStabiliser
{
public:
    Stabiliser(int preset, double crop, int lookahead)
        : model_(optflow::createOptFlow_BioInspired(preset)), crop_(crop), lookahead_(lookahead)
    {
        // The camera's motion depends on the pair alone.
        model_->setPastReach(0);
    }

    bool push(InputArray frame, OutputArray steady) override
    {
        const Mat before = waiting_.empty() ? Mat() : waiting_.back(), next = nextFrameOf(frame, before);
        checkOutput(steady, "steady", next.type(), next.size());
        if (before.empty())
            clear();
        const Mat flow = pushed(*model_, next, steady.isUMat());
        if (before.empty() || jobs::haveNothingInCommon(before, next, flow))
            shots_.emplace_back(next.size(), crop_, lookahead_ * SMOOTHED_SHARE);
        else
            shots_.back().add(model_->getCameraMotion());
        waiting_.push_back(next);
        return int(waiting_.size()) > lookahead_ && flush(steady);
    }

    bool flush(OutputArray steady) override
    {
        if (waiting_.empty())
            return false;
        const Mat frame = waiting_.front();
        checkOutput(steady, "steady", frame.type(), frame.size());
        if (shots_.front().empty())
            shots_.pop_front();
        Mat warped;
        warpAffine(jobs::warpable(frame), warped, shots_.front().takeView(), frame.size(),
                   INTER_CUBIC | WARP_INVERSE_MAP, BORDER_REPLICATE);
        waiting_.pop_front();
        warped.convertTo(steady, frame.depth());
        return true;
    }

    void clear() override
    {
        model_->reset();
        waiting_.clear();
        shots_.clear();
    }
    String getDefaultName() const override { return "BioInspiredStabiliser"; }

private:
    const Ptr<BioInspiredFlow> model_;
    const double crop_;
    const int lookahead_;
    std::deque<Mat> waiting_;
    std::deque<jobs::CameraPath> shots_;
};

} // namespace

} // namespace bioflow

namespace optflow {

Ptr<BioInspiredStabiliser> BioInspiredStabiliser::create(int preset, double crop, int lookahead)
{
    bioflow::requireRecurrent(preset, "stabilise");
    if (std::isnan(crop) || crop < 0.01 || crop > 0.5)
        CV_Error_(Error::StsOutOfRange, ("crop is %g; it must be from 0.01 to 0.5", crop));
    if (lookahead < 2 || lookahead > 120)
        CV_Error_(Error::StsOutOfRange, ("lookahead is %d; it must be from 2 to 120", lookahead));
    return makePtr<bioflow::Stabiliser>(preset, crop, lookahead);
}

} // namespace optflow
} // namespace cv
