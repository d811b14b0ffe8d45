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

inline void stillnessOfRow(const Planes& reference, const Planes& next, const Planes& flow, float tolerance,
                           int y, const Planes& target)
{
    enum
    {
        SLOPES,
        DIFFERENCE,
        SQUARE,
        LIGHT,
        SUMS
    };
    const float *u = flow.row(BLOCK_SIDE * y + 1, 0), *v = flow.row(BLOCK_SIDE * y + 1, 1);
    const int lastVector = int(alignSize(flow.width(), LANES)) - LANES;
    Vec isFast, squaredSpeed;
    // The flow is smooth, so one row of it tells a scene that moves, and little time is lost on that.
    const auto hasSlowBlocks = [&](int x) {
        float speeds[BLOCK_SIDE * LANES];
        for (int i = 0; i < BLOCK_SIDE * LANES; i += LANES)
        {
            const int column = std::min(BLOCK_SIDE * x + i, lastVector);
            store(speeds + i, norm2(load(u + column), load(v + column)));
        }
        squaredSpeed = sumsOfFour(speeds) * (1.f / BLOCK_SIDE);
        isFast = squaredSpeed > FASTEST_STILL_FLOW * FASTEST_STILL_FLOW;
        store(target.row(y) + x, Vec(STIRS));
        return !v_check_all(isFast.v);
    };
    const auto terms = [](int, const Vec& light, const Vec& dx, const Vec& dy, const Vec& seen, Vec* sums) {
        const Vec difference = seen - light;
        sums[SLOPES] = sums[SLOPES] + norm2(dx, dy);
        sums[DIFFERENCE] = sums[DIFFERENCE] + difference;
        sums[SQUARE] = fma(difference, difference, sums[SQUARE]);
        sums[LIGHT] = sums[LIGHT] + light;
    };
    const auto judge = [&](int x, const Vec* means) {
        const Vec change = means[SQUARE] - means[DIFFERENCE] * means[DIFFERENCE],
                  faintest = clamp(means[LIGHT], 0.f, WEBER_LIMIT) * WEBER_SHARE,
                  repeating = (means[SLOPES] + 1.f) * REPEATING_SHARE,
                  stirring = fma(fma(faintest, faintest, LEAST_STIRRING), tolerance, repeating);
        const Vec stirs = max(change, means[SLOPES] * squaredSpeed * 0.5f) > stirring;
        store(target.row(y) + x, select(isFast, STIRS, select(change <= repeating, REPEATS, stirs & STIRS)));
    };
    blockMeans<SUMS>(MapView(reference), MapView(next), y, terms, judge, hasSlowBlocks);
}

inline void stillnessEvidence(Stripes& stripes, const Planes& reference, const Planes& next,
                              const Planes& flow, float tolerance, const Planes& target)
{
    stripes.forRows(target, 400, [&](int y) { stillnessOfRow(reference, next, flow, tolerance, y, target); });
}

inline Vec mostAround(const Planes& map, int x, int y)
{
    const auto inRow = [&](int row) {
        const float* p = map.row(row) + x;
        return max(max(load(p - 1), load(p)), load(p + 1));
    };
    return max(max(inRow(y - 1), inRow(y)), inRow(y + 1));
}

//! isOfKind(x) for a vector of blocks.
template <typename Kind>
void writeRuns(int width, const Kind& isOfKind, float* runs)
{
    const unsigned whole = (1U << LANES) - 1;
    // From the right, so that each run's end is known. A vector of like blocks needs no loop.
    float end = ENDLESS_RUN;
    for (int x = (width - 1) / LANES * LANES, after = -1; x >= 0; x -= LANES)
    {
        const unsigned kinds = unsigned(v_signmask(isOfKind(x).v));
        const int count = std::min(LANES, width - x);
        after = after < 0 ? int(kinds >> (count - 1) & 1) : after;
        const auto runAt = [&](const Vec& column) {
            return (end == ENDLESS_RUN ? Vec(end) : Vec(end) - column) * (after ? 1.f : -1.f);
        };
        if (kinds == (after ? whole : 0))
            store(runs + x, runAt(columns(x)));
        else
            for (int i = count - 1; i >= 0; i--)
            {
                const int kind = int(kinds >> i & 1);
                end = kind == after ? end : float(x + i + 1);
                after = kind;
                runs[x + i] = v_extract_n<0>(runAt(float(x + i)).v);
            }
    }
    extendRow(runs, width);
}

inline void stopRepeatingBlocks(const Planes& around, int row, const Planes& flow)
{
    for (int x = 0; x < around.width(); x += LANES)
        forLanes((load(around.row(row) + x) < 0.f) & (columns(x) < float(around.width())), [&](int lane) {
            for (int y = BLOCK_SIDE * row; y < BLOCK_SIDE * (row + 1); y++)
                for (int plane = 0; plane < 2; plane++)
                    std::fill_n(flow.row(y, plane) + BLOCK_SIDE * (x + lane), BLOCK_SIDE, 0.f);
        });
    for (int y = BLOCK_SIDE * row; y < BLOCK_SIDE * (row + 1); y++)
        extendRows(flow, y);
}

//! around is room for one map of the blocks.
inline bool stillness(Stripes& stripes, const Planes& evidence, const Planes& around, const Planes& runs,
                      const Planes& flow)
{
    std::atomic<bool> hasStill(false);
    stripes.forRows(around, 20, [&](int y) {
        Vec still = 0.f;
        for (int x = 0; x < around.width(); x += LANES)
        {
            const Vec most = mostAround(evidence, x, y);
            store(around.row(y) + x, most);
            still = still | ((most <= 0.f) & (columns(x) < float(around.width())));
        }
        if (any(still) && !hasStill)
            hasStill = true;
    });
    if (!hasStill)
        return false;
    stripes.run(around.size(), 60, [&](int begin, int end, Scratch&) {
        for (int row = begin; row < end; row++)
        {
            writeRuns(
                runs.width(), [&](int x) { return load(around.row(row) + x) > 0.f; },
                runs.row(row, RUNS_MOVING));
            writeRuns(
                runs.width(), [&](int x) { return mostAround(around, x, row) > 0.f; },
                runs.row(row, RUNS_NEARBY));
            if (!flow.empty())
                stopRepeatingBlocks(around, row, flow);
        }
    });
    return true;
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
