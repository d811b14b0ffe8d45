// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_TREND_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_TREND_CPU_HPP

// The trend: the flow's gradient, pooled away from motion edges.

#include "../../cpu/sampling.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void trendGradient(Stripes& stripes, const Planes& flow, float edge, const Planes& target)
{
    stripes.forRows(target, 40, [&](int y) {
        const Slopes u(flow, 0, y), v(flow, 1, y);
        for (int x = 0; x < flow.width(); x += LANES)
        {
            const Vec slopes[4] = {u.dx(x), v.dx(x), u.dy(x), v.dy(x)};
            const Vec steepness =
                (norm2(slopes[0], slopes[1]) + norm2(slopes[2], slopes[3])) * (1 / (edge * edge));
            const Vec inside =
                Position(columns(x) + load(u.centre + x), load(v.centre + x) + float(y), flow.size()).inside;
            const Vec weight = inside & (Vec(1.f) / fma(steepness, steepness, 1.f));
            for (int i = 0; i < 4; i++)
                store(target.row(y, i) + x, slopes[i] * weight);
            store(target.row(y, 4) + x, weight);
        }
    });
}

inline void trendNormalize(Stripes& stripes, const Planes& source, float epsilon, const Planes& target)
{
    stripes.forRows(target, 8 * target.count(), [&](int y) {
        const float* weights = source.row(y, target.count());
        for (int plane = 0; plane < target.count(); plane++)
            for (int x = 0; x < target.width(); x += LANES)
                store(target.row(y, plane) + x,
                      load(source.row(y, plane) + x) / (load(weights + x) + epsilon));
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
