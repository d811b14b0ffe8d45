// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_POOLING_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_POOLING_CPU_HPP

// Learned adaptive pooling: the evidence of each block, the trust in it, and each level's blend of motions.

#include "cpu_moments.hpp"
#include "../../cpu/network.hpp"
#include "../dominant_motion/cpu_blocks.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void poolingDetail(Stripes& stripes, const Planes& reference, const Planes& warped,
                          const Planes& target)
{
    enum
    {
        SLOPES,
        SQUARE,
        SLOPE_X,
        SLOPE_Y,
        RESIDUAL,
        SUMS
    };
    const auto terms = [](int, const Vec& light, const Vec& dx, const Vec& dy, const Vec& seen, Vec* sums) {
        const Vec residual = seen - light;
        sums[SLOPES] = sums[SLOPES] + norm2(dx, dy);
        sums[SQUARE] = fma(residual, residual, sums[SQUARE]);
        sums[SLOPE_X] = sums[SLOPE_X] + dx;
        sums[SLOPE_Y] = sums[SLOPE_Y] + dy;
        sums[RESIDUAL] = sums[RESIDUAL] + residual;
    };
    stripes.forRows(target, 200, [&](int y) {
        blockMeans<SUMS>(MapView(reference), MapView(warped), y, terms, [&](int x, const Vec* means) {
            const Pixels block(target, x, y);
            block.set(DETAIL_TEXTURE, max(means[SLOPES] - norm2(means[SLOPE_X], means[SLOPE_Y]), 0.f));
            block.set(DETAIL_TT, residualVariance(means[SQUARE], means[RESIDUAL]));
        });
    });
}

inline void poolingEvidence(Stripes& stripes, const PoolingInput& in, const Planes& cells)
{
    const float* scene = in.scene.row(0);
    const Coordinates at(in.grid);
    const bool hasPast = !in.pastResiduals.empty();
    stripes.forRows(cells, 100, [&](int y) {
        const OptionalRow present(in.present, y, 1.f);
        for (int x = 0; x < cells.width(); x += LANES)
        {
            const Pixels cell(cells, x, y), block(in.blocks, x, y), blend(in.blend, x, y),
                now(in.residuals, x, y), before(hasPast ? in.pastResiduals : in.residuals, x, y);
            Motion dominant, late;
            at.flowOfBlocks(scene + SCENE_HOMOGRAPHY, x, y, dominant.u, dominant.v);
            at.flowOfBlocks(scene + SCENE_CORRECTION, x, y, late.u, late.v);
            CellMoments{block[BLOCK_XX],  block[BLOCK_XY],  block[BLOCK_YY],
                        now[RESIDUAL_XT], now[RESIDUAL_YT], now[RESIDUAL_VARIANCE]}
                .after(late)
                .put(cell, 0);
            const Vec dx = block[BLOCK_SLOPE_X], dy = block[BLOCK_SLOPE_Y],
                      seen = now[RESIDUAL_INSIDE] * ramp(present.at(x), LEAST_SEEN, 1.f),
                      ahead = hasPast ? -1.f : 0.f, kept = hasPast ? 1.f : 0.f;
            const Motion coarse = Motion::of(block, BLOCK_COARSE_U) - dominant;
            const auto detail = [&](int map, const Vec& otherwise) {
                return in.detail.empty() ? otherwise : Pixels(in.detail, x, y)[map];
            };
            const Vec values[CELL_MAPS - MOMENT_MAPS] = {
                dx,
                dy,
                fma(dx, late.u, fma(dy, late.v, now[RESIDUAL_MEAN])),
                before[RESIDUAL_MEAN] * ahead,
                block[BLOCK_OWN_MEAN],
                block[BLOCK_U],
                block[BLOCK_V],
                block[BLOCK_LIGHT],
                before[RESIDUAL_XT] * ahead,
                before[RESIDUAL_YT] * ahead,
                before[RESIDUAL_VARIANCE] * kept,
                block[BLOCK_OWN_VARIANCE],
                dominant.u,
                dominant.v,
                blend[BLEND_U],
                blend[BLEND_V],
                norm2(coarse.u, coarse.v),
                scene[SCENE_NOISE],
                detail(DETAIL_TEXTURE, block[BLOCK_XX] + block[BLOCK_YY]),
                detail(DETAIL_TT, block[BLOCK_OWN_VARIANCE]),
                seen * before[RESIDUAL_INSIDE] * kept,
                seen,
                blend[BLEND_OWN],
                blend[BLEND_PRESENCE],
                block[BLOCK_RELIABILITY],
                scene[SCENE_TRUST],
                scene[SCENE_RELATED],
                scene[SCENE_BANDED],
                coarsenessOf(in.grid)};
            for (int map = MOMENT_MAPS; map < CELL_MAPS; map++)
                cell.set(map, values[map - MOMENT_MAPS]);
        }
    });
}

