// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_POOLING_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_POOLING_SETTINGS_HPP

// Learned adaptive pooling: the motion that the dominant motion's verdicts have taken for noise.
//
// Its finest cells are the dominant motion's blocks, and it has the same pixels. Between its kernels, motions
// are relative to the dominant motion. The prior is the flow that the verdicts would give.
// training/pooling_network.py is the same computation in PyTorch, and must change with this one.

#include "../dominant_motion/settings.hpp"
#include "../outline/settings.hpp"

namespace cv {
namespace bioflow {

const int POOLING_LEVELS = 5;

//! The second moments of the slopes and of the residual t.
enum MomentMap
{
    MOMENT_XX,
    MOMENT_XY,
    MOMENT_YY,
    MOMENT_XT,
    MOMENT_YT,
    MOMENT_TT,
    MOMENT_MAPS
};

//! Of the finest level. Fine texture that is lost at the blocks' resolution can make the own flow exact.
enum DetailMap
{
    DETAIL_TEXTURE, //!< the variance of the slopes
    DETAIL_TT,      //!< that of the own residual
    DETAIL_MAPS
};

//! What is known of each block. The first maps are the MomentMap covariances of its pixels, for the residual
//! of the dominant motion. "Past" is the same for the previous frame, if that motion had been steady. The
//! networks see only how far the past confirms a motion, so a repeated frame or a turn is like no past.
enum CellMap
{
    CELL_SLOPE_X = MOMENT_MAPS, //!< this and the next seven are means
    CELL_SLOPE_Y,
    CELL_RESIDUAL,
    CELL_PAST_RESIDUAL,
    CELL_OWN_RESIDUAL,
    CELL_OWN_U,
    CELL_OWN_V,
    CELL_LIGHT,
    CELL_PAST_XT,
    CELL_PAST_YT,
    CELL_PAST_TT,
    CELL_OWN_TT,
    CELL_DOMINANT_U,
    CELL_DOMINANT_V,
    CELL_BLEND_U,
    CELL_BLEND_V,
    CELL_COARSE_DISTANCE, //!< from the coarse flow to the dominant motion, squared
    CELL_NOISE,
    CELL_DETAIL, //!< the DetailMap maps
    CELL_DETAIL_TT,
    CELL_PAST_SEEN,
    // The trust network takes these as they are:
    CELL_SEEN, //!< 0 where the block leaves the frame or is missing

