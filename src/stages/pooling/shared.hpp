// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_POOLING_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_POOLING_SHARED_HPP

// Learned adaptive pooling: the trust in each block, and each level's blend of motions.

#include "../../lanes/network.hpp"
#include "shared_evidence.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

#define CELL(map) at(cells, map, x, y)
#define LESS_SURROUND(map) (CELL(map) - at(surrounds, map - CELL_SLOPE_X, x, y))

inline Motion scaled(Motion a, Vec factor)
{
    const Motion motion = {a.u * factor, a.v * factor};
    return motion;
}
inline Motion limited(Motion a)
{
    return scaled(a, LONGEST_CORRECTION / vmax(sqrt(squaredSpeed(a)), LONGEST_CORRECTION));
}
inline Motion faded(Motion a)
{
    return scaled(a, 1.f - ramp(sqrt(squaredSpeed(a)), SLOW_PRIOR));
}
inline Vec scaledLog(Vec value, float least)
{
    return vlog(value + least) * LOG_SCALE;
}
inline Vec logSpeed(Motion a)
{
    return scaledLog(squaredSpeed(a), LEAST_MOTION);
}
inline Vec oddsOf(Vec score)
{
    return vexp(vclamp(score, -LARGEST_SCORE, LARGEST_SCORE));
}

// These two are relative to the dominant motion.
inline Motion ownOf(Maps cells, int x, int y)
{
    return minus(motionAt(cells, CELL_OWN_U, x, y), motionAt(cells, CELL_DOMINANT_U, x, y));
}
inline Motion priorOf(Maps cells, int x, int y)
{
    const Motion prior = {vfma(CELL(CELL_OWN_U), CELL(CELL_OWN_SHARE), CELL(CELL_BLEND_U)),
                          vfma(CELL(CELL_OWN_V), CELL(CELL_OWN_SHARE), CELL(CELL_BLEND_V))};
    return minus(prior, motionAt(cells, CELL_DOMINANT_U, x, y));
}

KERNEL void poolingTrust(Maps cells, Maps surrounds, Layers network, Maps pools)
{
    FOR_PIXELS(pools)
    {
        const Vec dx = LESS_SURROUND(CELL_SLOPE_X), dy = LESS_SURROUND(CELL_SLOPE_Y),
                  t = LESS_SURROUND(CELL_RESIDUAL), pastT = LESS_SURROUND(CELL_PAST_RESIDUAL),
                  ownT = LESS_SURROUND(CELL_OWN_RESIDUAL),
                  change = at(surrounds, CELL_RESIDUAL - CELL_SLOPE_X, x, y), noise = CELL(CELL_NOISE),
                  xt = CELL(MOMENT_XT), yt = CELL(MOMENT_YT), tt = CELL(MOMENT_TT),
                  texture = CELL(MOMENT_XX) + CELL(MOMENT_YY),
                  perPull = 1.f / ((texture + LEAST_SQUARE) * (tt + LEAST_SQUARE));
        const Vec coarse[MOMENT_MAPS] = {dx * dx, dx * dy, dy * dy, dx * t, dy * t, t * t},
                  pastCoarse[MOMENT_MAPS] = {dx * dx,    dx * dy,    dy * dy,
                                             dx * pastT, dy * pastT, pastT * pastT};
        const Motion own = ownOf(cells, x, y), prior = priorOf(cells, x, y),
                     rough = {LESS_SURROUND(CELL_OWN_U), LESS_SURROUND(CELL_OWN_V)};
        Vec inputs[TRUST_INPUTS] = {
            scaledLog(texture, LEAST_SQUARE),
            scaledLog(tt, LEAST_SQUARE),
            scaledLog(coarse[MOMENT_XX] + coarse[MOMENT_YY], LEAST_SQUARE),
            scaledLog(coarse[MOMENT_TT], LEAST_SQUARE),
            scaledLog(change * change, LEAST_SQUARE),
            scaledLog(noise, LEAST_SQUARE),
            scaledLog(CELL(CELL_OWN_TT), LEAST_SQUARE),
            scaledLog(ownT * ownT, LEAST_SQUARE),
            scaledLog(fabs(CELL(CELL_LIGHT)), 1.f),
            vmin(norm2(xt, yt) * perPull, 1.f),
            vclamp(vfma(xt, CELL(CELL_PAST_XT), yt * CELL(CELL_PAST_YT)) * perPull, 0.f, 1.f),
            logSpeed(own),
            logSpeed(prior),
            logSpeed(motionAt(cells, CELL_DOMINANT_U, x, y)),
            logSpeed(rough),
            logSpeed(minus(own, rough)),
            scaledLog(CELL(CELL_COARSE_DISTANCE), LEAST_MOTION),
            scaledLog(CELL(CELL_DETAIL), LEAST_SQUARE),
            scaledLog(CELL(CELL_DETAIL_TT), LEAST_SQUARE)};
        for (int map = CELL_SEEN; map < CELL_MAPS; map++)
            inputs[TRUST_CLUES + map - CELL_SEEN] = CELL(map);
        Vec outputs[TRUST_OUTPUTS];
        networkOutputs(network, inputs, TRUST_INPUTS, outputs, TRUST_OUTPUTS);
        const Vec fineOdds = oddsOf(outputs[TRUST_FINE]), coarseOdds = oddsOf(outputs[TRUST_COARSE]),
                  ownOdds = oddsOf(outputs[TRUST_OWN]),
                  precision = CELL(CELL_SEEN) / (tt + noise + LEAST_SQUARE),
                  pastPrecision =
                      CELL(CELL_PAST_SEEN) / (vmax(CELL(CELL_PAST_TT), tt) + noise + LEAST_SQUARE);
        for (int map = 0; map < MOMENT_MAPS; map++)
        {
            const Vec pastFine = CELL(map < MOMENT_XT ? map : CELL_PAST_XT + map - MOMENT_XT);
            put(pools, POOL_FINE + map, x, y, CELL(map) * (fineOdds * precision));
            put(pools, POOL_COARSE + map, x, y, coarse[map] * (coarseOdds * precision));
            put(pools, POOL_PAST + map, x, y,
                (pastFine * fineOdds + pastCoarse[map] * coarseOdds) * pastPrecision);
        }
        const Motion weighted = scaled(limited(own), ownOdds), slow = faded(prior);
        const Vec motions[POOL_MEMORY - POOL_OWN_U] = {weighted.u, weighted.v, ownOdds, slow.u, slow.v};
        for (int map = POOL_OWN_U; map < POOL_MEMORY; map++)
            put(pools, map, x, y, motions[map - POOL_OWN_U]);
        for (int map = POOL_MEMORY; map < POOL_MAPS; map++)
            put(pools, map, x, y, outputs[TRUST_MEMORY + map - POOL_MEMORY]);
    }
}

