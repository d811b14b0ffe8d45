// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_WARP_HPP
#define OPENCV_BIOFLOW_CPU_WARP_HPP

// Bicubic warping.

#include "sampling.hpp"
#include "stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Keys' kernel.
inline void cubicWeights(const Vec& t, Vec* weights)
{
    const Vec s = Vec(1.f) - t, lobe = t * s * CUBIC_SLOPE;
    weights[0] = lobe * s;
    weights[1] = fma(fma(t, CUBIC_SLOPE + 2, -CUBIC_SLOPE - 3), t * t, 1.f);
    weights[2] = fma(fma(s, CUBIC_SLOPE + 2, -CUBIC_SLOPE - 3), s * s, 1.f);
    weights[3] = lobe * t;
}

BIOFLOW_FLATTEN inline void warpRow(const MapView map, const float* u, const float* v, int y, float* row)
{
    for (int x = 0; x < map.size.width; x += LANES)
    {
        const Position at(load(u + x) + columns(x), load(v + x) + float(y), map.size);
        Vec wx[4], wy[4], sum = 0.f;
        cubicWeights(at.fx, wx);
        cubicWeights(at.fy, wy);
        readBlock<4, 4>(map, at, -1, [&](int i, const Vec* taps) {
            sum = fma(fma(taps[3], wx[3], fma(taps[2], wx[2], fma(taps[1], wx[1], taps[0] * wx[0]))), wy[i],
                      sum);
        });
        store(row + x, sum);
    }
}

inline void warp(Stripes& stripes, const Planes& source, const Planes& flow, const Planes& target)
{
    stripes.forRows(target, 120, [&](int y) {
        warpRow(MapView(source), flow.row(y, 0), flow.row(y, 1), y, target.row(y));
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
