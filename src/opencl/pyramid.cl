// SPDX-License-Identifier: Apache-2.0

// Blurring, resampling and warping. The third dimension of a launch counts the maps.

#define PLANE ((int)get_global_id(2))

__kernel void clear(MAPS(target))
{
    OPEN(target);
    FOR_PIXELS(target);
    put(target, PLANE, x, y, 0.f);
}

__kernel void blur(MAPS(source), __constant Taps* taps, MAPS(target))
{
    OPEN(source);
    OPEN(target);
    __local float lines[GROUP_Y][LINE];
    __local float* line = lines[get_local_id(1)] + PAD;
    FOR_LINE(i, taps->radius, source.width)
    store(line + i, blurColumn(source, PLANE, GROUP_LEFT + i, ROW, taps));
    barrier(CLK_LOCAL_MEM_FENCE);
    if (COLUMN < target.width && ROW < target.height)
        put(target, PLANE, COLUMN, ROW, blurLine(line + COLUMN - GROUP_LEFT, taps));
}

INLINE vfloat resampled(Maps source, int plane, int x, int y, float4 stepAndGain)
{
    const float py = clamp(((float)y + 0.5f) * stepAndGain.y - 0.5f, 0.f, (float)(source.height - 1));
    const vfloat px = vclamp((columns(x) + 0.5f) * stepAndGain.x - 0.5f, 0.f, (float)(source.width - 1));
    const int top = (int)py;
    const vint left = toInt(px);
    vfloat upper[4], lower[4];
    readTaps(rowOf(source, plane, top), left, upper);
    readTaps(rowOf(source, plane, top + 1), left, lower);
    const vfloat fx = px - toFloat(left);
    return lerp(lerp(upper[0], upper[1], fx), lerp(lower[0], lower[1], fx), py - (float)top) *
           (plane % 2 ? stepAndGain.w : stepAndGain.z);
}

__kernel void resample(MAPS(source), float4 stepAndGain, MAPS(target))
{
    OPEN(source);
    OPEN(target);
    FOR_PIXELS(target);
    put(target, PLANE, x, y, resampled(source, PLANE, x, y, stepAndGain));
}

__kernel void emit(MAPS(source), float4 stepAndGain, int channels, __global uchar* image, int step,
                   int offset, int rows, int cols)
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

__kernel void warp(MAPS(source), MAPS(flow), MAPS(target))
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