//! By least squares from the MomentMap values. roundness is 1 for texture that varies alike in all
//! directions.
inline Motion solvedFrom(const Vec* m, Motion parent, Vec* roundness)
{
    // Rounding may leave the moments of a steep, plain ramp without a positive determinant.
    const Vec ridge = vfma(m[MOMENT_XX] + m[MOMENT_YY], POOLING_RIDGE, LEAST_MOMENT),
              a = m[MOMENT_XX] + ridge, d = m[MOMENT_YY] + ridge, xy = m[MOMENT_XY],
              determinant = vmax(a * d - xy * xy, ridge * ridge), pullU = ridge * parent.u - m[MOMENT_XT],
              pullV = ridge * parent.v - m[MOMENT_YT];
    *roundness = determinant * 4.f / ((a + d) * (a + d));
    const Motion solved = {(d * pullU - xy * pullV) / determinant, (a * pullV - xy * pullU) / determinant};
    return limited(solved);
}

//! The share of the residual that a motion explains, compressed.
inline Vec explainedBy(const Vec* m, Motion w)
{
    const Vec added = w.u * vfma(m[MOMENT_XX], w.u, vfma(m[MOMENT_XY], w.v, m[MOMENT_XT] * 2.f)) +
                      w.v * vfma(m[MOMENT_YY], w.v, vfma(m[MOMENT_XY], w.u, m[MOMENT_YT] * 2.f)),
              share = vclamp((0.f - added) / (m[MOMENT_TT] + LEAST_MOMENT), -1.f, 1.f);
    return share * 2.f / sqrt(fabs(share) + EXPLAINED_KNEE);
}

