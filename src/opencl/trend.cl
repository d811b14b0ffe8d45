// SPDX-License-Identifier: Apache-2.0

// The trend: the flow's gradient, pooled away from motion edges.

KERNEL void trendGradient(MAPS(flow), float edge, MAPS(target))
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

KERNEL void trendNormalize(MAPS(source), int count, float epsilon, MAPS(target))
{
    OPEN(source);
    OPEN(target);
    FOR_PIXELS(target);
    for (int plane = 0; plane < count; plane++)
        put(target, plane, x, y, at(source, plane, x, y) / (at(source, count, x, y) + epsilon));
}
