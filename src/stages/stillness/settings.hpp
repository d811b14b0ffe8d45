// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_STILLNESS_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_STILLNESS_SETTINGS_HPP

// Stillness: blocks in which nothing changes between the frames are at rest, and skip the finest levels.

#include "../../maps/planes.hpp"

namespace cv {
namespace bioflow {

/** A block has BLOCK_SIDE pixels a side. It is moving if one of the 3x3 blocks around it stirs, or if a small
shift explains enough of their change. The change is the variance of the difference between the frames.
*/
struct Stillness
{
    //! A block stirs if its flow so far is faster, in pixels of its level.
    float fastest;
    //! It also stirs if change > leastChange + (lightShare * light)^2 + textureShare * texture.
    float leastChange, lightShare, textureShare;
    //! The shift must explain this share of change + leastShifted + (shiftedLightShare * light)^2.
    float shiftedShare, leastShifted, shiftedLightShare;
    //! No block is still if more than these shares of the frame move, or of the quiet blocks shift or drift.
    float mostMoving, mostShifted, mostDrift;
    float leastDrift; //!< a block votes for the direction of a larger shift, in pixels of its level
};

//! The others are 0 where the last is 1.
enum StillnessMap
{
    STILLNESS_XX, //!< this and the next four are covariances of the slopes and of the difference
    STILLNESS_XY,
    STILLNESS_YY,
    STILLNESS_XT,
    STILLNESS_YT,
    STILLNESS_CHANGE, //!< with what the shift's rule adds to it
    STILLNESS_STIRS,
    STILLNESS_MAPS
};

//! In these maps a block holds the length of the run of like blocks that it starts, to the right. It is
//! negative for blocks that are not of the map's kind.
enum RunMap
{
    RUNS_MOVING,
    RUNS_NEARBY, //!< moving or beside a moving block, and so read by the kernels
    RUN_MAPS
};
//! The length of a run that reaches the end of its row.
const float ENDLESS_RUN = 65536.f;

static inline float runOf(bool isOfKind, float nextRun)
{
    if (isOfKind != (nextRun > 0))
        return isOfKind ? 1.f : -1.f;
    return nextRun * nextRun == ENDLESS_RUN * ENDLESS_RUN ? nextRun : nextRun + (isOfKind ? 1.f : -1.f);
}

//! Counts of blocks. Quiet ones have none that stirs around them.
enum StillnessCount
{
    COUNT_QUIET,
    COUNT_SHIFTED,
    COUNT_DRIFT_X, //!< the votes for one direction, less those for the other
    COUNT_DRIFT_Y,
    STILLNESS_COUNTS
};

//! This share of the texture, and this constant, keep the shift along an edge small.
const float STILLNESS_RIDGE = 0.05f;
const float LEAST_STILLNESS_RIDGE = 0.01f;

//! Where the camera drifts or much of the scene creeps, faint motion is more likely than rest.
static inline bool isFixedView(const Stillness s, const int* counts, int blocks)
{
    const float quiet = (float)counts[COUNT_QUIET], shifted = (float)counts[COUNT_SHIFTED],
                x = (float)counts[COUNT_DRIFT_X], y = (float)counts[COUNT_DRIFT_Y];
    return quiet - shifted > (1 - s.mostMoving) * (float)blocks && shifted < s.mostShifted * quiet &&
           x * x + y * y < s.mostDrift * s.mostDrift * quiet * quiet;
}

#ifdef __cplusplus

//! The blocks as one level sees them. Kernels leave the flow of a block as it is, unless it is moving.
struct StillBlocks
{
    Planes runs; //!< the RunMap maps; empty if all are moving
    int shift;   //!< on this level, the side of a block is 2 to this power: 2 or 3
};

#endif

} // namespace bioflow
} // namespace cv

#endif
