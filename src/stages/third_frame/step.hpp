// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_THIRD_FRAME_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_THIRD_FRAME_STEP_HPP

#include "../search/step.hpp"

namespace cv {
namespace bioflow {

/** Fills in what the next frame hides from how it moved before.

A pair leaves its flow with its second frame, as arrivals. They depend on that pair alone, so a stream has
them from its last field, and still equals calcSequence().
*/
class ThirdFrame
{
public:
    ThirdFrame(const Parameters& parameters, Workspace& workspace, const LongRangeSystem& matches);

    //! The level of this stage: an octave above the finest, where it is cheap, but never before a
    //! competition, which knows nothing of the past and would undo the work.
    int levelIn(const Window& window) const;
    //! Whether the previous pair has yet to leave its arrivals. In a stream it has.
    bool needsPreviousPair(const Window& window) const;
    //! Does nothing on the other levels. A flow that had an initial one depends on more than the pair, and is
    //! not kept.
    void apply(const Window& window, const LevelPair& pair, bool hadInitial, Planes& flow);

private:
    bool hasPast(const Window& window) const;
    //! The first of the maps takes the cost of the flow to fill(), and the others are room for work.
    void remember(const LevelPair& pair, const Planes& flow, const Planes& maps, Planes& arrivals);
    void fill(const LevelPair& pair, const Planes& arrivals, const Planes& maps, Planes& flow);

    const Parameters& parameters_;
    Workspace& workspace_;
    const LongRangeSystem& matches_;
    const std::vector<Point> samples_;
};

} // namespace bioflow
} // namespace cv

#endif
