// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_UNCERTAINTY_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_UNCERTAINTY_STEP_HPP

#include "../../parameters/pooling_weights.hpp"
#include "../backward_flow/step.hpp"

namespace cv {
namespace bioflow {

//! Estimates each pixel's error, and whether the next frame hides it.
class UncertaintyStage
{
public:
    UncertaintyStage(const Parameters& parameters, Workspace& workspace)
        : parameters_(parameters), workspace_(workspace)
    {
    }

    void compute(const Window& window, const Planes& forward, const BackwardFlow& backward,
                 const CoarseMap& presence, const CoarseMap& findings);
    //! The UncertaintyMap maps, at about half the frames' size or less.
    const Planes& maps() const { return maps_; }

private:
    void pool();
    void measureRepetition(const Window& window);

    const Parameters& parameters_;
    Workspace& workspace_;
    Network network_{};
    UncertaintyInput input_;
    Planes warped_, measured_, coverage_, backward_, reduced_, pools_, repetition_, maps_, record_;
};

} // namespace bioflow
} // namespace cv

#endif
