// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_STILLNESS_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_STILLNESS_SETTINGS_HPP

// Stillness: blocks in which nothing changes between the frames are at rest, and skip the finest levels.

#include "../../maps/planes.hpp"

namespace cv {
namespace bioflow {

// A block has BLOCK_SIDE pixels a side, and is moving if one of the 3x3 blocks around it stirs. Noise stirs
// too: only the pooling can tell it from faint motion.

//! A block stirs if its flow so far is faster, in pixels of its level.
const float FASTEST_STILL_FLOW = 0.5f;
//! It also stirs if the difference of the frames varies by more than this share of its squared slopes, plus
//! the next. That is as much as a shift of 0.01 pixels gives.
const float STILL_SLOPE_SHARE = 1e-4f;
const float LEAST_STIRRING = 1e-4f;
//! Skipping pays only if a smaller share of the blocks is moving.
const float MOST_MOVING = 0.7f;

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