//! Both relative to the dominant motion.
inline void ownAndPriorOf(const Pixels& cell, Motion& own, Motion& prior)
{
    const Motion dominant = Motion::of(cell, CELL_DOMINANT_U);
    const Vec share = cell[CELL_OWN_SHARE];
    own = Motion::of(cell, CELL_OWN_U) - dominant;
    prior = Motion{fma(cell[CELL_OWN_U], share, cell[CELL_BLEND_U]),
                   fma(cell[CELL_OWN_V], share, cell[CELL_BLEND_V])} -
            dominant;
}

BIOFLOW_FLATTEN inline void trustCells(const Pixels& cell, const Pixels& surround,
                                       const NetworkLanes& network, const Pixels& pool)
{
    const auto local = [&](int map) { return cell[map] - surround[map - CELL_SLOPE_X]; };
    const Vec dx = local(CELL_SLOPE_X), dy = local(CELL_SLOPE_Y), ownT = local(CELL_OWN_RESIDUAL),
              change = surround[CELL_RESIDUAL - CELL_SLOPE_X], noise = cell[CELL_NOISE];
    const CellMoments fine = CellMoments::of(cell, 0),
                      coarse = CellMoments::ofMeans(dx, dy, local(CELL_RESIDUAL)),
                      pastFine{fine.xx,           fine.xy, fine.yy, cell[CELL_PAST_XT], cell[CELL_PAST_YT],
                               cell[CELL_PAST_TT]},
                      pastCoarse = CellMoments::ofMeans(dx, dy, local(CELL_PAST_RESIDUAL));
    Motion own, prior;
    ownAndPriorOf(cell, own, prior);
    const Motion rough{local(CELL_OWN_U), local(CELL_OWN_V)};
    const Vec texture = fine.xx + fine.yy,
              perPull = Vec(1.f) / ((texture + LEAST_SQUARE) * (fine.tt + LEAST_SQUARE));
    Vec inputs[TRUST_INPUTS] = {scaledLog(texture, LEAST_SQUARE),
                                scaledLog(fine.tt, LEAST_SQUARE),
                                scaledLog(coarse.xx + coarse.yy, LEAST_SQUARE),
                                scaledLog(coarse.tt, LEAST_SQUARE),
                                scaledLog(change * change, LEAST_SQUARE),
                                scaledLog(noise, LEAST_SQUARE),
                                scaledLog(cell[CELL_OWN_TT], LEAST_SQUARE),
                                scaledLog(ownT * ownT, LEAST_SQUARE),

                                scaledLog(abs(cell[CELL_LIGHT]), 1.f),
                                min(norm2(fine.xt, fine.yt) * perPull, 1.f),
                                clamp(fma(fine.xt, pastFine.xt, fine.yt * pastFine.yt) * perPull, 0.f, 1.f),
                                own.logSpeed(),
                                prior.logSpeed(),
                                Motion::of(cell, CELL_DOMINANT_U).logSpeed(),
                                rough.logSpeed(),
                                (own - rough).logSpeed(),
                                scaledLog(cell[CELL_COARSE_DISTANCE], LEAST_MOTION),
                                scaledLog(cell[CELL_DETAIL], LEAST_SQUARE),
                                scaledLog(cell[CELL_DETAIL_TT], LEAST_SQUARE)};
    for (int map = CELL_SEEN; map < CELL_MAPS; map++)
        inputs[TRUST_CLUES + map - CELL_SEEN] = cell[map];
    Vec outputs[TRUST_OUTPUTS];
    network.outputs(inputs, outputs);

    const Vec fineOdds = oddsOf(outputs[TRUST_FINE]), coarseOdds = oddsOf(outputs[TRUST_COARSE]),
              ownOdds = oddsOf(outputs[TRUST_OWN]),
              precision = cell[CELL_SEEN] / (fine.tt + noise + LEAST_SQUARE),
              pastPrecision = cell[CELL_PAST_SEEN] / (max(pastFine.tt, fine.tt) + noise + LEAST_SQUARE);
    (fine * (fineOdds * precision)).put(pool, POOL_FINE);
    (coarse * (coarseOdds * precision)).put(pool, POOL_COARSE);
    ((pastFine * fineOdds + pastCoarse * coarseOdds) * pastPrecision).put(pool, POOL_PAST);
    own = own.limited();
    prior = prior.faded();
    int map = POOL_OWN_U;
    for (const Vec& value : {own.u * ownOdds, own.v * ownOdds, ownOdds, prior.u, prior.v})
        pool.set(map++, value);
    for (; map < POOL_MAPS; map++)
        pool.set(map, outputs[TRUST_MEMORY + map - POOL_MEMORY]);
}

