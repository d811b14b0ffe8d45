// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_FILLING_IN_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_FILLING_IN_CPU_HPP

// Filling-in of the published models: unreliable pixels take the flow of similar neighbours.

#include "../../cpu/sampling.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void fillingIn(Stripes& stripes, const Planes& flow, const Planes& reliable, const Planes& luminance,
                      const FillingIn& settings, const Planes& target)
{
    const int radius = settings.radius;
    const float perDistance = -1 / (settings.alpha * settings.alpha);
    stripes.forRows(
        target, 500,
        [&](int y) {
            const Vec perLight = -1 / (settings.gamma * settings.gamma);
            const MapView light(luminance);
            const float *u = flow.row(0, 0), *v = flow.row(0, 1), *known = reliable.row(0);
            for (int x = 0; x < light.size.width; x += LANES)
            {
                const ptrdiff_t centre = light.row(y) - light.data + x;
                const Vec ownLight = load(light.data + centre), ownU = load(u + centre),
                          ownV = load(v + centre);
                const Vec missing = load(known + centre) <= 0.f;
                Vec sumU = 0.f, sumV = 0.f, total = 1e-30f;
                for (int dy = -radius; dy <= radius && any(missing); dy++)
                {
                    const ptrdiff_t row = light.row(y + dy) - light.data + x;
                    for (int dx = -radius; dx <= radius; dx++)
                    {
                        const Vec present = load(known + row + dx) > 0.f;
                        if (!any(present & missing))
                            continue;
                        const Vec contrast = load(light.data + row + dx) - ownLight;
                        const Vec weight = present & exp(fma(contrast * contrast, perLight,
                                                             float(dx * dx + dy * dy) * perDistance));
                        sumU = fma(weight, load(u + row + dx) - ownU, sumU);
                        sumV = fma(weight, load(v + row + dx) - ownV, sumV);
                        total = total + weight;
                    }
                }
                store(target.row(y, 0) + x, ownU + (missing & (sumU / total)));
                store(target.row(y, 1) + x, ownV + (missing & (sumV / total)));
            }
        },
        Stripes::UNEVEN);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
