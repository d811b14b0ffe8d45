// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_STILLNESS_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_STILLNESS_CPU_HPP

// Finds the blocks in which nothing moves.

#include "../../cpu/blocks.hpp"
#include "../../cpu/moving_row.hpp"
#include "../../cpu/stripes.hpp"

#include <mutex>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void stillnessOfRow(const Planes& reference, const Planes& next, const Planes& flow, const Stillness s,
                           int y, const Planes& target)
{
    enum
    {
        CHANGE = STILLNESS_CHANGE,
        DIFFERENCE,
        SLOPE_X,
        SLOPE_Y,
        LIGHT,
        SUMS
    };
    const float *u = flow.row(BLOCK_SIDE * y + 1, 0), *v = flow.row(BLOCK_SIDE * y + 1, 1);
    const int lastVector = int(alignSize(flow.width(), LANES)) - LANES;
    Vec isFast;
    // The flow is smooth, so one row of it tells a scene that moves, and little time is lost on that.
    const auto hasSlowBlocks = [&](int x) {
        float speeds[BLOCK_SIDE * LANES];
        for (int i = 0; i < BLOCK_SIDE * LANES; i += LANES)
        {
            const int column = std::min(BLOCK_SIDE * x + i, lastVector);
            store(speeds + i, norm2(load(u + column), load(v + column)));
        }
        isFast = sumsOfFour(speeds) > BLOCK_SIDE * s.fastest * s.fastest;
        for (int map = 0; map < STILLNESS_MAPS; map++)
            Pixels(target, x, y).set(map, map == STILLNESS_STIRS ? 1.f : 0.f);
        return !v_check_all(isFast.v);
    };
    const auto terms = [](int, const Vec& light, const Vec& dx, const Vec& dy, const Vec& seen, Vec* sums) {
        const Vec difference = seen - light;
        sums[STILLNESS_XX] = fma(dx, dx, sums[STILLNESS_XX]);
        sums[STILLNESS_XY] = fma(dx, dy, sums[STILLNESS_XY]);
        sums[STILLNESS_YY] = fma(dy, dy, sums[STILLNESS_YY]);
        sums[STILLNESS_XT] = fma(dx, difference, sums[STILLNESS_XT]);
        sums[STILLNESS_YT] = fma(dy, difference, sums[STILLNESS_YT]);
        sums[CHANGE] = fma(difference, difference, sums[CHANGE]);
        sums[DIFFERENCE] = sums[DIFFERENCE] + difference;
        sums[SLOPE_X] = sums[SLOPE_X] + dx;
        sums[SLOPE_Y] = sums[SLOPE_Y] + dy;
        sums[LIGHT] = sums[LIGHT] + light;
    };
    const auto judge = [&](int x, const Vec* means) {
        const Pixels block(target, x, y);
        const Vec dx = means[SLOPE_X], dy = means[SLOPE_Y], difference = means[DIFFERENCE],
                  xx = max(means[STILLNESS_XX] - dx * dx, 0.f), yy = max(means[STILLNESS_YY] - dy * dy, 0.f),
                  change = max(means[CHANGE] - difference * difference, 0.f),
                  squaredLight = means[LIGHT] * means[LIGHT];
        const Vec stirs =
            isFast | (change > fma(xx + yy, s.textureShare,
                                   fma(squaredLight, s.lightShare * s.lightShare, s.leastChange)));
        block.set(STILLNESS_XX, unless(stirs, xx));
        block.set(STILLNESS_XY, unless(stirs, means[STILLNESS_XY] - dx * dy));
        block.set(STILLNESS_YY, unless(stirs, yy));
        block.set(STILLNESS_XT, unless(stirs, means[STILLNESS_XT] - dx * difference));
        block.set(STILLNESS_YT, unless(stirs, means[STILLNESS_YT] - dy * difference));
        block.set(STILLNESS_CHANGE, unless(stirs, fma(squaredLight, s.shiftedLightShare * s.shiftedLightShare,
                                                      change + s.leastShifted)));
        block.set(STILLNESS_STIRS, stirs & 1.f);
    };
    blockMeans<SUMS>(MapView(reference), MapView(next), y, terms, judge, hasSlowBlocks);
}

inline void stillnessEvidence(Stripes& stripes, const Planes& reference, const Planes& next,
                              const Planes& flow, const Stillness& settings, const Planes& target)
{
    stripes.forRows(target, 400, [&](int y) { stillnessOfRow(reference, next, flow, settings, y, target); });
}

