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

//! The weights of five taps, for lanes of which some start one tap later.
CV_ALWAYS_INLINE void shiftWeights(const Vec& later, const Vec* four, Vec* five)
{
    five[0] = unless(later, four[0]);
    for (int i = 1; i < 4; i++)
        five[i] = select(later, four[i - 1], four[i]);
    five[4] = later & four[3];
}

//! Flow near a whole number, as all of a fixed camera's is, rounds down to two different ones. Then 5x5 plain
//! loads serve all lanes, and give the same bits as a gather. This is false if the lanes differ more.
CV_ALWAYS_INLINE bool bicubicOfNeighbours(const MapView& map, const Position& at, const Vec* wx,
                                          const Vec* wy, Vec& sum)
{
    const Vec x = toFloat(at.x) - columns(0), y = toFloat(at.y);
    int left = v_extract_n<0>(at.x.v), top = v_extract_n<0>(at.y.v);
    left -= any(x < float(left));
    top -= any(y < float(top));
    const Vec dx = x - float(left), dy = y - float(top);
    if (any((min(dx, dy) < 0.f) | (max(dx, dy) > 1.f)) || top < 1 || top + 3 >= map.size.height)
        return false;
    Vec across[5], down[5];
    shiftWeights(dx > 0.f, wx, across);
    shiftWeights(dy > 0.f, wy, down);
    const float* row = map.data + ptrdiff_t(top - 1) * map.stride + left - 1;
    for (int i = 0; i < 5; i++, row += map.stride)
    {
        Vec line = load(row) * across[0];
        for (int j = 1; j < 5; j++)
            line = fma(load(row + j), across[j], line);
        sum = fma(line, down[i], sum);
    }
    return true;
}

BIOFLOW_FLATTEN CV_ALWAYS_INLINE Vec bicubic(const MapView& map, const WarpKernel& kernel, const Position& at)
{
    Vec wx[4], wy[4], sum = 0.f;
    cubicWeights(kernel, at.fx, wx);
    cubicWeights(kernel, at.fy, wy);
    int first = 0;
    if (!consecutive(at.y * map.stride + at.x, 1, first) && bicubicOfNeighbours(map, at, wx, wy, sum))
        return sum;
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
