// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_RESAMPLE_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_RESAMPLE_SHARED_HPP

// Bilinear resampling in its general form. The CPU has faster ones for whole rows.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Pixel x reads the source at (x + 0.5) * stepX - 0.5.
inline Vec stretched(Maps source, int plane, int x, int y, float stepX, float stepY)
{
    const float py = clamp(((float)y + 0.5f) * stepY - 0.5f, 0.f, (float)(source.height - 1));
    const Vec px = vclamp((columns(x) + 0.5f) * stepX - 0.5f, 0.f, (float)(source.width - 1));
    const int top = (int)py;
    const IntVec left = toInt(px);
    Vec upper[4], lower[4];
    readTaps(rowOf(source, plane, top), left, upper);
    readTaps(rowOf(source, plane, top + 1), left, lower);
    const Vec fx = px - toFloat(left);
    return lerp(lerp(upper[0], upper[1], fx), lerp(lower[0], lower[1], fx), py - (float)top);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
