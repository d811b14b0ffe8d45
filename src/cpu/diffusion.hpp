// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_DIFFUSION_HPP
#define OPENCV_BIOFLOW_CPU_DIFFUSION_HPP

// Lateral connections in MT: trilateral filtering, confidence-gated diffusion and filling-in.

#include "gates.hpp"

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
inline void diffuse(Stripes& stripes, const Planes& source, const Planes& luminance, const Planes& confidence,
                    const Diffusion& settings, const Planes& target, const Planes& nextConfidence)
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

inline void fillIn(Stripes& stripes, const Planes& flow, const Planes& reliable, const Planes& luminance,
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
