// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_WARP_HPP
#define OPENCV_BIOFLOW_CPU_WARP_HPP

// Bicubic warping.

#include "sampling.hpp"
#include "stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

CV_ALWAYS_INLINE void cubicWeights(const WarpKernel& kernel, const Vec& t, Vec* weights)
{
    const auto cubic = [](const float* c, const Vec& d) {
        return fma(fma(fma(d, c[3], c[2]), d, c[1]), d, c[0]);
    };
    const Vec s = Vec(1.f) - t;
    weights[0] = cubic(kernel.outer, s);
    weights[1] = cubic(kernel.inner, t);
    weights[2] = cubic(kernel.inner, s);
    weights[3] = cubic(kernel.outer, t);
}

BIOFLOW_FLATTEN CV_ALWAYS_INLINE Vec bicubic(const MapView& map, const WarpKernel& kernel, const Position& at)
{
    Vec wx[4], wy[4], sum = 0.f;
    cubicWeights(kernel, at.fx, wx);
    cubicWeights(kernel, at.fy, wy);
    readBlock<4, 4>(map, at, -1, [&](int i, const Vec* taps) {
        sum = fma(fma(taps[3], wx[3], fma(taps[2], wx[2], fma(taps[1], wx[1], taps[0] * wx[0]))), wy[i], sum);
    });
    return sum;
}

BIOFLOW_FLATTEN inline void warpRow(const MapView map, const WarpKernel kernel, const float* u,
                                    const float* v, int y, float* row)
{
    for (int x = 0; x < map.size.width; x += LANES)
        store(row + x,
              bicubic(map, kernel, Position(load(u + x) + columns(x), load(v + x) + float(y), map.size)));
}

inline void warp(Stripes& stripes, const Planes& source, const WarpKernel& kernel, const Planes& flow,
                 const Planes& target)
{
    stripes.forRows(target, 120, [&](int y) {
        warpRow(MapView(source), kernel, flow.row(y, 0), flow.row(y, 1), y, target.row(y));
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