BIOFLOW_FLATTEN inline void movingBlocksOfRow(const Planes& evidence, const Stillness s, int y, float* row,
                                              IntVec* counts)
{
    for (int x = 0; x < evidence.width(); x += LANES)
    {
        const Pixels above(evidence, x, y - 1), level(evidence, x, y), below(evidence, x, y + 1);
        const auto pooled = [&](int map) {
            const auto three = [&](const Pixels& blocks) {
                const float* p = blocks.first + map * blocks.step;
                return (load(p - 1) + load(p + 1)) + load(p);
            };
            return (three(above) + three(below)) + three(level);
        };
        Vec moves = pooled(STILLNESS_STIRS) > 0.f;
        if (!v_check_all(moves.v))
        {
            const Vec xx = pooled(STILLNESS_XX), xy = pooled(STILLNESS_XY), yy = pooled(STILLNESS_YY),
                      xt = pooled(STILLNESS_XT), yt = pooled(STILLNESS_YT),
                      ridge = fma(xx + yy, STILLNESS_RIDGE, LEAST_STILLNESS_RIDGE), a = xx + ridge,
                      c = yy + ridge;
            const Vec shifts = c * xt * xt + (a * yt - xy * xt * 2.f) * yt >
                               (a * c - xy * xy) * pooled(STILLNESS_CHANGE) * s.shiftedShare,
                      quiet = unless(moves, columns(x) < float(evidence.width()));
            const auto count = [&](const Vec& mask) { return IntVec(0) - bitsOf(quiet & mask); };
            const auto vote = [&](const Vec& pull, const Vec& least) {
                return count(pull > least) - count(Vec(0.f) - pull > least);
            };
            counts[COUNT_QUIET] = counts[COUNT_QUIET] + count(quiet);
            counts[COUNT_SHIFTED] = counts[COUNT_SHIFTED] + count(shifts);
            counts[COUNT_DRIFT_X] = counts[COUNT_DRIFT_X] + vote(xt, a * s.leastDrift);
            counts[COUNT_DRIFT_Y] = counts[COUNT_DRIFT_Y] + vote(yt, c * s.leastDrift);
            moves = moves | shifts;
        }
        store(row + x, moves & 1.f);
    }
    extendRow(row, evidence.width());
}

//! isOfKind(x) for a vector of blocks.
template <typename Kind>
void writeRuns(int width, const Kind& isOfKind, float* runs)
{
    for (int x = 0; x < width; x += LANES)
        store(runs + x, select(isOfKind(x), ENDLESS_RUN, -ENDLESS_RUN));
    for (int x = width - 2; x >= 0; x--)
        runs[x] = runOf(runs[x] > 0, runs[x + 1]);
    extendRow(runs, width);
}

//! moving is room for one map of the blocks.
inline bool stillness(Stripes& stripes, const Planes& evidence, const Stillness& settings,
                      const Planes& moving, const Planes& runs, const Planes& flow)
{
    int totals[STILLNESS_COUNTS] = {};
    std::mutex mutex;
    stripes.run(moving.size(), 200, [&](int begin, int end, Scratch&) {
        IntVec counts[STILLNESS_COUNTS] = {0, 0, 0, 0};
        for (int row = begin; row < end; row++)
            movingBlocksOfRow(evidence, settings, row, moving.row(row), counts);
        const std::lock_guard<std::mutex> lock(mutex);
        for (int i = 0; i < STILLNESS_COUNTS; i++)
            totals[i] += v_reduce_sum(counts[i].v);
    });
    if (!isFixedView(settings, totals, moving.size().area()))
        return false;
    stripes.run(moving.size(), 100, [&](int begin, int end, Scratch&) {
        for (int row = begin; row < end; row++)
        {
            const float* flags[3] = {moving.row(row - 1), moving.row(row), moving.row(row + 1)};
            const auto three = [&](int x) {
                return load(flags[0] + x) + load(flags[1] + x) + load(flags[2] + x);
            };
            writeRuns(
                runs.width(), [&](int x) { return load(flags[1] + x) > 0.f; }, runs.row(row, RUNS_MOVING));
            writeRuns(
                runs.width(), [&](int x) { return three(x - 1) + three(x) + three(x + 1) > 0.f; },
                runs.row(row, RUNS_NEARBY));
            const MovingRow blocks({runs, BLOCK_SHIFT}, BLOCK_SIDE * row);
            for (int y = BLOCK_SIDE * row;
                 y < std::min(BLOCK_SIDE * (row + 1), flow.height()) && !blocks.isWhole(); y++)
            {
                for (float* values : {flow.row(y, 0), flow.row(y, 1)})
                    for (int x = 0, width = flow.width(); x < width; x += LANES)
                        store(values + x, blocks.choose(x, load(values + x), 0.f));
                extendRows(flow, y);
            }
        }
    });
    return true;
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
