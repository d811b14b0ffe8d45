// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_AGREEMENT_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_AGREEMENT_SHARED_HPP

// Agreement: how far each match of the search can be believed. The kernels' parts are the directions of time.

#include "../../cpu/stripes.hpp"
#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The squared distance by which the nearest of the four seeds around a position misses the way back.
inline Vec missOfReturn(Maps opposite, Position p, Vec u, Vec v)
{
    Vec miss = FLT_MAX;
    for (int row = 0; row < 2; row++)
    {
        Vec backU[4], backV[4];
        readTaps(rowOf(opposite, SEED_U, 0), rowIndex(p, row, opposite) + p.x, backU);
        readTaps(rowOf(opposite, SEED_V, 0), rowIndex(p, row, opposite) + p.x, backV);
        for (int i = 0; i < 2; i++)
            miss = vmin(miss, norm2(u + backU[i], v + backV[i]));
    }
    return miss;
}

//! Each seed's u, or UNCONFIRMED unless it lies inside the level and a seed there leads back.
KERNEL void agreementConfirm(Maps seeds, int width, int height, Agreement s, Maps confirmed)
{
    const Maps opposite = sliceOf(seeds, (1 - seeds.part) * SEED_MAPS, SEED_MAPS);
    seeds = ownPart(seeds, SEED_MAPS);
    confirmed = ownPart(confirmed, 1);
    const int first = s.spacing / 2;
    const float middle = (float)first, spacing = (float)s.spacing, right = (float)(width - 1),
                bottom = (float)(height - 1);
    FOR_PIXELS(confirmed)
    {
        const Vec u = at(seeds, SEED_U, x, y), v = at(seeds, SEED_V, x, y);
        const Vec px = vmin(vfma(columns(x), spacing, middle), right) + u,
                  py = v + (float)min(y * s.spacing + first, height - 1);
        const Vec miss =
            missOfReturn(opposite, locate((px - middle) / spacing, (py - middle) / spacing, seeds), u, v);
        // A match on the border may only be the nearest to one that has left the frame.
        const Mask inside = vmin(vmin(px, right - px), vmin(py, bottom - py)) >= 0.5f;
        const Vec most =
            vfma(norm2(u, v), s.relativeTolerance * s.relativeTolerance, s.tolerance * s.tolerance);
        put(confirmed, 0, x, y, where(inside & (miss < most), u, UNCONFIRMED));
    }
}

inline Vec agreeingNeighbours(Maps seeds, Maps confirmed, int x, int y, float likeness)
{
    const Vec u = at(seeds, SEED_U, x, y), v = at(seeds, SEED_V, x, y);
    Vec counts[2 * AGREEMENT_RADIUS + 1], count = 0.f;
    cleared(counts, 2 * AGREEMENT_RADIUS + 1);
    for (int row = max(y - AGREEMENT_RADIUS, 0); row <= min(y + AGREEMENT_RADIUS, seeds.height - 1); row++)
        for (int dx = -AGREEMENT_RADIUS; dx <= AGREEMENT_RADIUS; dx++)
        {
            const Vec apart = norm2(at(confirmed, 0, x + dx, row) - u, at(seeds, SEED_V, x + dx, row) - v);
            counts[AGREEMENT_RADIUS + dx] += masked(apart < likeness * likeness, 1.f);
        }
    for (int dx = -AGREEMENT_RADIUS; dx <= AGREEMENT_RADIUS; dx++)
        count += masked(within(x + dx, seeds.width), counts[AGREEMENT_RADIUS + dx]);
    return count;
}

KERNEL void agreementVotes(Maps seeds, Maps confirmed, Agreement s, Maps votes)
{
    seeds = ownPart(seeds, SEED_MAPS);
    confirmed = ownPart(confirmed, 1);
    votes = ownPart(votes, VOTE_MAPS);
    FOR_PIXELS(votes)
    {
        const Vec u = at(seeds, SEED_U, x, y), v = at(seeds, SEED_V, x, y),
                  support = at(seeds, SEED_SUPPORT, x, y), energy = at(seeds, SEED_ENERGY, x, y),
                  matched = at(seeds, SEED_MATCHED_ENERGY, x, y),
                  cost = at(seeds, SEED_COST, x, y) + COST_FLOOR, peak = at(seeds, SEED_PEAK, x, y),
                  neighbours = vmax(agreeingNeighbours(seeds, confirmed, x, y, s.likeness), 1.f);
        const Vec logPeak = vlog(peak + 1.f), sharpness = vlog(at(seeds, SEED_SHARPNESS, x, y) + COST_FLOOR);
        Vec odds = vfma(sharpness, s.perSharpness, vfma(vlog(energy + 1.f), s.perEnergy, s.bias));
        odds = vfma(vlog(neighbours), s.perNeighbours,
                    vfma(logPeak, s.perPeak, vfma(vlog(cost), s.perCost, odds)));
        const Vec change = fabs(u - at(seeds, SEED_PRIOR_U, x, y)) + fabs(v - at(seeds, SEED_PRIOR_V, x, y)),
                  surprise = vlog(change + 0.5f) * support / (support + s.halfTrust),
                  belief = 1.f / (vexp(0.f - vfma(surprise, s.perSurprise, odds)) + 1.f);
        const Mask counts = at(confirmed, 0, x, y) < UNCONFIRMED;
        const Vec weight = masked(counts, vmax(belief - s.leastWeight, 0.f)),
                  suspicion = (fabs(u) + fabs(v)) * s.halfTrust / ((support + s.halfTrust) * s.suspectSpeed);
        const Vec distinct = neighbours * peak / (cost * CLEAR_NEIGHBOURS * (suspicion + 1.f)),
                  steep = (distinct * distinct) * (distinct * distinct), clarity = steep / (steep + 1.f);
        put(votes, VOTE_WEIGHT, x, y, weight);
        put(votes, VOTE_CHANGE, x, y,
            weight * (matched - energy) / vfma(matched + energy, 0.5f, LEAST_ENERGY));
        put(votes, VOTE_CLARITY, x, y, masked(counts, clarity * clarity));
        put(votes, VOTE_RIVAL, x, y,
            masked(counts, vmax(vfma(logPeak - sharpness, s.perRoundness, odds + s.rivalBias), 0.f)));
    }
}

#ifdef __cplusplus
inline void agreement(Stripes& stripes, const Planes& seeds, Size level, const Agreement& s,
                      const Planes& votes)
{
    const int directions = votes.count() / VOTE_MAPS;
    const Planes& confirmed = stripes.spare(seeds.size(), directions);
    stripes.forPixels(seeds.size(), directions, 100, Stripes::EVEN, agreementConfirm, seeds, level.width,
                      level.height, s, confirmed);
    stripes.forPixels(seeds.size(), directions, 300, Stripes::EVEN, agreementVotes, seeds, confirmed, s,
                      votes);
}
#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
