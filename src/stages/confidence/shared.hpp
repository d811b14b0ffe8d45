// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_CONFIDENCE_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_CONFIDENCE_SHARED_HPP

// The confidence: how well the flow explains the contrast around each pixel.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

KERNEL void confidenceEvidence(Maps reference, Maps warped, Maps flow, Maps target)
{
    FOR_PIXELS(target)
    {
        const Vec contrast = steepnessOf(reference, 0, x, y),
                  residual = slopeResidual(reference, warped, x, y);
        put(target, EVIDENCE_CONTRAST, x, y, contrast);
        put(target, EVIDENCE_RESIDUAL, x, y, where(follow(flow, x, y).inside, residual, contrast));
        put(target, EVIDENCE_VARIATION, x, y, steepnessOf(flow, 0, x, y) + steepnessOf(flow, 1, x, y));
    }
}

KERNEL void confidence(Maps pooled, Maps target)
{
    FOR_PIXELS(target)
    {
        const Vec contrast = at(pooled, EVIDENCE_CONTRAST, x, y),
                  doubt =
                      vfma(at(pooled, EVIDENCE_RESIDUAL, x, y), CONFIDENCE_PER_RESIDUAL, CONFIDENCE_CONTRAST),
                  unevenness = vfma(at(pooled, EVIDENCE_VARIATION, x, y), CONFIDENCE_PER_VARIATION, 1.f);
        put(target, 0, x, y, contrast / ((contrast + doubt) * unevenness));
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
