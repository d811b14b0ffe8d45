// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_STILLNESS_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_STILLNESS_STEP_HPP

#include "../../model/level_pair.hpp"

namespace cv {
namespace bioflow {

//! Finds the blocks that the slowest kernels pass over: those in which nothing changes beyond the noise, as
//! under a fixed camera, and those whose own flow will not be used.
class StillnessStage
{
public:
    StillnessStage(const Parameters& parameters, Workspace& workspace)
        : parameters_(parameters), workspace_(workspace)
    {
    }

    //! Called for each level before its flow is refined.
    StillBlocks apply(const LevelPair& pair, const Planes& flow);
    //! From the share that each of the dominant motion's blocks gives to its own flow.
    StillBlocks withoutShare(const Planes& ownShare, int reduction, Size finest);
    //! Called before the first level of a pair.
    void restart() { runs_.forget(); }

private:
    const Parameters& parameters_;
    Workspace& workspace_;
    Planes evidence_, runs_, unusedRuns_;
};

} // namespace bioflow
} // namespace cv

#endif
