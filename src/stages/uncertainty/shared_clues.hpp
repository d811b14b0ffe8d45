// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_UNCERTAINTY_SHARED_CLUES_HPP
#define OPENCV_BIOFLOW_STAGES_UNCERTAINTY_SHARED_CLUES_HPP

// The clues to a wrong flow and to hidden pixels.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The root of the structure tensor's determinant over its trace, which is near its smaller eigenvalue.
inline Vec cornerAt(Maps light, int x, int y)
{
    const int across[5] = {0, -1, 0, 1, 0}, down[5] = {-1, 0, 0, 0, 1};
    Vec xx = 1e-6f, xy = 0.f, yy = 0.f;
    for (int i = 0; i < 5; i++)
    {
        const int column = x + across[i] * CORNER_REACH, row = y + down[i] * CORNER_REACH;
        const Vec dx = slopeX(light, 0, column, row), dy = slopeY(light, 0, column, row);
        xx = vfma(dx, dx, xx);
        xy = vfma(dx, dy, xy);
        yy = vfma(dy, dy, yy);
    }
    return sqrt(vmax(xx * yy - xy * xy, 0.f) / (xx + yy));
}

KERNEL void uncertaintyClues(Maps reference, Maps warped, Maps flow, Maps measured, Maps coverage,
                             Maps target)
{
    FOR_PIXELS(target)
    {
        const Position there = follow(flow, x, y);
        const Vec rivalU = bilinear(measured, 0, there), rivalV = bilinear(measured, 1, there),
                  missU = at(flow, 0, x, y) + rivalU, missV = at(flow, 1, x, y) + rivalV;
        const Position rival = locate(columns(x) + missU, missV + (float)y, flow);
        const Vec rivalMiss = norm2(rivalU + bilinear(flow, 0, rival), rivalV + bilinear(flow, 1, rival));
        put(target, CLUE_RETURN, x, y, vmin(sqrt(norm2(missU, missV)), LONGEST_RETURN));
        put(target, CLUE_RIVAL_RETURN, x, y, vmin(sqrt(rivalMiss), LONGEST_RETURN));
        put(target, CLUE_RIVAL_LIGHT, x, y, fabs(at(warped, 0, x, y) - bilinear(reference, 0, rival)));
        put(target, CLUE_RESIDUAL, x, y, slopeResidual(reference, warped, x, y));
        put(target, CLUE_STEEPNESS, x, y, steepnessOf(flow, 0, x, y) + steepnessOf(flow, 1, x, y));
        put(target, CLUE_CONTRAST, x, y, steepnessOf(reference, 0, x, y));
        put(target, CLUE_CORNER, x, y, cornerAt(reference, x, y));
        put(target, CLUE_COVERAGE, x, y, toFloat(intsAt(coverage, 0, x, y)));
        put(target, CLUE_LIGHT, x, y, fabs(at(warped, 0, x, y) - at(reference, 0, x, y)));
        put(target, CLUE_CONVERGENCE, x, y, vmax(0.f - (slopeX(flow, 0, x, y) + slopeY(flow, 1, x, y)), 0.f));
    }
}

//! Of one of the squares. The lanes are shifts along the row.
inline float repetitionOf(Maps light, Maps squares, int column, int row)
{
    const int left = repetitionStart(column, squares.width, light.width),
              top = repetitionStart(row, squares.height, light.height),
              right = min(left + REPETITION_SIDE, light.width);
    float sums[REPETITION_REACH + 1][2 * REPETITION_REACH];
    for (int first = 0; first < 2 * REPETITION_REACH; first += LANES)
    {
        Vec held[REPETITION_REACH + 1];
        for (int dy = 0; dy <= REPETITION_REACH; dy++)
            held[dy] = LEAST_DIFFERENCE;
        for (int y = top; y < top + REPETITION_SIDE; y += 2)
            for (int x = left; x < right; x++)
                for (int dy = 0; dy <= REPETITION_REACH; dy++)
                {
                    const Vec difference =
                        at(light, 0, x + first - REPETITION_REACH, y + dy) - rowOf(light, 0, y)[x];
                    held[dy] = vfma(difference, difference, held[dy]);
                }
        for (int dy = 0; dy <= REPETITION_REACH; dy++)
            store(sums[dy] + first, held[dy]);
    }
    float least = 1.f;
    for (int dy = 0; dy <= REPETITION_REACH; dy++)
        for (int dx = -REPETITION_REACH; dx < REPETITION_REACH; dx++)
            least = min(least, sums[dy][REPETITION_REACH + dx] / sums[dy / 2][REPETITION_REACH + dx / 2]);
    return least;
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
