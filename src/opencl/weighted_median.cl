// SPDX-License-Identifier: Apache-2.0

// The median of the flow, weighted by similar luminance and by reliability.

// The radius is a constant of the program, so that the samples can stay in registers.
#define SIDE (2 * MEDIAN_RADIUS + 1)
#define SAMPLES ((SIDE * SIDE + 1) / 2)

INLINE IntVec wrapped(Vec a, float gain)
{
    return bitsOf(vfma(a, gain, ROUNDING_OFFSET));
}

// Two maps of pairs of 16-bit integers: the velocity, and the luminance with the reliability.
KERNEL void weightedMedianSamples(Maps flow, Maps luminance, Maps residual, int residualRowStep, Still still,
                                  float edgeContrast, float halfResidual, float halfCompression,
                                  float largestWeight, float steps, Maps shorts)
{
    AT_OWN_PIXELS(shorts);
    const Vec compression = vmin(slopeX(flow, 0, x, y) + slopeY(flow, 1, x, y), 0.f) * (1 / halfCompression);
    const Vec doubt = vmin(vfma(masked(isMoving(still, x, y), at(residual, 0, x, y - y % residualRowStep)),
                                1 / (halfResidual * halfResidual), 1.f) *
                               vfma(compression, compression, 1.f),
                           MOST_DISTRUST);
    put(shorts, 0, x, y,
        fromBits(paired(wrapped(at(flow, 0, x, y), steps), wrapped(at(flow, 1, x, y), steps))));
    put(shorts, 1, x, y,
        fromBits(paired(wrapped(at(luminance, 0, x, y), MEDIAN_CONTRAST_STEPS / edgeContrast),
                        wrapped(largestWeight / doubt, 1.f))));
}

INLINE IntVec sampleAt(Maps shorts, int plane, int x, int y, int cell, int spacing)
{
    return intsAt(shorts, plane, x + (cell % SIDE - MEDIAN_RADIUS) * spacing,
                  y + (cell / SIDE - MEDIAN_RADIUS) * spacing);
}

// How far one component of a sample lies from the centre's.
INLINE IntVec difference(Maps shorts, int component, int x, int y, int cell, int spacing)
{
    return lowShort(lowShort(sampleAt(shorts, 0, x, y, cell, spacing) >> 16 * component) -
                    lowShort(intsAt(shorts, 0, x, y) >> 16 * component));
}

INLINE IntVec magnitude(IntVec a)
{
    return intMax(a, -a);
}

INLINE IntVec changeOf(Maps shorts, int component, int x, int y, int spacing, const IntVec* weights,
                       IntVec total)
{
    IntVec samples[SAMPLES], low = 0, high = 0;
#pragma unroll
    for (int i = 0; i < SAMPLES; i++)
    {
        samples[i] = difference(shorts, component, x, y, 2 * i, spacing);
        low = intMin(low, samples[i]);
        high = intMax(high, samples[i]);
    }
    for (int step = 0; step < MEDIAN_BISECTIONS; step++)
    {
        const IntVec middle = (low + high) >> 1;
        IntVec above = 0;
#pragma unroll
        for (int i = 0; i < SAMPLES; i++)
            above += weights[i] & (samples[i] > middle);
        const IntVec rises = above > total >> 1;
        low = rises ? middle + 1 : low;
        high = rises ? high : middle;
    }
    IntVec first = high, last = low;
#pragma unroll
    for (int i = 0; i < SAMPLES; i++)
    {
        first = samples[i] < low ? first : intMin(first, samples[i]);
        last = samples[i] > high ? last : intMax(last, samples[i]);
    }
    return (first + last) >> 1;
}

INLINE void filter(Maps flow, Maps shorts, IntVec moving, int spacing, int minJump, float steps, int x, int y,
                   Vec* result)
{
    const int ends[4] = {0, SIDE / 2, SIDE - 1, SIDE / 2 * SIDE};
    IntVec bend = 0, weights[SAMPLES], total = 0;
#pragma unroll
    for (int i = 0; i < 4; i++)
    {
        IntVec sum = 0;
#pragma unroll
        for (int c = 0; c < 2; c++)
            sum += magnitude(lowShort(difference(shorts, c, x, y, ends[i], spacing) +
                                      difference(shorts, c, x, y, SIDE * SIDE - 1 - ends[i], spacing)));
        bend = intMax(bend, sum);
    }
    const IntVec nearEdge = moving & (bend > minJump);
    const bool filters = anyLane(nearEdge);
    if (filters)
    {
        const IntVec light = lowShort(intsAt(shorts, 1, x, y));
#pragma unroll
        for (int i = 0; i < SAMPLES; i++)
        {
            const IntVec pair = sampleAt(shorts, 1, x, y, 2 * i, spacing),
                         like = intMax(255 - magnitude(lowShort(lowShort(pair) - light)), 0);
            const JOIN(uint, LANES) squared = JOIN(as_uint, LANES)(like * like);
            weights[i] = ((bitsOf(squared * squared >> 16) + LEAST_LIKENESS) * (pair >> 16) >> 16) + 1;
            total += weights[i];
        }
    }
    for (int c = 0; c < 2; c++)
    {
        const IntVec change =
            filters ? nearEdge & changeOf(shorts, c, x, y, spacing, weights, total) : (IntVec)(0);
        result[c] = vfma(toFloat(change), 1 / steps, at(flow, c, x, y));
    }
}

INLINE Vec unlikeness(Maps luminance, int x, int y, int other)
{
    const Vec step = at(luminance, 0, x, other) - at(luminance, 0, x, y);
    return vfma(step, step, FOLLOWING_CONTRAST);
}

// A work-item writes a filtered row and the skipped row below it. It filters the next row again, which saves
// a launch.
KERNEL void weightedMedian(Maps flow, Maps luminance, Maps shorts, Still still, int spacing, int minJump,
                           float steps, int rowStep, Maps target)
{
    const int x = COLUMN, y = ROW * rowStep;
    if (x >= target.width || y >= target.height)
        return;
    const int rows[2] = {y, y + 2 < target.height ? y + 2 : y};
    Vec filtered[2][2];
    IntVec stays = -1;
    for (int i = 0; i < rowStep; i++)
    {
        filter(flow, shorts, isMoving(still, x, rows[i]), spacing, minJump, steps, x, rows[i], filtered[i]);
        stays &= (filtered[i][0] == at(flow, 0, x, rows[i])) & (filtered[i][1] == at(flow, 1, x, rows[i]));
    }
    for (int c = 0; c < 2; c++)
        put(target, c, x, y, filtered[0][c]);
    if (rowStep == 1 || y + 1 == target.height)
        return;
    const Vec above = unlikeness(luminance, x, y + 1, rows[0]),
              below = unlikeness(luminance, x, y + 1, rows[1]), share = above / (above + below);
    const IntVec follows = isMoving(still, x, y + 1) & ~stays & (vmin(above, below) <= MOST_UNLIKENESS);
    for (int c = 0; c < 2; c++)
        put(target, c, x, y + 1,
            follows ? lerp(filtered[0][c], filtered[1][c], share) : at(flow, c, x, y + 1));
}
