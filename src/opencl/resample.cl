// SPDX-License-Identifier: Apache-2.0

// Bilinear resampling, and the kernels that only copy or scale maps.

KERNEL void clear(Maps target)
{
    AT_OWN_PIXELS(target);
    put(target, PLANE, x, y, 0.f);
}

KERNEL void resample(Maps source, float4 stepAndGain, Maps target)
{
    AT_OWN_PIXELS(target);
    put(target, PLANE, x, y, resampled(source, PLANE, x, y, stepAndGain));
}

KERNEL void emit(Maps source, float4 stepAndGain, int channels, __global uchar* image, int step, int offset,
                 int rows, int cols)
{
    const int x = COLUMN, y = ROW;
    if (x >= cols || y >= rows)
        return;
    __global float* target = (__global float*)(image + offset + (long)y * step) + x * channels;
    Vec first = resampled(source, 0, x, y, stepAndGain), second = first;
    if (channels == 2)
    {
        const Vec u = first, v = resampled(source, 1, x, y, stepAndGain);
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

KERNEL void scaleMaps(Maps factor, float4 stepAndGain, Maps maps)
{
    AT_OWN_PIXELS(maps);
    const Vec gain = resampled(factor, 0, x, y, stepAndGain);
    for (int plane = 0; plane < maps.count; plane++)
        put(maps, plane, x, y, at(maps, plane, x, y) * gain);
}
