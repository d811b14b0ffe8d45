// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_COMPETITION_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_COMPETITION_SETTINGS_HPP

// The competition: a doubted pixel collects candidate velocities, and a network chooses among them.

namespace cv {
namespace bioflow {

const int NEIGHBOURS = 40;
//! The own flow, then those of the neighbours, then those of the matches nearby.
const int NEIGHBOUR_CANDIDATES = 2;
const int MATCH_CANDIDATES = 2;
const int MOST_CANDIDATES = 1 + NEIGHBOUR_CANDIDATES + MATCH_CANDIDATES;
//! Four seeds of the search, and four probes.
const int NEAR_MATCHES = 8;

//! A neighbour's priority is its vote by likeness, plus this share of its vote by reliability.
const float UNLIKE_PRIORITY = 0.02f;
//! The index of a neighbour replaces these bits of its priority, so that one maximum finds both.
const int NEIGHBOUR_BITS = 63;
//! What a neighbour's candidate needs, as a share of all votes by likeness; and the support that a match
//! needs.
const float LEAST_PRIORITY = 0.02f;
const float LEAST_SUPPORT = 0.05f;
//! Added to Competition::jump in quadrature, for each pixel of speed.
const float RELATIVE_JUMP = 0.04f;

//! A patch is five rows of four pixels, which start in turn two pixels and one pixel to the left.
const int PATCH_ROWS = 5;
const int PATCH_COLUMNS = 4;
//! One byte's difference counts up to this, so that the sums fit 16 bits.
const int PATCH_CEILING = 100;
//! A pixel of the patch weighs PATCH_WEIGHT, less one for each 2^PATCH_SHIFT of its colour's distance.
const int PATCH_WEIGHT = 15;
const int PATCH_SHIFT = 2;

//! The costs of a patch: for each window, of the light, the colour and the band.
enum PatchWindow
{
    WINDOW_INNER, //!< 3x3
    WINDOW_WHOLE,
    WINDOW_ALIKE, //!< the whole, weighted by likeness to the centre
    PATCH_WINDOWS
};

enum VoteKind
{
    BY_RELIABILITY,
    BY_LIKENESS, //!< also by the likeness of the neighbour's colour
    VOTE_KINDS
};

enum CandidateFeature
{
    CANDIDATE_COSTS, //!< all but the shares and the signs are logarithms
    CANDIDATE_VOTES = CANDIDATE_COSTS + 3 * PATCH_WINDOWS,
    CANDIDATE_SEED_SUPPORT = CANDIDATE_VOTES + VOTE_KINDS,
    CANDIDATE_PROBE_SUPPORT,
    CANDIDATE_CLAIM,          //!< the mismatch of the best pixel that lands in the same place
    CANDIDATE_CLAIM_DISTANCE, //!< from that pixel's flow to the candidate
    CANDIDATE_CLAIM_TO_OWN,
    CANDIDATE_OUTSIDE,
    CANDIDATE_SPEED,
    // The own flow has none of these:
    CANDIDATE_IS_RIVAL,
    CANDIDATE_DISTANCE, //!< from the own flow
    CANDIDATE_SOURCE_DISTANCE,
    CANDIDATE_SOURCE_SIDE, //!< 1 if the neighbour that offers it moves away, and -1 if it approaches
    CANDIDATE_FEATURES
};

//! The network's first inputs describe the pixel, and the others one candidate.
enum PixelFeature
{
    PIXEL_OWN,
    PIXEL_DOUBT = PIXEL_OWN + CANDIDATE_IS_RIVAL,
    PIXEL_VOTES,
    PIXEL_TEXTURE = PIXEL_VOTES + VOTE_KINDS,
    PIXEL_STEEPNESS,
    PIXEL_SLOPE,
    PIXEL_FEATURES
};
const int CHOICE_FEATURES = (int)PIXEL_FEATURES + (int)CANDIDATE_FEATURES;

//! For training: the PixelFeature maps, and then these for each candidate of a pixel that has several.
enum RecordMap
{
    RECORD_ACTIVE,
    RECORD_U,
    RECORD_V,
    RECORD_FEATURES,
    RECORD_MAPS = RECORD_FEATURES + CANDIDATE_FEATURES
};

struct Competition
{
    int dx[NEIGHBOURS], dy[NEIGHBOURS]; //!< dy is a multiple of Arena::rowStep
    float nearness[NEIGHBOURS];
    float leastDoubt; //!< a surer pixel is left alone
    float jump;       //!< closer velocities are one candidate
    float margin;     //!< added to the own flow's score
};

} // namespace bioflow
} // namespace cv

#endif
