// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_UNCERTAINTY_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_UNCERTAINTY_SETTINGS_HPP

// The uncertainty and the occlusion: what the pooling's last network makes of the flow in both directions.

#include "../pooling/settings.hpp"

namespace cv {
namespace bioflow {

//! Distances are in pixels of the level.
enum ClueMap
{
    CLUE_RETURN,    //!< by how much the flow that was measured backwards misses the way back
    CLUE_RESIDUAL,  //!< the slopes that the flow leaves unexplained
    CLUE_STEEPNESS, //!< of the flow
    CLUE_CONTRAST,
    CLUE_RIVAL_RETURN, //!< CLUE_RETURN for the pixel that the flow leads to, and its way back
    SHARP_CLUES,
    CLUE_CORNER = SHARP_CLUES, //!< the contrast in its weakest direction
    CLUE_COVERAGE,             //!< how many pixels the backward flow brings here
    WIDE_CLUES,
    CLUE_LIGHT = WIDE_CLUES, //!< the difference of light that the flow leaves
    CLUE_RIVAL_LIGHT,
    CLUE_CONVERGENCE,
    CLUE_MAPS
};

const float LONGEST_RETURN = 20.f;
//! The corner takes the slopes at the pixel, and at this distance along both axes.
const int CORNER_REACH = 2;
//! The network sees the logarithm of each clue plus this.
const float LEAST_CLUE = 0.002f;

/** A pattern that repeats fits several motions. A square of the reference frame repeats if a shift matches it
much better than half of that shift does. Its repetition is the least such ratio of squared differences.
*/
const int REPETITION_OCTAVES = 3;
//! The side of the square and the longest shift, in pixels of each level. Every second row counts.
const int REPETITION_SIDE = 16;
const int REPETITION_REACH = 8;
//! From one square to the next, in pixels of the frames.
const int REPETITION_SPACING = 64;
//! Is added to both sums, so that noise and blank squares give about 1.
const float LEAST_DIFFERENCE = 64.f;

//! The first column or row of the square that has this index among so many.
static inline int repetitionStart(int index, int squares, int size)
{
    const int margin = size >= REPETITION_SIDE + 2 * REPETITION_REACH ? REPETITION_REACH : 0,
              last = size - REPETITION_SIDE - margin,
              centred = (2 * index + 1) * size / (2 * squares) - REPETITION_SIDE / 2;
    return centred < margin || last < 0 ? margin : centred < last ? centred : last;
}

//! The OutcomeMap maps from OUTCOME_OWN on.
const int POOLING_FINDINGS = OUTCOME_MAPS - OUTCOME_OWN;

//! So one network serves all presets.
enum ModelFeature
{
    MODEL_FINEST_SCALE,
    MODEL_COMPETES_IN_FULL,
    MODEL_POOLS,
    MODEL_FEATURES
};

//! The network's inputs. The clues come as they are, and then pooled over three distances.
enum UncertaintyFeature
{
    UNCERTAINTY_SHARP = MODEL_FEATURES,
    UNCERTAINTY_NARROW = UNCERTAINTY_SHARP + SHARP_CLUES,
    UNCERTAINTY_WIDE = UNCERTAINTY_NARROW + CLUE_MAPS,
    UNCERTAINTY_REPETITION = UNCERTAINTY_WIDE + 2 * WIDE_CLUES,
    UNCERTAINTY_FINDINGS = UNCERTAINTY_REPETITION + REPETITION_OCTAVES,
    UNCERTAINTY_SPEED = UNCERTAINTY_FINDINGS + POOLING_FINDINGS,
    UNCERTAINTY_OUTSIDE,
    UNCERTAINTY_PRESENCE,
    UNCERTAINTY_FEATURES
};

enum UncertaintyMap
{
    UNCERTAINTY_ERROR,  //!< about the median of the endpoint error, in pixels of the frames
    UNCERTAINTY_HIDDEN, //!< above 0 where the next frame hides the pixel
    UNCERTAINTY_MAPS
};

//! The least value of UNCERTAINTY_HIDDEN for a pixel that leaves the frame.
const float HIDDEN_OUTSIDE = 3.f;
//! Of the logarithm of the error, which keeps it finite whatever the weights.
const float LARGEST_LOG_ERROR = 9.f;

#ifdef __cplusplus

struct UncertaintyInput
{
    Planes flow, clues, narrow;
    Planes wide; //!< the WIDE_CLUES maps of two pools
    Planes repetition;
    Planes findings; //!< of the pooling; empty if they are 0
    Planes presence; //!< empty if it is 1
    Vec3f model;     //!< the ModelFeature values
};

#endif

} // namespace bioflow
} // namespace cv

#endif
