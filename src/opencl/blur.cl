// SPDX-License-Identifier: Apache-2.0

// Separable blurring, alone and before a reduction.

KERNEL void blur(Maps source, __constant Taps* taps, Maps target)
{
    __local float lines[GROUP_Y][LINE];
    const Vec value = blurred(source, PLANE, taps, lines[get_local_id(1)] + PAD);
    AT_OWN_PIXELS(target);
    put(target, PLANE, x, y, value);
}

INLINE float tapAt(__constant Taps* taps, int i)
{
    return i < -taps->radius || i > taps->radius ? 0.f : taps->weight[abs(i)];
}

// A group reads at most twice its own width.
#define SOURCE_SPAN ((2 * GROUP_X + 1) * LANES)

KERNEL void shrink(Maps source, __constant Taps* taps, float4 stepAndGain, Maps target)
{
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
        Vec sum = 0.f;
        for (int j = -taps->radius; j <= taps->radius + 1; j++)
            sum = vfma(atAny(source, 0, start + i, top + j),
                       tapAt(taps, j) * (1 - fraction) + tapAt(taps, j - 1) * fraction, sum);
        store(tall + i, sum);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int i = own; i < span; i += GROUP_X * LANES)
        store(line + i, blurLine(tall + i, taps));
    barrier(CLK_LOCAL_MEM_FENCE);
    AT_OWN_PIXELS(target);
    const Vec px = vclamp((columns(x) + 0.5f) * stepAndGain.x - 0.5f, 0.f, right);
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
