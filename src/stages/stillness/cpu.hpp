// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_STILLNESS_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_STILLNESS_CPU_HPP

// Finds the blocks in which nothing moves.

#include "shared.hpp"
#include "../../cpu/moving_row.hpp"
#include "../../cpu/stripes.hpp"

#include <atomic>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Vec mostAround(const Planes& map, int x, int y)
{
    const auto inRow = [&](int row) {
        const float* p = map.row(row) + x;
        return vmax(vmax(load(p - 1), load(p)), load(p + 1));
    };
    return vmax(vmax(inRow(y - 1), inRow(y)), inRow(y + 1));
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
                runs[x + i] = firstLane(runAt(float(x + i)));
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

inline bool stillness(Stripes& stripes, const Planes& evidence, const Planes& runs, const Planes& flow)
{
    const Planes& around = stripes.spare(runs.size(), 1);
    std::atomic<bool> hasStill(false);
    stripes.forRows(around, 20, [&](int y) {
        Vec still = 0.f;
        for (int x = 0; x < around.width(); x += LANES)
        {
            const Vec most = mostAround(evidence, x, y);
            store(around.row(y) + x, most);
            still = still | ((most <= 0.f) & (columns(x) < float(around.width())));
        }
        if (anyLane(still) && !hasStill)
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
