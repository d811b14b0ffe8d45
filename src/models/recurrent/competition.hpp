// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MODELS_RECURRENT_COMPETITION_HPP
#define OPENCV_BIOFLOW_MODELS_RECURRENT_COMPETITION_HPP

#include "long_range.hpp"

namespace cv {
namespace bioflow {

//! Lets clear matches, and the caller's initial flow, take pixels from the flow. So small objects keep their
//! motion.
class CompetitionStage
{
public:
    CompetitionStage(const Parameters& parameters, Workspace& workspace, const LongRangeSystem& matches)
        : parameters_(parameters), workspace_(workspace), matches_(matches)
    {
    }

    //! Gives the level on which velocities compete its band-passed frame.
    void filter(Pyramid& pyramid);
    //! Does nothing on the other levels. initial may be empty.
    void apply(const LevelPair& pair, const Planes& initial, Planes& flow);

private:
    const Parameters& parameters_;
    Workspace& workspace_;
    const LongRangeSystem& matches_;
    Planes rivals_;
};

} // namespace bioflow
} // namespace cv

#endif
