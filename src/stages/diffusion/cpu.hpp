// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DIFFUSION_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_DIFFUSION_CPU_HPP

// Lateral connections in MT: trilateral filtering and confidence-gated diffusion.

#include "../../cpu/sampling.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! AMPD's equation 11.
inline void spreadConfidence(const Planes& confidence, int y, float rate, const Planes& target)
{
    for (int x = 0; x < target.width(); x += LANES)
    {
        Vec peak = 0.f;
        for (int dy = -1; dy <= 1; dy++)
            for (int dx = -1; dx <= 1; dx++)
                peak = max(peak, load(confidence.row(y + dy) + x + dx));
        store(target.row(y) + x, lerp(load(confidence.row(y) + x), peak, rate));
    }
    extendRows(target, y);
}

//! Maps come in x and y pairs, which share the luminance and distance terms.
inline void diffusion(Stripes& stripes, const Planes& source, const Planes& luminance,
                      const Planes& confidence, const Diffusion& settings, const Planes& target,
                      const Planes& nextConfidence)
{
    const int spacing = settings.spacing, reach = settings.radius * spacing;
    const float perDistance = -1 / (settings.alpha * settings.alpha);
    stripes.forRows(target, 100 * settings.radius * settings.radius * source.count(), [&](int y) {
        const Vec perLight = -1 / (settings.gamma * settings.gamma),
                  perResponse = -1 / (settings.beta * settings.beta);
        const MapView light(luminance);
        const float* trust = confidence.empty() ? nullptr : confidence.row(0);
        for (int pair = 0; pair < source.count(); pair += 2)
        {
            const float* maps[2] = {source.row(0, pair), source.row(0, pair + 1)};
            for (int x = 0; x < light.size.width; x += LANES)
            {
                const ptrdiff_t centre = light.row(y) - light.data + x;
                const Vec ownLight = load(light.data + centre),
                          own[2] = {load(maps[0] + centre), load(maps[1] + centre)};
                const Vec ownTrust = trust ? load(trust + centre) : Vec(1.f),
                          sharpness = ownTrust * ownTrust * perResponse;
                Vec sum[2] = {0.f, 0.f}, total[2] = {1e-12f, 1e-12f};
                for (int dy = -reach; dy <= reach; dy += spacing)
                    for (int dx = -reach; dx <= reach; dx += spacing)
                    {
                        const ptrdiff_t at = light.row(y + dy) - light.data + x + dx;
                        const Vec contrast = load(light.data + at) - ownLight,
                                  weight = trust ? load(trust + at) : Vec(1.f);
                        const Vec shared =
                            fma(contrast * contrast, perLight, float(dx * dx + dy * dy) * perDistance);
                        for (int i = 0; i < 2; i++)
                        {
                            const Vec difference = load(maps[i] + at) - own[i];
                            const Vec w = exp(fma(difference * difference, sharpness, shared)) * weight;
                            sum[i] = fma(w, difference, sum[i]);
                            total[i] = total[i] + w;
                        }
                    }
                for (int i = 0; i < 2; i++)
                    store(target.row(y, pair + i) + x, own[i] + sum[i] / total[i]);
            }
        }
        if (trust)
            spreadConfidence(confidence, y, settings.confidenceRate, nextConfidence);
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
