// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_STILLNESS_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_STILLNESS_SHARED_HPP

// What each block says of its own motion.

#include "../../lanes/shared_blocks.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The flow is smooth, so one row of it tells a scene that moves, and little time is lost on that.
inline Vec squaredSpeedOfBlocks(Maps flow, int x, int y)
{
    Vec parts[BLOCK_SIDE];
    for (int part = 0; part < BLOCK_SIDE; part++)
    {
        const int column = columnOfPart(flow, x, part), row = BLOCK_SIDE * y + 1;
        parts[part] = norm2(at(flow, 0, column, row), at(flow, 1, column, row));
    }
    return sumsOfFour(parts[0], parts[1], parts[2], parts[3]) * (1.f / BLOCK_SIDE);
}

inline Vec evidenceOfSlowBlocks(Maps reference, Maps next, int x, int y, Vec squares, float tolerance)
{
    Vec sums[BLOCK_SIDE * 4];
    for (int part = 0; part < BLOCK_SIDE; part++)
    {
        Vec* sum = cleared(sums + part * 4, 4);
        for (int row = 0; row < BLOCK_SIDE; row++)
        {
            const BlockPixels p = blockPixels(reference, next, x, part, BLOCK_SIDE * y + row);
            sum[0] += norm2(p.dx, p.dy);
            sum[1] += p.seen - p.light;
            sum[2] = vfma(p.seen - p.light, p.seen - p.light, sum[2]);
            sum[3] += p.light;
        }
    }
    const Vec slopes = blockMean(sums, 4, 0), difference = blockMean(sums, 4, 1),
              change = blockMean(sums, 4, 2) - difference * difference,
              faintest = vclamp(blockMean(sums, 4, 3), 0.f, WEBER_LIMIT) * WEBER_SHARE;
    const Vec repeating = (slopes + 1.f) * REPEATING_SHARE,
              stirring = vfma(vfma(faintest, faintest, LEAST_STIRRING), tolerance, repeating);
    return where(change <= repeating, REPEATS,
                 masked(vmax(change, slopes * squares * 0.5f) > stirring, STIRS));
}

KERNEL void stillnessEvidence(Maps reference, Maps next, Maps flow, float tolerance, Maps target)
{
    FOR_PIXELS(target)
    {
        const Vec squares = squaredSpeedOfBlocks(flow, x, y);
        const Mask isFast = squares > FASTEST_STILL_FLOW * FASTEST_STILL_FLOW;
        Vec evidence = STIRS;
        if (anyLane(!isFast))
            evidence = where(isFast, STIRS, evidenceOfSlowBlocks(reference, next, x, y, squares, tolerance));
        put(target, 0, x, y, evidence);
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
