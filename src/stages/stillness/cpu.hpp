// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_STILLNESS_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_STILLNESS_CPU_HPP

// Finds the blocks in which nothing moves.

#include "../../cpu/blocks.hpp"
#include "../../cpu/moving_row.hpp"
#include "../../cpu/stripes.hpp"

#include <atomic>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void stillnessOfRow(const Planes& reference, const Planes& next, const Planes& flow, int y,
                           const Planes& target)
{
    enum
    {
        SLOPES,
        DIFFERENCE,
        SQUARE,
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
        isFast = sumsOfFour(speeds) > BLOCK_SIDE * FASTEST_STILL_FLOW * FASTEST_STILL_FLOW;
        store(target.row(y) + x, Vec(1.f));
        return !v_check_all(isFast.v);
    };
    const auto terms = [](int, const Vec& light, const Vec& dx, const Vec& dy, const Vec& seen, Vec* sums) {
        const Vec difference = seen - light;
        sums[SLOPES] = sums[SLOPES] + norm2(dx, dy);
        sums[DIFFERENCE] = sums[DIFFERENCE] + difference;
        sums[SQUARE] = fma(difference, difference, sums[SQUARE]);
    };
    const auto judge = [&](int x, const Vec* means) {
        const Vec change = means[SQUARE] - means[DIFFERENCE] * means[DIFFERENCE];
        store(target.row(y) + x,
              (isFast | (change > fma(means[SLOPES], STILL_SLOPE_SHARE, LEAST_STIRRING))) & 1.f);
    };
    blockMeans<SUMS>(MapView(reference), MapView(next), y, terms, judge, hasSlowBlocks);
}

inline void stillnessEvidence(Stripes& stripes, const Planes& reference, const Planes& next,
                              const Planes& flow, const Planes& target)
{
    stripes.forRows(target, 400, [&](int y) { stillnessOfRow(reference, next, flow, y, target); });
}

//! Whether one of the 3x3 flags around is set.
inline Vec anyAround(const Planes& flags, int x, int y)
{
    Vec sum = 0.f;
    for (int row = y - 1; row <= y + 1; row++)
        sum = sum + (load(flags.row(row) + x - 1) + load(flags.row(row) + x) + load(flags.row(row) + x + 1));
    return sum > 0.f;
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
inline bool stillness(Stripes& stripes, const Planes& stirs, const Planes& moving, const Planes& runs,
                      const Planes& flow)
{
    std::atomic<int> count(0);
    stripes.forRows(moving, 20, [&](int y) {
        for (int x = 0; x < moving.width(); x += LANES)
            store(moving.row(y) + x, anyAround(stirs, x, y) & 1.f);
        count += int(std::count(moving.row(y), moving.row(y) + moving.width(), 1.f));
    });
    if (float(count) > MOST_MOVING * float(moving.size().area()))
        return false;
    stripes.run(moving.size(), 100, [&](int begin, int end, Scratch&) {
        for (int row = begin; row < end; row++)
        {
            writeRuns(
                runs.width(), [&](int x) { return load(moving.row(row) + x) > 0.f; },
                runs.row(row, RUNS_MOVING));
            writeRuns(
                runs.width(), [&](int x) { return anyAround(moving, x, row); }, runs.row(row, RUNS_NEARBY));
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
