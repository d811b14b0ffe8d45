// SPDX-License-Identifier: Apache-2.0

// Bicubic warping.

INLINE void cubicWeights(vfloat t, vfloat* weights)
{
    const vfloat s = 1.f - t, lobe = t * s * CUBIC_SLOPE;
    weights[0] = lobe * s;
    weights[1] = vfma(vfma(t, CUBIC_SLOPE + 2, -CUBIC_SLOPE - 3), t * t, 1.f);
    weights[2] = vfma(vfma(s, CUBIC_SLOPE + 2, -CUBIC_SLOPE - 3), s * s, 1.f);
    weights[3] = lobe * t;
}

KERNEL void warp(MAPS(source), MAPS(flow), MAPS(target))
{
    OPEN(source);
    OPEN(flow);
    OPEN(target);
    FOR_PIXELS(target);
    const Position p = follow(flow, x, y);
    vfloat wx[4], wy[4], sum = 0.f;
    cubicWeights(p.fx, wx);
    cubicWeights(p.fy, wy);
#pragma unroll
    for (int i = 0; i < 4; i++)
    {
        vfloat taps[4];
        readTaps(source.data - 1, rowIndex(p, i - 1, source) + p.x, taps);
        sum = fma(fma(taps[3], wx[3], fma(taps[2], wx[2], fma(taps[1], wx[1], taps[0] * wx[0]))), wy[i], sum);
    }
    put(target, 0, x, y, sum);
}
