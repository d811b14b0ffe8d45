// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_RECURRENT_RECURRENT_HPP
#define OPENCV_BIOFLOW_RECURRENT_RECURRENT_HPP

#include "../stages/dominant_motion/step.hpp"
#include "../stages/hue/step.hpp"
#include "../stages/pooling/step.hpp"
#include "../stages/stillness/step.hpp"
#include "../stages/third_frame/step.hpp"
#include "../stages/turn/step.hpp"
#include "../stages/uncertainty/step.hpp"

namespace cv {
namespace bioflow {

//! The default model. doc/recurrent-model.md describes its stages.
class RecurrentModel final : public Model
{
public:
    RecurrentModel(const Parameters& parameters, std::unique_ptr<Backend> backend);
    void inSeries(const std::function<void()>& calls) override { backend_->inSeries(calls); }

    // These describe the last estimate, whose pyramids must be unchanged. Shared work is done once.
    void backwardFlow(OutputArray flow);
    void occlusion(OutputArray mask);
    void uncertainty(OutputArray pixels);
    Matx33d cameraMotion();
    //! The homography that was undone before the flow was measured.
    Matx33d turn() const { return turn_.motionAt(1 << parameters_.finestScale); }

private:
    void adapt(InputArray frame, const Planes& grey, const Planes& luminance) override;
    int levelsRead(const Pyramid& pyramid) const override;
    void filter(Pyramid& pyramid) override;
    void keepColours(Pyramid& pyramid) override;
    int start(Window& window) override;
    void refine(const Window& window, int level) override;
    const Planes& result() override { return turn_.forward(flow_); }

    //! Gives the flow of the long-range system to the first level of the short-range one.
    int handOver(const Window& window);
    //! Gives the blocks of the finest level whose own flow will have no part in the result.
    StillBlocks decide(const Window& window);
    const BackwardFlow& backward();
    void emitUncertaintyMap(int map, OutputArray image);

    Planes exposure_; //!< of the frame that is being prepared
    MissingPixels missingPixels_;
    HueStage hue_;
    LongRangeSystem longRange_;
    TurnStage turn_;
    CompetitionStage competition_;
    StillnessStage stillness_;
    ShortRangeSystem shortRange_;
    ThirdFrame thirdFrame_;
    DominantMotionStage dominantMotion_;
    PoolingStage pooling_;
    BackwardFlow backward_;
    UncertaintyStage uncertainty_;
    Window window_{};                    //!< of the last estimate
    CoarseMap matched_, contrastChange_; //!< the presence and the change that its search gave
    Planes cameraFlow_;
    Matx33d camera_;
    bool hasBackward_ = false, hasUncertainty_ = false, hasCamera_ = false;
    Mat odds_;
    UMat deviceOdds_;
};

} // namespace bioflow
} // namespace cv

#endif
