// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_BACKWARD_FLOW_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_BACKWARD_FLOW_STEP_HPP

#include "../competition/step.hpp"
#include "../relaxation/step.hpp"

namespace cv {
namespace bioflow {

/** The flow from the next frame to the reference, at about half the cost of the forward flow.

It is measured down to a coarse level, from the matches that the search has already found. On the finest
level it is the inverse of the forward flow. What the reference frame hides keeps the measured flow.
*/
class BackwardFlow
{
public:
    BackwardFlow(const Parameters& parameters, Workspace& workspace, LongRangeSystem& longRange,
                 ShortRangeSystem& shortRange, CompetitionStage& competition)
        : parameters_(parameters), workspace_(workspace), longRange_(longRange), shortRange_(shortRange),
          competition_(competition)
    {
    }

    //! Once after each forward flow, whose matches it uses up.
    void compute(const Window& window, const Planes& forward);

    const Planes& flow() const { return flow_; }
    //! On the coarse level. It does not depend on the forward flow, and so can check it.
    const Planes& measured() const { return measured_; }

private:
    void measure(const Window& reversed);

    const Parameters& parameters_;
    Workspace& workspace_;
    LongRangeSystem& longRange_;
    ShortRangeSystem& shortRange_;
    CompetitionStage& competition_;
    Planes measured_, inversion_, flow_;
};

} // namespace bioflow
} // namespace cv

#endif
