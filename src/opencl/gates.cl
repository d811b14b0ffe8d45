// SPDX-License-Identifier: Apache-2.0

// Maps that say how far the flow can be trusted.

__kernel void flowGradient(MAPS(flow), MAPS(visibility), float edge, MAPS(target))
{
    OPEN(flow);
    OPEN(visibility);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat slopes[4] = {slopeX(flow, 0, x, y), slopeX(flow, 1, x, y), slopeY(flow, 0, x, y),
                              slopeY(flow, 1, x, y)};
    const vfloat steepness =
        (norm2(slopes[0], slopes[1]) + norm2(slopes[2], slopes[3])) * (1 / (edge * edge));
    const vfloat weight =
        masked(follow(flow, x, y, 1.f).inside, atOrOne(visibility, x, y) / vfma(steepness, steepness, 1.f));
    for (int i = 0; i < 4; i++)
        put(target, i, x, y, slopes[i] * weight);
    put(target, 4, x, y, weight);
}

__kernel void normalizeMaps(MAPS(source), int count, float epsilon, MAPS(target))
{
    OPEN(source);
    OPEN(target);
    FOR_PIXELS(target);
    for (int plane = 0; plane < count; plane++)
        put(target, plane, x, y, at(source, plane, x, y) / (at(source, count, x, y) + epsilon));
}

__kernel void visibility(MAPS(forward), MAPS(backward), float tolerance, float relativeTolerance,
                         MAPS(target))
{
    OPEN(forward);
    OPEN(backward);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat u = at(forward, 0, x, y), v = at(forward, 1, x, y);
    const Position p = follow(forward, x, y, 1.f);
    const vfloat miss = norm2(u + bilinear(backward, 0, p), v + bilinear(backward, 1, p)) /
                        vfma(norm2(u, v), relativeTolerance * relativeTolerance, tolerance * tolerance);
    put(target, 0, x, y, 1.f / vfma(miss, miss, 1.f));
}

__kernel void weighFlow(MAPS(flow), MAPS(visibility), MAPS(target))
{
    OPEN(flow);
    OPEN(visibility);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat weight = at(visibility, 0, x, y) + LEAST_VISIBILITY;
    for (int i = 0; i < 2; i++)
        put(target, i, x, y, at(flow, i, x, y) * weight);
    put(target, 2, x, y, weight);
}

__kernel void blendFlow(MAPS(pooled), MAPS(visibility), float resistance, MAPS(flow))
{
    OPEN(pooled);
    OPEN(visibility);
    OPEN(flow);
    FOR_PIXELS(flow);
    const vfloat own = at(visibility, 0, x, y) * resistance, total = own + at(pooled, 2, x, y);
    for (int i = 0; i < 2; i++)
        put(flow, i, x, y, fma(at(flow, i, x, y), own, at(pooled, i, x, y)) / total);
}

__kernel void reliability(MAPS(residual), MAPS(flow), MAPS(visibility), float halfResidual,
                          float halfCompression, MAPS(target))
{
    OPEN(residual);
    OPEN(flow);
    OPEN(visibility);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat compression =
        vmin(slopeX(flow, 0, x, y) + slopeY(flow, 1, x, y), 0.f) * (1 / halfCompression);
    const vfloat doubt = vfma(at(residual, 0, x, y), 1 / (halfResidual * halfResidual), 1.f) *
                         vfma(compression, compression, 1.f);
    put(target, 0, x, y, atOrOne(visibility, x, y) / doubt + 1e-6f);
}

INLINE vfloat steepnessOf(Maps maps, int plane, int x, int y)
{
    return fabs(slopeX(maps, plane, x, y)) + fabs(slopeY(maps, plane, x, y));
}

__kernel void evidence(MAPS(reference), MAPS(warped), MAPS(flow), MAPS(target))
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
    put(target, EVIDENCE_RESIDUAL, x, y, follow(flow, x, y, 1.f).inside ? residual : contrast);
    put(target, EVIDENCE_VARIATION, x, y, steepnessOf(flow, 0, x, y) + steepnessOf(flow, 1, x, y));
}

__kernel void confidence(MAPS(pooled), MAPS(target))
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