//! Also gives the network's scores, and how much better than the blend the prior explains the cell's moments.
inline Motion blendedMotion(Maps pools, Maps parents, Layers network, int x, int y, Vec* scores,
                            Vec* contradiction)
{
    Vec fine[MOMENT_MAPS], coarse[MOMENT_MAPS], past[MOMENT_MAPS], both[MOMENT_MAPS], roundness;
    for (int map = 0; map < MOMENT_MAPS; map++)
    {
        fine[map] = at(pools, POOL_FINE + map, x, y);
        coarse[map] = at(pools, POOL_COARSE + map, x, y);
        past[map] = at(pools, POOL_PAST + map, x, y);
        both[map] = fine[map] + coarse[map];
    }
    const Vec ownWeight = at(pools, POOL_OWN_WEIGHT, x, y);
    const Motion parent = motionAt(parents, BELIEF_U, x, y), prior = motionAt(pools, POOL_PRIOR_U, x, y),
                 solved = solvedFrom(both, parent, &roundness),
                 own = {at(pools, POOL_OWN_U, x, y) / ownWeight, at(pools, POOL_OWN_V, x, y) / ownWeight};
    const Vec byPrior = explainedBy(both, prior);
    Vec inputs[BLEND_INPUTS] = {scaledLog(fine[MOMENT_XX] + fine[MOMENT_YY], LEAST_MOMENT),
                                scaledLog(fine[MOMENT_TT], LEAST_MOMENT),
                                scaledLog(coarse[MOMENT_XX] + coarse[MOMENT_YY], LEAST_MOMENT),
                                scaledLog(coarse[MOMENT_TT], LEAST_MOMENT),
                                roundness,
                                explainedBy(fine, solved),
                                explainedBy(coarse, solved),
                                vmax(explainedBy(past, solved), 0.f),
                                explainedBy(fine, parent),
                                explainedBy(coarse, parent),
                                vmax(explainedBy(past, parent), 0.f),
                                explainedBy(both, own),
                                byPrior,
                                logSpeed(solved),
                                logSpeed(parent),
                                logSpeed(own),
                                logSpeed(prior),
                                logSpeed(minus(solved, parent)),
                                logSpeed(minus(solved, own)),
                                logSpeed(minus(solved, prior)),
                                logSpeed(minus(parent, prior))};
    int next = BLEND_CLUES;
    for (int map = POOL_MEMORY; map < POOL_MAPS; map++)
        inputs[next++] = at(pools, map, x, y);
    for (int map = BELIEF_MEMORY; map < BELIEF_MAPS; map++)
        inputs[next++] = at(parents, map, x, y);
    networkOutputs(network, inputs, BLEND_INPUTS, scores, BLEND_OUTPUTS);
    const Vec a = oddsOf(scores[SCORE_SOLVED]), b = oddsOf(scores[SCORE_OWN]),
              c = oddsOf(scores[SCORE_PARENT]), total = a + b + c + 1.f;
    const Motion blended = {vfma(a, solved.u, vfma(b, own.u, c * parent.u)) / total,
                            vfma(a, solved.v, vfma(b, own.v, c * parent.v)) / total};
    *contradiction = byPrior - explainedBy(both, blended);
    return blended;
}

inline Mask needsRevision(Maps cells, Maps parents, int x, int y)
{
    const Motion change = minus(motionAt(parents, BELIEF_U, x, y), faded(priorOf(cells, x, y)));
    return (CELL(CELL_TRUST) > 0.f) & (CELL(CELL_OWN_SHARE) < 1.f) &
           (squaredSpeed(change) >= LEAST_COARSE_CORRECTION * LEAST_COARSE_CORRECTION);
}

inline void putOutcome(Maps cells, int x, int y, Motion blended, const Vec* scores, Vec allowed, Maps outcome)
{
    const Motion prior = priorOf(cells, x, y), change = minus(blended, faded(prior));
    const Vec share = CELL(CELL_OWN_SHARE),
              other = sqrt(squaredSpeed(minus(prior, scaled(ownOf(cells, x, y), share)))),
              opening = CELL(CELL_PRESENCE) * (1.f - share) * (1.f - ramp(other, OTHER_MOTION)),
              extent = sqrt(squaredSpeed(change)),
              gain = vclamp(scores[SCORE_GAIN], 0.f, LARGEST_CORRECTION_GAIN) * allowed,
              applied = opening * gain * ramp(gain * extent, SHORTEST_CORRECTION),
              left = (1.f - applied) * extent;
    put(outcome, OUTCOME_U, x, y, vfma(change.u, applied, CELL(CELL_BLEND_U)));
    put(outcome, OUTCOME_V, x, y, vfma(change.v, applied, CELL(CELL_BLEND_V)));
    put(outcome, OUTCOME_OWN, x, y, share);
    if (outcome.count == REVISION_MAPS)
        return;
    for (int i = 0; i < ERROR_QUANTILES; i++)
        put(outcome, OUTCOME_ERRORS + i, x, y, scores[SCORE_ERRORS + i]);
    put(outcome, OUTCOME_DOUBTED_MOTION, x, y, scaledLog(left * left, LEAST_MOTION));
}

KERNEL void poolingBlend(Maps pools, Maps parents, Maps cells, Layers network, Maps target)
{
    const bool revises = target.count == REVISION_MAPS;
    FOR_PIXELS(target)
    {
        const Vec isOpen = revises ? masked(needsRevision(cells, parents, x, y), 1.f) : (Vec)(1.f);
        Vec scores[BLEND_OUTPUTS], contradiction = 0.f;
        Motion blended = {(Vec)(0.f), (Vec)(0.f)};
        if (anyLane(isOpen > 0.f))
            blended = blendedMotion(pools, parents, network, x, y, scores, &contradiction);
        else
            cleared(scores, BLEND_OUTPUTS);
        if (cells.present)
        {
            putOutcome(cells, x, y, blended, scores,
                       revises ? masked(isOpen > 0.f, 1.f - ramp(contradiction, CONTRADICTION)) : isOpen,
                       target);
            continue;
        }
        put(target, BELIEF_U, x, y, blended.u);
        put(target, BELIEF_V, x, y, blended.v);
        for (int map = BELIEF_MEMORY; map < BELIEF_MAPS; map++)
            put(target, map, x, y, scores[SCORE_MEMORY + map - BELIEF_MEMORY]);
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
