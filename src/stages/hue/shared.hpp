// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_HUE_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_HUE_SHARED_HPP

// The opponent cells that see edges of hue.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

KERNEL void hueEdges(Maps opponents, Maps edges)
{
    FOR_PIXELS(edges)
    {
        put(edges, EDGE_OF_HUE, x, y,
            steepnessOf(opponents, OPPONENT_BLUE, x, y) + steepnessOf(opponents, OPPONENT_RED, x, y));
        put(edges, EDGE_OF_GREY, x, y, steepnessOf(opponents, OPPONENT_GREY, x, y));
    }
}

KERNEL void hueResponse(Maps pooled, Maps exposure, Hue s, Maps edge)
{
    const float gain = exposure.data[EXPOSURE_GAIN],
                least = (gain > 0 ? s.floor / gain : 0.f) + 1 / LARGEST_PIXEL;
    FOR_PIXELS(edge)
    {
        const Vec hue = at(pooled, EDGE_OF_HUE, x, y),
                  threshold = vfma(at(pooled, EDGE_OF_GREY, x, y), s.greyWeight, least);
        Vec response = 0.f;
        if (anyLane(hue > threshold))
            response = ramp(hue / threshold, 1.f) * s.height * (at(edge, 0, x, y) / vmax(hue, threshold));
        put(edge, 0, x, y, response);
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