inline void poolingTrust(Stripes& stripes, const Planes& cells, const Planes& surrounds,
                         const Network& weights, const Planes& pools)
{
    stripes.forRows(pools, 400, [&](int y) {
        const NetworkLanes network(weights);
        for (int x = 0; x < pools.width(); x += LANES)
            trustCells(Pixels(cells, x, y), Pixels(surrounds, x, y), network, Pixels(pools, x, y));
    });
}

BIOFLOW_FLATTEN inline Motion blendedMotion(const Pixels& pool, const Pixels& above,
                                            const NetworkLanes& network, Vec* scores)
{
    const CellMoments fine = CellMoments::of(pool, POOL_FINE), coarse = CellMoments::of(pool, POOL_COARSE),
                      past = CellMoments::of(pool, POOL_PAST), both = fine + coarse;
    Vec roundness;
    const Motion parent = Motion::of(above, BELIEF_U), prior = Motion::of(pool, POOL_PRIOR_U),
                 solved = both.solved(parent, roundness),
                 own{pool[POOL_OWN_U] / pool[POOL_OWN_WEIGHT], pool[POOL_OWN_V] / pool[POOL_OWN_WEIGHT]};
    Vec inputs[BLEND_INPUTS] = {scaledLog(fine.xx + fine.yy, LEAST_MOMENT),
                                scaledLog(fine.tt, LEAST_MOMENT),
                                scaledLog(coarse.xx + coarse.yy, LEAST_MOMENT),
                                scaledLog(coarse.tt, LEAST_MOMENT),

                                roundness,
                                fine.explainedBy(solved),
                                coarse.explainedBy(solved),
                                max(past.explainedBy(solved), 0.f),
                                fine.explainedBy(parent),
                                coarse.explainedBy(parent),
                                max(past.explainedBy(parent), 0.f),
                                both.explainedBy(own),
                                both.explainedBy(prior),
                                solved.logSpeed(),
                                parent.logSpeed(),
                                own.logSpeed(),
                                prior.logSpeed(),
                                (solved - parent).logSpeed(),
                                (solved - own).logSpeed(),
                                (solved - prior).logSpeed(),
                                (parent - prior).logSpeed()};
    Vec* next = inputs + BLEND_CLUES;
    for (int map = POOL_MEMORY; map < POOL_MAPS; map++)
        *next++ = pool[map];
    for (int map = BELIEF_MEMORY; map < BELIEF_MAPS; map++)
        *next++ = above[map];
    network.outputs(inputs, scores);
    const Vec a = oddsOf(scores[SCORE_SOLVED]), b = oddsOf(scores[SCORE_OWN]),
              c = oddsOf(scores[SCORE_PARENT]), total = a + b + c + 1.f;
    return {fma(a, solved.u, fma(b, own.u, c * parent.u)) / total,
            fma(a, solved.v, fma(b, own.v, c * parent.v)) / total};
}

