// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_TURN_SPIRAL_CELLS_HPP
#define OPENCV_BIOFLOW_STAGES_TURN_SPIRAL_CELLS_HPP

#include "../../model/workspace.hpp"

namespace cv {
namespace bioflow {

//! Correlates thumbnails of two frames under a grid of turns, zooms and shifts.
class SpiralCells
{
public:
    explicit SpiralCells(Workspace& workspace) : workspace_(workspace) {}

    //! Whether a level is small enough to give a thumbnail, and wide enough to show a turn.
    static bool suits(Size level);
    //! The similarity between two such levels that fits best. It is the identity unless that is clearly
    //! better than any shift.
    Matx33d preferred(const Planes& reference, const Planes& next);

private:
    Mat1f thumbnail(const Planes& level);
    Mat1f responsesTo(const Mat2f& spirals);

    Workspace& workspace_;
    Planes small_, reference_, next_, spirals_, templates_, responses_;
};

//! Takes the pixels of one level to those of another.
Matx33d scaling(Size from, Size to);

} // namespace bioflow
} // namespace cv

#endif
