// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_COMPETITION_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_COMPETITION_STEP_HPP

#include "../../parameters/competition_weights.hpp"
#include "../search/step.hpp"

namespace cv {
namespace bioflow {

//! Finds the pixels whose flow is in doubt, and lets other velocities compete for them. So limbs and small
//! objects keep their motion, and hidden pixels get that of their own surface.
class CompetitionStage
{
public:
    CompetitionStage(const Parameters& parameters, Workspace& workspace, const LongRangeSystem& matches);

    //! Gives the levels on which velocities compete their chroma and exposure. chroma may be empty.
    void filter(const Planes& chroma, Planes& exposure, Pyramid& pyramid);
    //! Whether a competition runs on this coarse level or on a finer one.
    bool follows(int level, int levels) const;
    //! Runs one round if this level has a competition. initial may be empty.
    void apply(const LevelPair& pair, const Planes& initial, Planes& flow);

private:
    bool isOn() const;
    Range levelsAmong(int levels) const;
    void colours(const LevelPair& pair, const Planes& flow);
    void layOut(const Planes& flow);

    const Parameters& parameters_;
    Workspace& workspace_;
    const LongRangeSystem& matches_;
    const int rowStep_;
    const Competition settings_;
    Network doubt_{}, choice_{};
    PairEvidence evidence_{};
    Planes initial_, record_;
};

} // namespace bioflow
} // namespace cv

#endif