    CELL_OWN_SHARE,
    CELL_PRESENCE,
    CELL_RELIABILITY,
    CELL_TRUST,
    CELL_RELATED,
    CELL_BANDED,
    CELL_COARSENESS, //!< 0 for pixels of half the frames' size, and 1 for a quarter
    CELL_MAPS
};
//! The maps from CELL_SLOPE_X on that are also averaged over a surround.
const int SURROUND_MAPS = CELL_LIGHT - CELL_SLOPE_X;

//! What is averaged down the pyramid. The trust network weights the moments and the own flow, and writes the
//! memory.
enum PoolMap
{
    POOL_FINE = 0,                         //!< the moments within blocks
    POOL_COARSE = POOL_FINE + MOMENT_MAPS, //!< those of the blocks' means, less their surround
    POOL_PAST = POOL_COARSE + MOMENT_MAPS, //!< both kinds
    POOL_OWN_U = POOL_PAST + MOMENT_MAPS,
    POOL_OWN_V,
    POOL_OWN_WEIGHT,
    POOL_PRIOR_U,
    POOL_PRIOR_V,
    POOL_MEMORY,
    POOL_MAPS = POOL_MEMORY + 5
};

//! What each level hands to the next finer one.
enum BeliefMap
{
    BELIEF_U,
    BELIEF_V,
    BELIEF_MEMORY,
    BELIEF_MAPS = BELIEF_MEMORY + 13
};

//! The finest level estimates so many quantiles of the error.
const int ERROR_QUANTILES = 4;

//! What the finest level gives: the first three BlendMap maps, and then what the uncertainty reads.
enum OutcomeMap
{
    OUTCOME_U,
    OUTCOME_V,
    OUTCOME_OWN,
    OUTCOME_DOUBTED_MOTION, //!< what the blend holds and the flow does not get; this and the rest are
                            //!< logarithms
    OUTCOME_ERRORS,
    OUTCOME_MAPS = OUTCOME_ERRORS + ERROR_QUANTILES
};

//! The flow needs only these first maps. They keep the prior in a scene without a dominant motion, and where
//! the coarser level lies nearer to the prior than this. So the finest network can pass over most of a still
//! scene.
const int REVISION_MAPS = OUTCOME_DOUBTED_MOTION;
const float LEAST_COARSE_CORRECTION = 0.01f;
//! They also begin to keep it where a cell's own moments speak against the blend by so much, in the measure
//! of explainedBy(). The coarsest levels can spread an object's motion over a clean ground.
const float CONTRADICTION = 0.45f;

const int TRUST_CLUES = 19;
const int TRUST_INPUTS = TRUST_CLUES + CELL_MAPS - CELL_SEEN;
enum TrustOutput
{
    TRUST_FINE,
    TRUST_COARSE,
    TRUST_OWN,
    TRUST_MEMORY,
    TRUST_OUTPUTS = TRUST_MEMORY + POOL_MAPS - POOL_MEMORY
};

const int BLEND_CLUES = 21;
const int BLEND_INPUTS = BLEND_CLUES + POOL_MAPS - POOL_MEMORY + BELIEF_MAPS - BELIEF_MEMORY;
//! The first three are the scores of the motions that a cell blends. That of the dominant motion is 0.
enum BlendOutput
{
    SCORE_SOLVED,
    SCORE_OWN,
    SCORE_PARENT,
    SCORE_MEMORY,
    BLEND_OUTPUTS = SCORE_MEMORY + BELIEF_MAPS - BELIEF_MEMORY,
    // The finest level has these in place of the memory:
    SCORE_GAIN = SCORE_MEMORY, //!< of the change from the prior to the blend
    SCORE_ERRORS,
    FINEST_OUTPUTS = SCORE_ERRORS + ERROR_QUANTILES
};

//! A block begins to count where this share of the pixels around its centre is present.
const float LEAST_SEEN = 0.9f;
//! These keep logarithms and ratios finite: of squared light, of weighted moments, and of squared motions.
const float LEAST_SQUARE = 0.01f;
const float LEAST_MOMENT = 1e-4f;
const float LEAST_MOTION = 1e-4f;
//! The networks see logarithms times this.
const float LOG_SCALE = 0.25f;
//! Of a score before its exponential is taken.
const float LARGEST_SCORE = 8.f;
//! This share of the texture holds the motion along an edge at that of the coarser level.
const float POOLING_RIDGE = 0.02f;
//! The moments say nothing of a faster motion, so each candidate is cut to this length.
const float LONGEST_CORRECTION = 2.f;
//! A prior that is faster than this fades out, and counts as 0 from twice this speed. So a fast object does
//! not spread its motion.
const float SLOW_PRIOR = 1.f;
//! A shorter correction is dropped, so that rest stays exact. It counts in full from twice this length.
const float SHORTEST_CORRECTION = 0.0125f;
//! Only the share that a block gave to the dominant motion is corrected, and only where the frames are
//! related. That fades out from where its prior is this far from a blend of that motion and its own, as when
//! it follows its outline.
const float OTHER_MOTION = 0.15f;
//! Noise in the slopes makes a measured motion too slow, so the gain may exceed 1.
const float LARGEST_CORRECTION_GAIN = 1.5f;
//! A share of the residual that a motion explains is seen in proportion below this, and by its root above.
const float EXPLAINED_KNEE = 0.002f;

static inline float coarsenessOf(BlockGrid grid)
{
    return grid.pixel > 2.f ? 1.f : 0.f;
}

#ifdef __cplusplus

struct PoolingInput
{
    Planes blocks, blend;            //!< the BlockMap and BlendMap maps
    Planes residuals, pastResiduals; //!< the ResidualMap maps; the second is empty for a pair
    Planes present;                  //!< at the blocks' size; empty if nothing is missing
    Planes detail; //!< at the blocks' size; empty if their pixels are those of the finest level
    Planes scene;
    BlockGrid grid;
};

#endif

} // namespace bioflow
} // namespace cv

#endif
