// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_LANES_SHARED_MAPS_HPP
#define OPENCV_BIOFLOW_LANES_SHARED_MAPS_HPP

// Reads of maps that both back ends share.

#include "../kernels/settings.hpp"
#include "dialect.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline int clampIndex(int i, int low, int high)
{
    return i < low ? low : i > high ? high : i;
}
//! Where to load the vector at any x; the padding stands in for all columns beyond it.
inline int clampColumn(int x, int width)
{
    return clampIndex(x, -LANES, width - 1);
}
inline Mask within(int x, int width)
{
    return (columns(x) >= 0.f) & (columns(x) < (float)width);
}

inline GLOBAL_MEMORY float* rowOf(Maps maps, int plane, int y)
{
    return maps.data + ((ptrdiff_t)plane * maps.height + clampIndex(y, 0, maps.height - 1)) * maps.stride;
}
inline Maps sliceOf(Maps maps, int first, int count)
{
    maps.data = rowOf(maps, first, 0);
    maps.count = count;
    return maps;
}
//! Of a stack that has so many maps for each part of the launch.
inline Maps ownPart(Maps maps, int count)
{
    return sliceOf(maps, maps.part * count, count);
}

inline Vec at(Maps maps, int plane, int x, int y)
{
    return load(rowOf(maps, plane, y) + x);
}
//! For an x that may lie beyond the padding.
inline Vec atAny(Maps maps, int plane, int x, int y)
{
    return at(maps, plane, clampColumn(x, maps.width), y);
}
inline Vec atOr(Maps maps, int x, int y, float otherwise)
{
    return maps.present ? at(maps, 0, x, y) : (Vec)(otherwise);
}
//! One pixel, anywhere.
inline float valueAt(Maps maps, int plane, int x, int y)
{
    return rowOf(maps, plane, y)[clampIndex(x, 0, maps.width - 1)];
}

inline Vec slopeX(Maps maps, int plane, int x, int y)
{
    return (at(maps, plane, x + 1, y) - at(maps, plane, x - 1, y)) * 0.5f;
}
inline Vec slopeY(Maps maps, int plane, int x, int y)
{
    return (at(maps, plane, x, y + 1) - at(maps, plane, x, y - 1)) * 0.5f;
}
inline Vec steepnessOf(Maps maps, int plane, int x, int y)
{
    return fabs(slopeX(maps, plane, x, y)) + fabs(slopeY(maps, plane, x, y));
}
//! The slopes that the flow leaves unexplained.
inline Vec slopeResidual(Maps reference, Maps warped, int x, int y)
{
    return fabs(slopeX(warped, 0, x, y) - slopeX(reference, 0, x, y)) +
           fabs(slopeY(warped, 0, x, y) - slopeY(reference, 0, x, y));
}

//! Writes the padding, for a kernel that has written the single pixel x.
inline void padFrom(Maps maps, int plane, int x, int y)
{
    GLOBAL_MEMORY float* row = rowOf(maps, plane, y);
    for (int i = -PAD; x == 0 && i < 0; i++)
        row[i] = row[0];
    for (int i = maps.width; x == maps.width - 1 && i < maps.stride - PAD; i++)
        row[i] = row[x];
}

//! Positions in one map, clamped to it and split into whole and fractional parts.
struct Position
{
    IntVec x, y;
    Vec fx, fy;
    Mask inside;
};

inline Position locate(Vec px, Vec py, Maps maps)
{
    const Vec x = vclamp(px, 0.f, (float)(maps.width - 1)), y = vclamp(py, 0.f, (float)(maps.height - 1));
    const Position p = {toInt(x), toInt(y), x - toFloat(toInt(x)), y - toFloat(toInt(y)),
                        vmax(fabs(px - x), fabs(py - y)) <= 0.5f};
    return p;
}
//! Where the flow takes these pixels.
inline Position follow(Maps flow, int x, int y)
{
    return locate(at(flow, 0, x, y) + columns(x), at(flow, 1, x, y) + (float)y, flow);
}
inline IntVec rowIndex(Position p, int offset, Maps maps)
{
    return intMin(intMax(p.y + offset, 0), maps.height - 1) * maps.stride;
}

inline Vec cubic(const float* c, Vec d)
{
    return vfma(vfma(vfma(d, c[3], c[2]), d, c[1]), d, c[0]);
}
inline void cubicWeights(WarpKernel taps, Vec t, Vec* weights)
{
    weights[0] = cubic(taps.outer, 1.f - t);
    weights[1] = cubic(taps.inner, t);
    weights[2] = cubic(taps.inner, 1.f - t);
    weights[3] = cubic(taps.outer, t);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
