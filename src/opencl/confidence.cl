// SPDX-License-Identifier: Apache-2.0

// The confidence: how well the flow explains the contrast around each pixel.

INLINE vfloat steepnessOf(Maps maps, int plane, int x, int y)
{
    return fabs(slopeX(maps, plane, x, y)) + fabs(slopeY(maps, plane, x, y));
}

KERNEL void confidenceEvidence(MAPS(reference), MAPS(warped), MAPS(flow), MAPS(target))
{
    OPEN(reference);
    OPEN(warped);
    OPEN(flow);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat contrast = steepnessOf(reference, 0, x, y);
    const vfloat residual = fabs(slopeX(warped, 0, x, y) - slopeX(reference, 0, x, y)) +
                            fabs(slopeY(warped, 0, x, y) - slopeY(reference, 0, x, y));
    put(target, EVIDENCE_CONTRAST, x, y, contrast);
    put(target, EVIDENCE_RESIDUAL, x, y, follow(flow, x, y).inside ? residual : contrast);
    put(target, EVIDENCE_VARIATION, x, y, steepnessOf(flow, 0, x, y) + steepnessOf(flow, 1, x, y));
}

KERNEL void confidence(MAPS(pooled), MAPS(target))
{
    OPEN(pooled);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat contrast = at(pooled, EVIDENCE_CONTRAST, x, y);
    const vfloat doubt =
        vfma(at(pooled, EVIDENCE_RESIDUAL, x, y), CONFIDENCE_PER_RESIDUAL, CONFIDENCE_CONTRAST);
    put(target, 0, x, y,
        contrast /
            ((contrast + doubt) * vfma(at(pooled, EVIDENCE_VARIATION, x, y), CONFIDENCE_PER_VARIATION, 1.f)));
}
