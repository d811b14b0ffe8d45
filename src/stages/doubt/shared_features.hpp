// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOUBT_SHARED_FEATURES_HPP
#define OPENCV_BIOFLOW_STAGES_DOUBT_SHARED_FEATURES_HPP

// What the doubt and the competition know of the place to which a velocity leads.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! A feature that grows with the logarithm of a squared distance.
inline Vec farness(Vec squared)
{
    return octaves(squared + 0.25f);
}

//! The same for a value from 0 to about 1.
inline Vec symptomLevel(Vec symptom)
{
    return octaves(symptom + 0.01f);
}

//! Of two colours at this distance.
inline Vec likenessAt(IntVec distance)
{
    const Vec root = vmax(vfma(toFloat(distance), -1 / LIKENESS_RANGE, 1.f), 0.f), square = root * root;
    return vfma(square, square, LEAST_COLOUR_LIKENESS);
}

//! A place in the next frame, held within it.
struct Landing
{
    Vec x, y;
    Mask inside;
    IntVec column, row, phase; //!< of the nearest half pixel
};

inline Landing landingAt(Vec px, Vec py, int width, int height)
{
    const Vec x = vclamp(px, 0.f, (float)(width - 1)), y = vclamp(py, 0.f, (float)(height - 1));
    const Mask inside = vmax(fabs(px - x), fabs(py - y)) <= 0.5f;
    const IntVec across = nearest(x + x), down = nearest(y + y);
    const Landing landing = {x, y, inside, across >> 1, down >> 1, (across & 1) | (down & 1) << 1};
    return landing;
}

inline IntVec claimIndex(Landing landing, int stride)
{
    return (nearest(landing.y) >> 1) * stride + (nearest(landing.x) >> 1);
}

//! The low 24 bits of a claim.
inline IntVec claimedFlow(Vec u, Vec v)
{
    return (nearest(u * CLAIM_STEPS) & 0xFFF) | (nearest(v * CLAIM_STEPS) & 0xFFF) << 12;
}

inline IntVec claimOf(Vec u, Vec v, Vec mismatch)
{
    return claimedFlow(u, v) | toInt(vmin(mismatch, 0.999f) * CLAIM_LEVELS) << 24;
}

inline Vec claimMismatch(IntVec claim)
{
    return toFloat(claim >> 24) * (1 / CLAIM_LEVELS);
}

//! Of the claim's flow from this one. Where nothing lands, the two count as equal.
inline Vec claimFarness(IntVec claim, Vec u, Vec v)
{
    const IntVec flow = claimedFlow(u, v), du = ((claim - flow) << 20) >> 20,
                 dv = (((claim >> 12) - (flow >> 12)) << 20) >> 20;
    return farness(
        masked(claim < NO_CLAIM, norm2(toFloat(du), toFloat(dv)) * (1 / (CLAIM_STEPS * CLAIM_STEPS))));
}

//! The seed to the left of a position, or above it.
inline IntVec seedBefore(Vec position, float step, int seeds)
{
    return toInt(vclamp(vfma(position + 0.5f, step, -0.5f), 0.f, (float)(seeds - 1)));
}

//! The four seeds of the search around a pixel, and then the four probes.
struct NearMatches
{
    Vec u[NEAR_MATCHES], v[NEAR_MATCHES], support[NEAR_MATCHES];
};

//! The doubt's features of a pixel's velocity, from the claim where it lands and from the matches around it.
inline void describeVelocity(Vec u, Vec v, Vec mismatch, Mask inside, IntVec claim,
                             const NearMatches* matches, Vec* features)
{
    features[DOUBT_OUTSIDE] = unless(inside, 1.f);
    features[DOUBT_CLAIM] = symptomLevel(vmax(mismatch - claimMismatch(claim), 0.f));
    features[DOUBT_CLAIM_DISTANCE] = masked(inside, claimFarness(claim, u, v));
    features[DOUBT_SPEED] = farness(norm2(u, v));
    const Vec* support = matches->support;
    Vec least = FLT_MAX, agreement = 0.f, dissent = 0.f;
    for (int i = 0; i < 4; i++)
    {
        const Vec distance = norm2(matches->u[i] - u, matches->v[i] - v);
        least = vmin(least, distance);
        agreement += masked(distance < 1.f, support[i]);
        dissent += unless(distance < 1.f, support[i]);
    }
    features[DOUBT_SEED_DISTANCE] = farness(least);
    features[DOUBT_SEED_AGREEMENT] = symptomLevel(agreement);
    features[DOUBT_SEED_DISSENT] = symptomLevel(dissent);
    features[DOUBT_PROBES] = symptomLevel((support[4] + support[5]) + (support[6] + support[7]));
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
