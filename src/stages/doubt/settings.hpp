// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOUBT_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_DOUBT_SETTINGS_HPP

// The doubt: a network's odds that the flow of a pixel is wrong.

#include "../stillness/settings.hpp"

namespace cv {
namespace bioflow {

//! From 0 to 1. These are pooled.
enum SymptomMap
{
    SYMPTOM_MISMATCH, //!< of the colours and the band
    SYMPTOM_BAND,
    SYMPTOM_STEEPNESS, //!< of the flow
    SYMPTOM_TEXTURE,
    SYMPTOM_MAPS
};

//! Differences of bytes count up to these.
const float COLOUR_CEILING = 48.f;
const float BAND_CEILING = 96.f;
//! The mismatch of a pixel that leaves the frame. No other pixel has exactly this one.
const float OUTSIDE_MISMATCH = 0.7501f;
//! The wide features average the pooled symptoms this many pixels away.
const int WIDE_REACH = 5;
//! The flow's slopes are measured over this distance.
const int SLOPE_REACH = 6;

//! The logarithm of the odds in a still block.
const float STILL_DOUBT = -8.f;

enum DoubtFeature
{
    DOUBT_OWN_MISMATCH,
    DOUBT_POOLED,
    DOUBT_WIDE_MISMATCH = DOUBT_POOLED + SYMPTOM_MAPS,
    DOUBT_WIDE_STEEPNESS,
    DOUBT_WIDE_TEXTURE,
    DOUBT_OUTSIDE,
    DOUBT_CLAIM, //!< how much better the best pixel that lands in the same place matches
    DOUBT_CLAIM_DISTANCE,
    DOUBT_BACKWARD_DISTANCE, //!< by which the backward search misses the way back
    DOUBT_SEED_DISTANCE,
    DOUBT_SEED_AGREEMENT,
    DOUBT_SEED_DISSENT,
    DOUBT_PROBES,
    DOUBT_SLOPE,
    DOUBT_DIVERGENCE,
    DOUBT_SPEED,
    DOUBT_FEATURES
};

//! What a pixel offers to the competition of others. A pair is two 16-bit integers in the place of one float.
enum OfferMap
{
    OFFER_DOUBT,   //!< the logarithm of the odds
    OFFER_FLOW,    //!< a pair, in steps
    OFFER_SLOPE_X, //!< a pair, in 32768ths
    OFFER_SLOPE_Y,
    OFFER_COLOUR, //!< with the pixel's reliability in place of the band
    OFFER_MAPS
};

//! The next frame is divided into squares of two pixels a side. Each keeps the least claim of the pixels that
//! land in it: their mismatch in 7 bits, over v and u in 12 bits each, which wrap around.
const float CLAIM_LEVELS = 127.f;
const float CLAIM_STEPS = 4.f;
const int NO_CLAIM = 0x7FFFFFFF;

//! How the maps of the doubt, the probes and the competition lie on one level.
struct Arena
{
    //! 1 or 2. With 2, only every second row has symptoms and offers, and competes.
    int rowStep;
    float growthX, growthY; //!< from the seeds' level to this one
    float stepX, stepY;     //!< seeds per pixel of this level
    float steps;            //!< integer steps per pixel of velocity; a power of two
};

#ifdef __cplusplus

//! What the kernels of one round read. Each needs only the maps that come before its own.
struct PairEvidence
{
    Arena arena;
    Planes reference, next; //!< the colours
    Planes flow;
    Planes seeds, votes; //!< of the search; the seeds in both directions
    StillBlocks still;
    Planes symptoms, pooled, claims, probes, offers;
};

#endif

} // namespace bioflow
} // namespace cv

#endif
