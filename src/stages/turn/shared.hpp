// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_TURN_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_TURN_SHARED_HPP

// The templates of the spiral cells, whose columns are spirals, and the flow along a turn.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

KERNEL void turnTemplates(Maps reference, Maps spirals, Maps templates)
{
    const float middleX = 0.5f * (float)(reference.width - 1), middleY = 0.5f * (float)(reference.height - 1);
    FOR_PIXELS(templates)
    {
        const int row = y / reference.width;
        const float dx = (float)(y % reference.width) - middleX, dy = (float)row - middleY;
        const Vec along = at(spirals, 0, x, 0), across = at(spirals, 1, x, 0);
        const Position p = locate(vfma(along, dx, vfma(across, -dy, middleX)),
                                  vfma(along, dy, vfma(across, dx, middleY)), reference);
        put(templates, 0, x, y, masked(p.inside, bilinear(reference, 0, p)));
    }
}

inline void throughHomography(const float* h, Vec* x, Vec* y)
{
    const Vec depth = vmax(vfma(*x, h[6], vfma(*y, h[7], h[8])), LEAST_DEPTH),
              across = vfma(*x, h[0], vfma(*y, h[1], h[2]));
    *y = vfma(*x, h[3], vfma(*y, h[4], h[5])) / depth;
    *x = across / depth;
}

KERNEL void turnFlow(Maps flow, TurnPath path, Maps target)
{
    FOR_PIXELS(target)
    {
        Vec toX = columns(x), toY = (float)y;
        throughHomography(path.before, &toX, &toY);
        if (flow.present)
        {
            const Position p = locate(toX, toY, flow);
            toX += bilinear(flow, 0, p);
            toY += bilinear(flow, 1, p);
        }
        throughHomography(path.after, &toX, &toY);
        put(target, 0, x, y, toX - columns(x));
        put(target, 1, x, y, toY - (float)y);
    }
}

KERNEL void turnMarkLost(Maps flow, Maps shares, float mark, Maps target)
{
    FOR_PIXELS(target)
    {
        const Position p = follow(flow, x, y);
        const Mask seen = shares.present ? p.inside & (bilinear(shares, 0, p) > 0.5f) : p.inside;
        put(target, 0, x, y, where(seen, at(target, 0, x, y), mark));
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
