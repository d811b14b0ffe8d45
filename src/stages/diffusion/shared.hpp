// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DIFFUSION_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_DIFFUSION_SHARED_HPP

// Lateral connections in MT: trilateral filtering and confidence-gated diffusion.

#include "../../cpu/stripes.hpp"
#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! AMPD's equation 11.
inline Vec spreadConfidence(Maps confidence, int x, int y, float rate)
{
    Vec peak = 0.f;
    for (int i = 0; i < 9; i++)
        peak = vmax(peak, at(confidence, 0, x + i % 3 - 1, y + i / 3 - 1));
    return lerp(at(confidence, 0, x, y), peak, rate);
}

//! Each part is a pair of maps for x and y, which share the luminance and distance terms.
KERNEL void diffusionOfPairs(Maps source, Maps luminance, Maps confidence, Diffusion s, Maps target,
                             Maps nextConfidence)
{
    source = ownPart(source, 2);
    target = ownPart(target, 2);
    const int reach = s.radius * s.spacing;
    const float perDistance = -1 / (s.alpha * s.alpha), perResponse = -1 / (s.beta * s.beta),
                perLight = -1 / (s.gamma * s.gamma);
    FOR_PIXELS(target)
    {
        const Vec ownLight = at(luminance, 0, x, y), own[2] = {at(source, 0, x, y), at(source, 1, x, y)};
        const Vec ownTrust = atOr(confidence, x, y, 1.f), sharpness = ownTrust * ownTrust * perResponse;
        Vec sum[2] = {(Vec)(0.f), (Vec)(0.f)}, total[2] = {(Vec)(1e-12f), (Vec)(1e-12f)};
        for (int dy = -reach; dy <= reach; dy += s.spacing)
            for (int dx = -reach; dx <= reach; dx += s.spacing)
            {
                const Vec contrast = at(luminance, 0, x + dx, y + dy) - ownLight,
                          trust = atOr(confidence, x + dx, y + dy, 1.f);
                const Vec common =
                    vfma(contrast * contrast, perLight, (float)(dx * dx + dy * dy) * perDistance);
                for (int i = 0; i < 2; i++)
                {
                    const Vec difference = at(source, i, x + dx, y + dy) - own[i];
                    const Vec weight = vexp(vfma(difference * difference, sharpness, common)) * trust;
                    sum[i] = vfma(weight, difference, sum[i]);
                    total[i] += weight;
                }
            }
        for (int i = 0; i < 2; i++)
            put(target, i, x, y, own[i] + sum[i] / total[i]);
        if (confidence.present && target.part == 0)
            putAside(nextConfidence, 0, x, y, spreadConfidence(confidence, x, y, s.confidenceRate));
    }
}

#ifdef __cplusplus
inline void diffusion(Stripes& stripes, const Planes& source, const Planes& luminance,
                      const Planes& confidence, const Diffusion& s, const Planes& target,
                      const Planes& nextConfidence)
{
    stripes.forPixels(target.size(), target.count() / 2, 200 * s.radius * s.radius, Stripes::EVEN,
                      diffusionOfPairs, source, luminance, confidence, s, target, nextConfidence);
}
#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
