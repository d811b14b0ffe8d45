// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_TREND_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_TREND_SHARED_HPP

// The trend: the flow's gradient, pooled away from motion edges.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

KERNEL void trendGradient(Maps flow, float edge, Maps target)
{
    FOR_PIXELS(target)
    {
        const Vec slopes[4] = {slopeX(flow, 0, x, y), slopeX(flow, 1, x, y), slopeY(flow, 0, x, y),
                               slopeY(flow, 1, x, y)};
        const Vec steepness =
            (norm2(slopes[0], slopes[1]) + norm2(slopes[2], slopes[3])) * (1 / (edge * edge));
        const Vec weight = masked(follow(flow, x, y).inside, falling(steepness));
        for (int i = 0; i < 4; i++)
            put(target, i, x, y, slopes[i] * weight);
        put(target, 4, x, y, weight);
    }
}

KERNEL void trendNormalize(Maps source, float epsilon, Maps target)
{
    FOR_PIXELS(target)
        for (int plane = 0; plane < target.count; plane++)
            put(target, plane, x, y, at(source, plane, x, y) / (at(source, target.count, x, y) + epsilon));
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
