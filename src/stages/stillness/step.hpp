// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_STILLNESS_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_STILLNESS_STEP_HPP

#include "../../model/level_pair.hpp"

namespace cv {
namespace bioflow {

//! At half the frames' size or less, this puts the blocks in which nothing changes at rest. Screen
//! recordings and the compressed video of a fixed camera have many, and the later stages pass over them.
class StillnessStage
{
public:
    StillnessStage(const Parameters& parameters, Workspace& workspace)
        : parameters_(parameters), workspace_(workspace)
    {
    }

    //! Called for each level before its flow is refined.
    StillBlocks apply(const LevelPair& pair, const Planes& flow);
    //! Called before the first level of a pair.
    void restart() { runs_.forget(); }

private:
    const Parameters& parameters_;
    Workspace& workspace_;
    Planes stirs_, runs_;
};

} // namespace bioflow
} // namespace cv

#endif
