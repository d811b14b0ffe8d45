// SPDX-License-Identifier: Apache-2.0

// Maps that say how far the flow can be trusted.

KERNEL void flowGradient(MAPS(flow), float edge, MAPS(target))
{
    OPEN(flow);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat slopes[4] = {slopeX(flow, 0, x, y), slopeX(flow, 1, x, y), slopeY(flow, 0, x, y),
                              slopeY(flow, 1, x, y)};
    const vfloat steepness =
        (norm2(slopes[0], slopes[1]) + norm2(slopes[2], slopes[3])) * (1 / (edge * edge));
    const vfloat weight = masked(follow(flow, x, y).inside, 1.f / vfma(steepness, steepness, 1.f));
    for (int i = 0; i < 4; i++)
        put(target, i, x, y, slopes[i] * weight);
    put(target, 4, x, y, weight);
}

KERNEL void normalizeMaps(MAPS(source), int count, float epsilon, MAPS(target))
{
    OPEN(source);
    OPEN(target);
    FOR_PIXELS(target);
    for (int plane = 0; plane < count; plane++)
        put(target, plane, x, y, at(source, plane, x, y) / (at(source, count, x, y) + epsilon));
}

KERNEL void scaleMaps(MAPS(factor), float4 stepAndGain, int count, MAPS(maps))
{
    OPEN(factor);
    OPEN(maps);
    FOR_PIXELS(maps);
    const vfloat gain = resampled(factor, 0, x, y, stepAndGain);
    for (int plane = 0; plane < count; plane++)
        put(maps, plane, x, y, at(maps, plane, x, y) * gain);
}

INLINE vfloat steepnessOf(Maps maps, int plane, int x, int y)
{
    return fabs(slopeX(maps, plane, x, y)) + fabs(slopeY(maps, plane, x, y));
}

KERNEL void evidence(MAPS(reference), MAPS(warped), MAPS(flow), MAPS(target))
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
