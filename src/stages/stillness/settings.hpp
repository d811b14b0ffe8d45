// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_STILLNESS_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_STILLNESS_SETTINGS_HPP

// Stillness: blocks that finer work would not improve. The slowest kernels pass over them.

#include "../../maps/planes.hpp"

namespace cv {
namespace bioflow {

// A block has BLOCK_SIDE pixels a side, and is moving if one of the 3x3 blocks around it stirs. A still block
// keeps the flow that it has, since only the pooling can tell noise from faint motion.

//! A block stirs if its flow so far is faster, in pixels of its level.
const float FASTEST_STILL_FLOW = 0.5f;
//! A block repeats if the difference of the frames varies by less than this share of one plus its squared
//! slopes: a shift of 0.01 pixels. It is put at rest if those around it repeat too.
const float REPEATING_SHARE = 1e-4f;
//! Any other stirs if that is exceeded by what Weber's law discounts, plus this: either by the difference, or
//! by the one that its flow so far would make. That holds at half the frames' size. An octave further down,
//! a slow motion makes a quarter of the variance, and so the kernel's tolerance is a quarter.
const float LEAST_STIRRING = 0.1f;
//! What the evidence says of a block. That of any other is 0.
const float STIRS = 1.f;
const float REPEATS = -1.f;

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
