// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_COMPETITION_SHARED_CHOICE_HPP
#define OPENCV_BIOFLOW_STAGES_COMPETITION_SHARED_CHOICE_HPP

// The features of a candidate velocity, and the choice among the candidates.

#include "../doubt/shared_features.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! What is known of a candidate before the next frame is looked at.
enum CandidateValue
{
    VALUE_U,
    VALUE_V,
    VALUE_VOTES,
    VALUE_SEED_SUPPORT = VALUE_VOTES + VOTE_KINDS,
    VALUE_PROBE_SUPPORT,
    VALUE_DX, //!< with the next, leads to the neighbour that offers it
    VALUE_DY,
    CANDIDATE_VALUES
};

inline void describeOffer(const Vec* values, Vec ownU, Vec ownV, bool isRival, Vec* features)
{
    const Vec dx = values[VALUE_DX], dy = values[VALUE_DY], awayU = values[VALUE_U] - ownU,
              awayV = values[VALUE_V] - ownV, away = norm2(awayU, awayV), reach = norm2(dx, dy);
    for (int kind = 0; kind < VOTE_KINDS; kind++)
        features[CANDIDATE_VOTES + kind] = symptomLevel(values[VALUE_VOTES + kind]);
    features[CANDIDATE_SEED_SUPPORT] = symptomLevel(values[VALUE_SEED_SUPPORT]);
    features[CANDIDATE_PROBE_SUPPORT] = symptomLevel(values[VALUE_PROBE_SUPPORT]);
    features[CANDIDATE_SPEED] = farness(norm2(values[VALUE_U], values[VALUE_V]));
    features[CANDIDATE_IS_RIVAL] = isRival ? 1.f : 0.f;
    features[CANDIDATE_DISTANCE] = farness(away);
    features[CANDIDATE_SOURCE_DISTANCE] = farness(reach);
    features[CANDIDATE_SOURCE_SIDE] = vfma(awayU, dx, awayV * dy) * roughInverseSqrt(vfma(away, reach, 1.f));
}

//! From the claim where candidate i lands. Candidate 0 is the pixel's own velocity.
inline void describeClaim(IntVec claim, Mask inside, const Vec* u, const Vec* v, int i, Vec* features)
{
    features[CANDIDATE_CLAIM] = symptomLevel(claimMismatch(claim));
    features[CANDIDATE_CLAIM_DISTANCE] = claimFarness(claim, u[i], v[i]);
    features[CANDIDATE_CLAIM_TO_OWN] = claimFarness(claim, u[0], v[0]);
    features[CANDIDATE_OUTSIDE] = unless(inside, 1.f);
}

//! Puts the candidate with the least expected error first, if the scores are the logarithms of chances.
inline void choose(const Vec* scores, int count, Vec* u, Vec* v)
{
    Vec highest = scores[0], chances[MOST_CANDIDATES], risks[MOST_CANDIDATES] = {0.f};
    for (int i = 1; i < count; i++)
        highest = vmax(highest, scores[i]);
    for (int i = 0; i < count; i++)
    {
        chances[i] = vexp(scores[i] - highest);
        risks[i] = 0.f;
        for (int j = 0; j < i; j++)
        {
            const Vec distance = sqrt(norm2(u[i] - u[j], v[i] - v[j]));
            risks[i] = vfma(distance, chances[j], risks[i]);
            risks[j] = vfma(distance, chances[i], risks[j]);
        }
    }
    for (int i = 1; i < count; i++)
    {
        const Mask wins = risks[i] < risks[0];
        risks[0] = where(wins, risks[i], risks[0]);
        u[0] = where(wins, u[i], u[0]);
        v[0] = where(wins, v[i], v[0]);
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
