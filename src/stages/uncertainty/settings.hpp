// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_UNCERTAINTY_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_UNCERTAINTY_SETTINGS_HPP

// The uncertainty and the occlusion: what two small networks make of the flow in both directions.

#include "../../maps/planes.hpp"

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
//! The networks see the logarithm of each clue plus this.
const float LEAST_CLUE = 0.002f;

//! The networks' inputs: the first clues as they are, and then pooled over three distances.
enum UncertaintyFeature
{
    UNCERTAINTY_SHARP,
    UNCERTAINTY_NARROW = UNCERTAINTY_SHARP + SHARP_CLUES,
    UNCERTAINTY_WIDE = UNCERTAINTY_NARROW + CLUE_MAPS,
    UNCERTAINTY_SPEED = UNCERTAINTY_WIDE + 2 * WIDE_CLUES,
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

struct ClueInput
{
    Planes reference, warped; //!< warped is the next frame, warped by the flow
    Planes flow, measured;    //!< forwards, and as it was measured backwards
    Planes coverage;
};

struct UncertaintyInput
{
    Planes flow, clues, narrow;
    Planes wide;     //!< the WIDE_CLUES maps of two pools
    Planes presence; //!< empty if it is 1
};

#endif

} // namespace bioflow
} // namespace cv

#endif
