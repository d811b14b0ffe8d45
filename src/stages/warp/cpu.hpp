// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_WARP_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_WARP_CPU_HPP

// The CPU's bicubic reads.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The weights of five taps, for a position less than a pixel from the middle one.
CV_ALWAYS_INLINE void fiveWeights(const WarpKernel& kernel, const Vec& offset, Vec* five)
{
    const Vec earlier = offset < 0.f;
    Vec four[4];
    cubicWeights(kernel, offset + (earlier & 1.f), four);
    five[0] = earlier & four[0];
    for (int i = 1; i < 4; i++)
        five[i] = where(earlier, four[i], four[i - 1]);
    five[4] = unless(earlier, four[3]);
}

BIOFLOW_FLATTEN BIOFLOW_NOINLINE inline Vec gatheredBicubic(const Maps& map, const WarpKernel& kernel,
                                                            const Vec& x, const Vec& y)
{
    const Position at = locate(x, y, map);
    Vec wx[4], wy[4], sum = 0.f;
    cubicWeights(kernel, at.fx, wx);
    cubicWeights(kernel, at.fy, wy);
    readBlock<4, 4>(map, at, -1, [&](int i, const Vec* taps) {
        sum = vfma(vfma(taps[3], wx[3], vfma(taps[2], wx[2], vfma(taps[1], wx[1], taps[0] * wx[0]))), wy[i],
                   sum);
    });
    return sum;
}

//! The values at y and in the rows below it. Smooth flow keeps all lanes within a pixel of consecutive ones.
//! Then plain loads serve them, and give the same bits as a gather.
template <int ROWS>
CV_ALWAYS_INLINE void bicubicRows(const Maps& map, const WarpKernel& kernel, const Vec& x, const Vec& y,
                                  Vec* values)
{
    const unsigned left = unsigned(v_extract_n<LANES / 2>(nearest(x).v)) - LANES / 2,
                   top = v_extract_n<LANES / 2>(nearest(y).v);
    const Vec dx = x - (toFloat(int(left)) + columns(0)), dy = y - toFloat(int(top));
    // Below 1 a position has finer bits than its offset can hold.
    if (left - 2 >= unsigned(std::max(map.width - LANES - 2, 0)) ||
        top - 2 >= unsigned(std::max(map.height - 3 - ROWS, 0)) ||
        !v_check_all((vmax(fabs(dx), fabs(dy)) < 1.f).v))
    {
        for (int i = 0; i < ROWS; i++)
            values[i] = gatheredBicubic(map, kernel, x, i == 0 ? y : y + float(i));
        return;
    }
    Vec across[5], down[5], lines[ROWS + 4];
    fiveWeights(kernel, dx, across);
    const float* row = map.data + ptrdiff_t(top - 2) * map.stride + left - 2;
    for (int i = 0; i < ROWS + 4; i++, row += map.stride)
    {
        lines[i] = load(row) * across[0];
        for (int j = 1; j < 5; j++)
            lines[i] = vfma(load(row + j), across[j], lines[i]);
    }
    fiveWeights(kernel, dy, down);
    for (int i = 0; i < ROWS; i++)
    {
        values[i] = 0.f;
        for (int j = 0; j < 5; j++)
            values[i] = vfma(lines[i + j], down[j], values[i]);
    }
}

CV_ALWAYS_INLINE Vec bicubic(const Maps& map, const WarpKernel& kernel, const Vec& x, const Vec& y)
{
    Vec value;
    bicubicRows<1>(map, kernel, x, y, &value);
    return value;
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
