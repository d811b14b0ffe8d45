// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_CONFIDENCE_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_CONFIDENCE_CPU_HPP

// The confidence: how well the flow explains the contrast around each pixel.

#include "../../kernels/settings.hpp"
#include "../../cpu/sampling.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void confidenceEvidence(Stripes& stripes, const Planes& reference, const Planes& warped,
                               const Planes& flow, const Planes& target)
{
    stripes.forRows(target, 50, [&](int y) {
        const Slopes light(reference, 0, y), seen(warped, 0, y), u(flow, 0, y), v(flow, 1, y);
        for (int x = 0; x < target.width(); x += LANES)
        {
            const Vec contrast = abs(light.dx(x)) + abs(light.dy(x));
            const Vec residual = abs(seen.dx(x) - light.dx(x)) + abs(seen.dy(x) - light.dy(x));
            const Vec inside =
                Position(columns(x) + load(u.centre + x), load(v.centre + x) + float(y), flow.size()).inside;
            store(target.row(y, EVIDENCE_CONTRAST) + x, contrast);
            store(target.row(y, EVIDENCE_RESIDUAL) + x, select(inside, residual, contrast));
            store(target.row(y, EVIDENCE_VARIATION) + x,
                  (abs(u.dx(x)) + abs(u.dy(x))) + (abs(v.dx(x)) + abs(v.dy(x))));
        }
    });
}

inline void confidence(Stripes& stripes, const Planes& pooled, const Planes& target)
{
    stripes.forRows(target, 20, [&](int y) {
        for (int x = 0; x < target.width(); x += LANES)
        {
            const Vec contrast = load(pooled.row(y, EVIDENCE_CONTRAST) + x);
            const Vec doubt =
                fma(load(pooled.row(y, EVIDENCE_RESIDUAL) + x), CONFIDENCE_PER_RESIDUAL, CONFIDENCE_CONTRAST);
            store(target.row(y) + x,
                  contrast / ((contrast + doubt) * fma(load(pooled.row(y, EVIDENCE_VARIATION) + x),
                                                       CONFIDENCE_PER_VARIATION, 1.f)));
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
