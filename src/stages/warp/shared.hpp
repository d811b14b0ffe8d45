// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_WARP_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_WARP_SHARED_HPP

// Bicubic warping.

#include "cpu.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

KERNEL void warp(Maps source, WarpKernel taps, Maps flow, Maps target)
{
    Vec whole[4];
    cubicWeights(taps, 0.f, whole);
    FOR_PIXELS(target)
    {
        const Vec u = at(flow, 0, x, y), v = at(flow, 1, x, y);
        Vec sum = 0.f;
        if (anyLane(fabs(u) + fabs(v) > 0.f))
            sum = bicubic(source, taps, u + columns(x), v + (float)y);
        else
            // At rest the fourth weight is 0, so this gives the same bits.
            for (int i = 0; i < 3; i++)
            {
                GLOBAL_MEMORY const float* p = rowOf(source, 0, y + i - 1) + x;
                sum = vfma(vfma(load(p + 1), whole[2], vfma(load(p), whole[1], load(p - 1) * whole[0])),
                           whole[i], sum);
            }
        put(target, 0, x, y, sum);
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
