// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_FILLING_IN_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_FILLING_IN_SHARED_HPP

// Filling-in of the published models: unreliable pixels take the flow of similar neighbours.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

KERNEL void fillingIn(Maps flow, Maps reliable, Maps luminance, FillingIn s, Maps target)
{
    const float perDistance = -1 / (s.alpha * s.alpha), perLight = -1 / (s.gamma * s.gamma);
    FOR_PIXELS(target)
    {
        const Vec ownLight = at(luminance, 0, x, y), ownU = at(flow, 0, x, y), ownV = at(flow, 1, x, y);
        const Mask missing = at(reliable, 0, x, y) <= 0.f;
        Vec sumU = 0.f, sumV = 0.f, total = 1e-30f;
        for (int dy = -s.radius; dy <= s.radius && anyLane(missing); dy++)
            for (int dx = -s.radius; dx <= s.radius; dx++)
            {
                const Mask known = at(reliable, 0, x + dx, y + dy) > 0.f;
                if (!anyLane(known & missing))
                    continue;
                const Vec contrast = at(luminance, 0, x + dx, y + dy) - ownLight;
                const Vec weight = masked(known, vexp(vfma(contrast * contrast, perLight,
                                                           (float)(dx * dx + dy * dy) * perDistance)));
                sumU = vfma(weight, at(flow, 0, x + dx, y + dy) - ownU, sumU);
                sumV = vfma(weight, at(flow, 1, x + dx, y + dy) - ownV, sumV);
                total += weight;
            }
        put(target, 0, x, y, ownU + masked(missing, sumU / total));
        put(target, 1, x, y, ownV + masked(missing, sumV / total));
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
