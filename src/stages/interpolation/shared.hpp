// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_INTERPOLATION_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_INTERPOLATION_SHARED_HPP

// What the interpolation does at each seed, before and after its moments are pooled.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Sums of the weight times these. They are about the seed that holds them, which keeps them exact enough in
//! floats at any size of frame.
enum Moment
{
    SUM_ONE,
    SUM_XY,
    SUM_X,
    SUM_Y,
    SUM_XX,
    SUM_YY,
    SUM_U,
    SUM_V,
    SUM_XU,
    SUM_YU,
    SUM_XV,
    SUM_YV,
    MOMENTS
};

//! Where a moment lies once x and y have changed places.
inline int transposedMoment(int moment)
{
    return moment % SUM_U < SUM_X ? moment : moment ^ 1;
}

inline Vec stepOf(Maps maps, int plane, int x, int y, int down)
{
    return at(maps, plane, x + 1 - down, y + down) - at(maps, plane, x, y);
}

//! To the next seed on the right or below. The first fit cuts links between matches that differ, and later
//! ones between the fitted velocities.
inline Vec linkOf(Maps seeds, Maps votes, Maps velocity, bool isFitted, Interpolation s, int x, int y,
                  int down)
{
    const Vec edge = stepOf(seeds, SEED_LIGHT, x, y, down) * (1 / s.edgeContrast),
              jump = norm2(stepOf(velocity, 0, x, y, down), stepOf(velocity, 1, x, y, down)) *
                     (1 / (s.jump * s.jump));
    const Vec known =
        isFitted ? (Vec)(1.f) : at(votes, VOTE_WEIGHT, x, y) * at(votes, VOTE_WEIGHT, x + 1 - down, y + down);
    return ((1 - s.edgeFloor) / vfma(edge, edge, 1.f) + s.edgeFloor) * lerp(1.f, falling(jump), known) *
           s.decay;
}

//! Writes the moments SUM_ONE, SUM_U and SUM_V. The others are 0.
inline void startMoments(Maps seeds, Maps votes, Interpolation s, int x, int y, Maps moments)
{
    const Vec weight = at(votes, VOTE_WEIGHT, x, y);
    store(rowOf(moments, SUM_ONE, y) + x, weight + s.priorWeight);
    for (int k = 0; k < 2; k++)
        store(rowOf(moments, SUM_U + k, y) + x,
              vfma(weight, at(seeds, SEED_U + k, x, y), at(seeds, SEED_PRIOR_U + k, x, y) * s.priorWeight));
}

inline void solveAffine(const Vec* m, Interpolation s, int column, int row, Maps interpolated)
{
    const Vec share = 1.f / m[SUM_ONE], x = m[SUM_X] * share, y = m[SUM_Y] * share,
              xy = m[SUM_XY] * share - x * y, xx = vmax(m[SUM_XX] * share - x * x, 0.f) + s.ridge,
              yy = vmax(m[SUM_YY] * share - y * y, 0.f) + s.ridge;
    const Vec inverse = 1.f / vmax(xx * yy - xy * xy, s.ridge * s.ridge);
    for (int k = 0; k < 2; k++)
    {
        const Vec w = m[SUM_U + k] * share, xw = m[SUM_XU + 2 * k] * share - x * w,
                  yw = m[SUM_YU + 2 * k] * share - y * w;
        const Vec alongX = (yy * xw - xy * yw) * inverse, alongY = (xx * yw - xy * xw) * inverse;
        put(interpolated, INTERPOLATION_U + k, column, row, w - vfma(alongX, x, alongY * y));
        put(interpolated, INTERPOLATION_UX + k, column, row, alongX);
        put(interpolated, INTERPOLATION_UY + k, column, row, alongY);
    }
}

inline void judgeSupport(Maps seeds, Maps pooled, Interpolation s, int x, int y, Maps interpolated)
{
    const Vec support = vmax(at(pooled, VOTE_CLARITY, x, y), at(seeds, SEED_SUPPORT, x, y)),
              change =
                  vfma(at(seeds, SEED_CHANGE, x, y), INHERITED_CHANGE_WEIGHT, at(pooled, VOTE_CHANGE, x, y));
    put(interpolated, INTERPOLATION_SUPPORT, x, y, support);
    put(interpolated, INTERPOLATION_CHANGE, x, y,
        change / (at(pooled, VOTE_WEIGHT, x, y) + INHERITED_CHANGE_WEIGHT));
    put(interpolated, INTERPOLATION_PRESENCE, x, y, rampTo(support, s.absentSupport, s.presentSupport));
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
