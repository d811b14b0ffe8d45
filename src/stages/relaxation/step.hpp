// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_RELAXATION_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_RELAXATION_STEP_HPP

#include "../missing_pixels/step.hpp"
#include "../trend/step.hpp"

namespace cv {
namespace bioflow {

//! Warping, V1, MT pooling, lateral interaction and the medians: they improve a flow by up to a few pixels.
class ShortRangeSystem
{
public:
    ShortRangeSystem(const Parameters& parameters, Workspace& workspace, MissingPixels& missingPixels);

    //! Called after the last warp. It gives the blocks that the last update passes over.
    using Decision = std::function<StillBlocks()>;

    //! inspection may be null.
    void refine(LevelPair pair, Planes& flow, Inspection* inspection, const Decision& decide = Decision());
    //! The next frame as the last refine() saw it, before its last update of the flow.
    const Planes& warped() const { return warped_; }

private:
    void relax(const LevelPair& pair, RelaxationInput input, const Relaxation& settings,
               Inspection* inspection, Planes& flow);
    void weightedMedian(const LevelPair& pair, int spacing, int tensorRowStep, Planes& flow);
    void inspect(const LevelPair& pair, Inspection& inspection);

    const Parameters& parameters_;
    Workspace& workspace_;
    MissingPixels& missingPixels_;
    const QuadratureBank bank_;
    Planes warped_, tensor_, origin_;
    Trend trend_;
};

CV_EXPORTS QuadratureBank quadratureBank(const Parameters& parameters);
WeightedMedian weightedMedianSettings(const Parameters& parameters, int spacing, Size level);

} // namespace bioflow
} // namespace cv

#endif