BIOFLOW_FLATTEN inline Vec needsRevision(const Pixels& cell, const Pixels& above)
{
    Motion own, prior;
    ownAndPriorOf(cell, own, prior);
    const Motion change = Motion::of(above, BELIEF_U) - prior.faded();
    return (cell[CELL_TRUST] > 0.f) & (cell[CELL_OWN_SHARE] < 1.f) &
           (norm2(change.u, change.v) >= LEAST_COARSE_CORRECTION * LEAST_COARSE_CORRECTION);
}

BIOFLOW_FLATTEN inline Vec uncontradicted(const Pixels& pool, const Motion& blended)
{
    const CellMoments both = CellMoments::of(pool, POOL_FINE) + CellMoments::of(pool, POOL_COARSE);
    return Vec(1.f) -
           ramp(both.explainedBy(Motion::of(pool, POOL_PRIOR_U)) - both.explainedBy(blended), CONTRADICTION);
}

BIOFLOW_FLATTEN inline void putOutcome(const Pixels& cell, const Motion& blended, const Vec* scores,
                                       const Vec& allowed, int maps, const Pixels& outcome)
{
    Motion own, prior;
    ownAndPriorOf(cell, own, prior);
    const Motion change = blended - prior.faded();
    const Vec share = cell[CELL_OWN_SHARE], presence = cell[CELL_PRESENCE],
              other = sqrt(norm2(prior.u - share * own.u, prior.v - share * own.v)),
              opening = presence * (Vec(1.f) - share) * (Vec(1.f) - ramp(other, OTHER_MOTION)),
              length = sqrt(norm2(change.u, change.v)),
              gain = clamp(scores[SCORE_GAIN], 0.f, LARGEST_CORRECTION_GAIN) * allowed,
              applied = opening * gain * ramp(gain * length, SHORTEST_CORRECTION),
              left = (Vec(1.f) - applied) * length;
    outcome.set(OUTCOME_U, fma(change.u, applied, cell[CELL_BLEND_U]));
    outcome.set(OUTCOME_V, fma(change.v, applied, cell[CELL_BLEND_V]));
    outcome.set(OUTCOME_OWN, share);
    if (maps == REVISION_MAPS)
        return;
    for (int i = 0; i < ERROR_QUANTILES; i++)
        outcome.set(OUTCOME_ERRORS + i, scores[SCORE_ERRORS + i]);
    outcome.set(OUTCOME_DOUBTED_MOTION, scaledLog(left * left, LEAST_MOTION));
}

inline void poolingBlend(Stripes& stripes, const Planes& pools, const Planes& parents, const Planes& cells,
                         const Network& weights, const Planes& target)
{
    const bool revises = target.count() == REVISION_MAPS;
    stripes.forRows(
        target, 800,
        [&](int y) {
            const NetworkLanes network(weights);
            for (int x = 0; x < target.width(); x += LANES)
            {
                const Pixels result(target, x, y), above(parents, x, y);
                const Vec isOpen = revises ? needsRevision(Pixels(cells, x, y), above) : fromBits(-1);
                Vec scores[BLEND_OUTPUTS];
                scores[SCORE_GAIN] = 0.f;
                const Motion blended = any(isOpen)
                                           ? blendedMotion(Pixels(pools, x, y), above, network, scores)
                                           : Motion{0.f, 0.f};
                if (!cells.empty())
                {
                    putOutcome(Pixels(cells, x, y), blended, scores,
                               revises ? isOpen & uncontradicted(Pixels(pools, x, y), blended) : 1.f,
                               target.count(), result);
                    continue;
                }
                result.set(BELIEF_U, blended.u);
                result.set(BELIEF_V, blended.v);
                for (int map = BELIEF_MEMORY; map < BELIEF_MAPS; map++)
                    result.set(map, scores[SCORE_MEMORY + map - BELIEF_MEMORY]);
            }
        },
        revises ? Stripes::UNEVEN_WITH_HALO : Stripes::EVEN);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
