// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_AGREEMENT_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_AGREEMENT_SETTINGS_HPP

// Agreement: how far each match of the search can be believed.

namespace cv {
namespace bioflow {

//! Stands for the velocity of a seed that the opposite direction does not confirm.
const float UNCONFIRMED = 1e9f;
//! Agreeing neighbours at which a match whose peak equals its cost begins to be clear.
const float CLEAR_NEIGHBOURS = 20.f;
const int AGREEMENT_RADIUS = 2;

//! The pooled maps come first.
enum VoteMap
{
    VOTE_WEIGHT,
    VOTE_CHANGE,  //!< the weight times the change of contrast between the frames
    VOTE_CLARITY, //!< near 0 for the matches that chance gives
    VOTE_RIVAL,   //!< positive if the match may stand against its surround
    VOTE_MAPS,
    POOLED_VOTES = VOTE_RIVAL
};

//! The weight of a match is a logistic function of the logarithms of its features.
struct Agreement
{
    int spacing;
    float tolerance, relativeTolerance; //!< of the way back: pixels, and a share of the speed
    float likeness;                     //!< neighbours with a velocity this close agree
    float bias, perNeighbours, perPeak, perCost, perSharpness, perEnergy, perSurprise;
    float halfTrust;
    float leastWeight;
    float rivalBias, perRoundness; //!< a rival has no surprise, but needs structure in both directions
    float suspectSpeed;            //!< halves the distinctness of a match that no coarser level supports
};

} // namespace bioflow
} // namespace cv

#endif
