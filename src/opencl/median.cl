// SPDX-License-Identifier: Apache-2.0

// The plain and the confidence-gated median of the flow.

INLINE vfloat medianOfFive(vfloat a, vfloat b, vfloat c, vfloat d, vfloat e)
{
    const vfloat low = vmax(vmin(a, b), vmin(c, d)), high = vmin(vmax(a, b), vmax(c, d));
    return vmax(vmin(low, high), vmin(vmax(low, high), e));
}

__kernel void median(MAPS(source), MAPS(target))
{
    OPEN(source);
    OPEN(target);
    __local float lines[GROUP_Y][LINE];
    __local float* line = lines[get_local_id(1)] + PAD;
    const int plane = (int)get_global_id(2), y = ROW;
    FOR_LINE(i, 2, source.width)
    {
        const int x = GROUP_LEFT + i;
        store(line + i, medianOfFive(atAny(source, plane, x, y - 2), atAny(source, plane, x, y - 1),
                                     atAny(source, plane, x, y), atAny(source, plane, x, y + 1),
                                     atAny(source, plane, x, y + 2)));
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    __local const float* p = line + COLUMN - GROUP_LEFT;
    if (COLUMN < target.width && y < target.height)
        put(target, plane, COLUMN, y,
            medianOfFive(load(p - 2), load(p - 1), load(p), load(p + 1), load(p + 2)));
}

// The radius is a constant of the program, so that the samples can stay in registers.
#define SIDE (2 * MEDIAN_RADIUS + 1)
#define SAMPLES ((SIDE * SIDE + 1) / 2)

INLINE vfloat sampleAt(Maps maps, int plane, int x, int y, int cell, int spacing)
{
    return at(maps, plane, x + (cell % SIDE - MEDIAN_RADIUS) * spacing,
              y + (cell / SIDE - MEDIAN_RADIUS) * spacing);
}

INLINE vfloat vote(vfloat middle, vfloat sample, vfloat weight)
{
    return fromBits(bitsOf(weight) | (bitsOf(middle - sample) & INT_MIN));
}

INLINE vfloat weightedMedianOf(Maps flow, int plane, int x, int y, int spacing, const vfloat* weights)
{
    vfloat samples[SAMPLES], low = FLT_MAX, high = -FLT_MAX;
#pragma unroll
    for (int i = 0; i < SAMPLES; i++)
    {
        samples[i] = sampleAt(flow, plane, x, y, 2 * i, spacing);
        low = vmin(low, samples[i]);
        high = vmax(high, samples[i]);
    }
    for (int step = 0; step < MEDIAN_BISECTIONS; step++)
    {
        const vfloat middle = (low + high) * 0.5f;
        vfloat votes[4] = {vote(middle, samples[0], weights[0])};
#pragma unroll
        for (int i = 1; i < SAMPLES; i++)
            votes[(i - 1) % 4] += vote(middle, samples[i], weights[i]);
        const vint isBelow = (votes[0] + votes[1]) + (votes[2] + votes[3]) >= 0.f;
        high = isBelow ? middle : high;
        low = isBelow ? low : middle;
    }
    vfloat sum = 0.f, weight = 1e-30f;
#pragma unroll
    for (int i = 0; i < SAMPLES; i++)
    {
        const vfloat above = samples[i] - low,
                     kept = masked((bitsOf(above) | bitsOf(high - samples[i])) >= 0, weights[i]);
        sum = fma(kept, above, sum);
        weight += kept;
    }
    return low + sum / weight;
}

__kernel void weightedMedian(MAPS(flow), MAPS(luminance), MAPS(reliability), int spacing, float edgeContrast,
                             float minJump, MAPS(target))
{
    OPEN(flow);
    OPEN(luminance);
    OPEN(reliability);
    OPEN(target);
    FOR_PIXELS(target);
    const int ends[4] = {0, SIDE / 2, SIDE - 1, SIDE / 2 * SIDE};
    vfloat own[2] = {at(flow, 0, x, y), at(flow, 1, x, y)}, bend = 0.f;
#pragma unroll
    for (int i = 0; i < 4; i++)
    {
        vfloat sum = 0.f;
#pragma unroll
        for (int c = 0; c < 2; c++)
            sum += fabs(vfma(own[c], -2.f,
                             sampleAt(flow, c, x, y, ends[i], spacing) +
                                 sampleAt(flow, c, x, y, SIDE * SIDE - 1 - ends[i], spacing)));
        bend = vmax(bend, sum);
    }
    const vint nearEdge = bend > minJump;
    if (anyLane(nearEdge))
    {
        vfloat weights[SAMPLES];
#pragma unroll
        for (int i = 0; i < SAMPLES; i++)
        {
            const vfloat contrast =
                (sampleAt(luminance, 0, x, y, 2 * i, spacing) - at(luminance, 0, x, y)) * (1 / edgeContrast);
            weights[i] = sampleAt(reliability, 0, x, y, 2 * i, spacing) / vfma(contrast, contrast, 1.f);
        }
        for (int c = 0; c < 2; c++)
            own[c] = nearEdge ? weightedMedianOf(flow, c, x, y, spacing, weights) : own[c];
    }
    put(target, 0, x, y, own[0]);
    put(target, 1, x, y, own[1]);
}
