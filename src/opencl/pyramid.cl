// SPDX-License-Identifier: Apache-2.0

// Blurring, resampling and warping.

KERNEL void clear(MAPS(target))
{
    OPEN(target);
    FOR_PIXELS(target);
    put(target, PLANE, x, y, 0.f);
}

KERNEL void blur(MAPS(source), __constant Taps* taps, MAPS(target))
{
    OPEN(source);
    OPEN(target);
    __local float lines[GROUP_Y][LINE];
    const vfloat value = blurred(source, PLANE, taps, lines[get_local_id(1)] + PAD);
    FOR_PIXELS(target);
    put(target, PLANE, x, y, value);
}

INLINE float tapAt(__constant Taps* taps, int i)
{
    return i < -taps->radius || i > taps->radius ? 0.f : taps->weight[abs(i)];
}

// A group reads at most twice its own width.
#define SOURCE_SPAN ((2 * GROUP_X + 1) * LANES)

KERNEL void shrink(MAPS(source), __constant Taps* taps, float4 stepAndGain, MAPS(target))
{
    OPEN(source);
    OPEN(target);
    __local float tallLines[GROUP_Y][SOURCE_SPAN + 2 * PAD], blurredLines[GROUP_Y][SOURCE_SPAN];
    __local float *tall = tallLines[get_local_id(1)] + PAD, *line = blurredLines[get_local_id(1)];
    const float py = clamp(((float)ROW + 0.5f) * stepAndGain.y - 0.5f, 0.f, (float)(source.height - 1)),
                right = source.width - 1;
    const int top = (int)py,
              start = (int)clamp(((float)GROUP_LEFT + 0.5f) * stepAndGain.x - 0.5f, 0.f, right),
              span = min(SOURCE_SPAN, source.width + 1 - start), own = (int)get_local_id(0) * LANES;
    const float fraction = py - (float)top;
    for (int i = own - PAD; i < min(span + LANES, SOURCE_SPAN) + PAD; i += GROUP_X * LANES)
    {
        vfloat sum = 0.f;
        for (int j = -taps->radius; j <= taps->radius + 1; j++)
            sum = vfma(atAny(source, 0, start + i, top + j),
                       tapAt(taps, j) * (1 - fraction) + tapAt(taps, j - 1) * fraction, sum);
        store(tall + i, sum);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int i = own; i < span; i += GROUP_X * LANES)
        store(line + i, blurLine(tall + i, taps));
    barrier(CLK_LOCAL_MEM_FENCE);
    FOR_PIXELS(target);
    const vfloat px = vclamp((columns(x) + 0.5f) * stepAndGain.x - 0.5f, 0.f, right);
    int left[LANES];
    float before[LANES], after[LANES];
    store(left, toInt(px) - start);
    for (int i = 0; i < LANES; i++)
    {
        before[i] = line[left[i]];
        after[i] = line[left[i] + 1];
    }
    put(target, 0, x, y, lerp(load(before), load(after), px - toFloat(toInt(px))));
}

KERNEL void resample(MAPS(source), float4 stepAndGain, MAPS(target))
{
    OPEN(source);
    OPEN(target);
    FOR_PIXELS(target);
    put(target, PLANE, x, y, resampled(source, PLANE, x, y, stepAndGain));
}

KERNEL void emit(MAPS(source), float4 stepAndGain, int channels, __global uchar* image, int step, int offset,
                 int rows, int cols)
{
    OPEN(source);
    const int x = COLUMN, y = ROW;
    if (x >= cols || y >= rows)
        return;
    __global float* target = (__global float*)(image + offset + (long)y * step) + x * channels;
    vfloat first = resampled(source, 0, x, y, stepAndGain), second = first;
    if (channels == 2)
    {
        const vfloat u = first, v = resampled(source, 1, x, y, stepAndGain);
        first.even = u.lo;
        first.odd = v.lo;
        second.even = u.hi;
        second.odd = v.hi;
    }
    if (channels == 2 && x + LANES <= cols)
    {
        store(target, first);
        store(target + LANES, second);
        return;
    }
    float values[2 * LANES];
    store(values, first);
    store(values + LANES, second);
    for (int i = 0; i < min(LANES, cols - x) * channels; i++)
        target[i] = values[i];
}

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
