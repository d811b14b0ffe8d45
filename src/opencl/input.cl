// SPDX-License-Identifier: Apache-2.0

// From the caller's pixels to adapted luminance, with the frame's statistics kept on the device.

// Each sum is two words, of its low 16 bits and the rest, since 64-bit atomics are optional.
enum
{
    LOW,
    HIGH,
    COUNT,
    SUM = COUNT + 2,
    DEVIATION = SUM + 2,
    ROUGHNESS = DEVIATION + 2,
    WORDS = ROUGHNESS + 2
};

#define IMAGE __global const uchar *image, int step, int offset, int rows, int cols

// Integers that are ordered as the floats are. The mapping is its own inverse.
INLINE int ordered(int bits)
{
    return bits < 0 ? bits ^ 0x7FFFFFFF : bits;
}
INLINE float boundOf(__global const int* statistics, int word)
{
    return as_float(ordered(statistics[word]));
}
INLINE float totalOf(__global const int* statistics, int word)
{
    return (float)(((long)statistics[word + 1] << 16) + (uint)statistics[word]);
}
INLINE vint isPresent(vfloat value)
{
    return fabs(value) <= LARGEST_PIXEL;
}

INLINE float levelsPerUnit(__global const int* statistics)
{
    const float range = boundOf(statistics, HIGH) - boundOf(statistics, LOW);
    return range > 1 / LARGEST_PIXEL ? 65535.f / range : 0.f;
}

INLINE float meanLevel(__global const int* statistics)
{
    return totalOf(statistics, SUM) / max(totalOf(statistics, COUNT), 1.f);
}

INLINE float element(__global const uchar* row, int index, int bytes)
{
    return bytes == 1   ? row[index]
           : bytes == 2 ? ((__global const ushort*)row)[index]
                        : ((__global const float*)row)[index];
}

INLINE vfloat greyPixels(__global const uchar* row, int x, int cols, int bytes, int channels)
{
    if (channels == 1 && bytes == 1 && x + LANES <= cols)
        return toFloat(load(row + x));
    float grey[LANES];
    for (int i = 0; i < LANES; i++)
    {
        const int first = min(x + i, cols - 1) * channels;
        grey[i] = element(row, first, bytes);
        if (channels > 1)
        {
            const float g = element(row, first + 1, bytes);
            grey[i] = fma(element(row, first + 2, bytes) - g, 0.299f, fma(grey[i] - g, 0.114f, g));
        }
    }
    return load(grey);
}

__kernel void resetStatistics(__global int* statistics)
{
    for (int word = ITEM; word < WORDS; word += GROUP_ITEMS)
        statistics[word] = word == LOW    ? ordered(as_int(FLT_MAX))
                           : word == HIGH ? ordered(as_int(-FLT_MAX))
                                          : 0;
}

__kernel void reduceFrame(IMAGE, int bytes, int channels, int reduction, MAPS(raw), __global int* statistics)
{
    OPEN(raw);
    __local int groupLow, groupHigh;
    const int x = COLUMN, y = ROW;
    vfloat low = FLT_MAX, high = -FLT_MAX;
    if (x < raw.width && y < raw.height)
    {
        vfloat sums[4];
        for (int part = 0; part < reduction; part++)
        {
            sums[part] = 0.f;
            for (int i = 0; i < reduction; i++)
                sums[part] += greyPixels(image + offset + (long)min(y * reduction + i, rows - 1) * step,
                                         x * reduction + part * LANES, cols, bytes, channels);
        }
        for (int parts = reduction / 2; parts > 0; parts /= 2)
            for (int part = 0; part < parts; part++)
            {
                const vfloat a = sums[2 * part], b = sums[2 * part + 1];
                sums[part] = ((vfloat)(a.even, b.even) + (vfloat)(a.odd, b.odd)) * 0.25f;
            }
        put(raw, 0, x, y, sums[0]);
        const vint counts = isPresent(sums[0]) & (RAMP + x < raw.width);
        low = counts ? sums[0] : low;
        high = counts ? sums[0] : high;
    }
    REDUCE(float, min, low, least);
    REDUCE(float, max, high, most);
    GROUP_REDUCE(atomic_min, groupLow, INT_MAX, ordered(as_int(least)));
    GROUP_REDUCE(atomic_max, groupHigh, INT_MIN, ordered(as_int(most)));
    if (ITEM == 0)
    {
        atomic_min(statistics + LOW, groupLow);
        atomic_max(statistics + HIGH, groupHigh);
    }
}

// The first pass sums the count, the levels and the roughness, and the second the deviation from their mean.
__kernel void sumLevels(MAPS(raw), int rowStep, int secondPass, __global int* statistics)
{
    OPEN(raw);
    __local int groupSums[3];
    const int x = COLUMN, y = ROW * rowStep;
    for (int i = ITEM; i < 3; i += GROUP_ITEMS)
        groupSums[i] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    if (x < raw.width && y < raw.height)
    {
        const float low = boundOf(statistics, LOW), scale = levelsPerUnit(statistics);
        const vfloat left = at(raw, 0, x - 1, y), centre = at(raw, 0, x, y), right = at(raw, 0, x + 1, y);
        const vint counts = isPresent(left) & isPresent(centre) & isPresent(right) & (RAMP + x < raw.width);
        const vfloat a = (left - low) * scale, b = (centre - low) * scale, c = (right - low) * scale;
        const vfloat terms[3] = {secondPass ? fabs(b - meanLevel(statistics)) : (vfloat)(1.f), b,
                                 fabs((a - b) + (c - b))};
        for (int i = 0; i < (secondPass ? 1 : 3); i++)
        {
            const vint levels = toInt(rint(masked(counts, terms[i])));
            REDUCE(int, PLUS, levels, sum);
            atomic_add(groupSums + i, sum);
        }
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int i = ITEM; i < (secondPass ? 1 : 3); i += GROUP_ITEMS)
    {
        const int word = secondPass ? DEVIATION : i == 0 ? COUNT : i == 1 ? SUM : ROUGHNESS;
        atomic_add(statistics + word, groupSums[i] & 0xFFFF);
        atomic_add(statistics + word + 1, groupSums[i] >> 16);
    }
}

// The device's form of adapt() in adaptation.cpp.
INLINE float2 adaptation(__global const int* statistics, int reduction, int integerPixels)
{
    const float scale = levelsPerUnit(statistics), low = boundOf(statistics, LOW);
    if (scale == 0)
        return (float2)(0.f);
    const float count = max(totalOf(statistics, COUNT), 1.f),
                deviation = max(totalOf(statistics, DEVIATION) / count, 256.f);
    const float noisiness =
        clamp((totalOf(statistics, ROUGHNESS) / count / deviation - 0.6f) * 1.25f, 0.f, 1.f);
    const float light = max(max(-low, boundOf(statistics, HIGH)), integerPixels ? NOMINAL_RANGE : 0.f);
    const float usual = deviation / scale,
                faintness = max(noisiness * 0.05f * light / (float)reduction / usual, 1.f);
    const float contrast =
        min(usual * (faintness * faintness) * (faintness * faintness), max(usual, 4 * light));
    return (float2)(low + meanLevel(statistics) / scale, NOMINAL_CONTRAST / contrast);
}

__kernel void adaptFrame(MAPS(raw), __global const int* statistics, int reduction, int integerPixels,
                         MAPS(luminance))
{
    OPEN(raw);
    OPEN(luminance);
    FOR_PIXELS(luminance);
    const float2 meanAndGain = adaptation(statistics, reduction, integerPixels);
    vfloat value = at(raw, 0, x, y);
    if (anyLane(~isPresent(value)))
    {
        vfloat sum = 0.f, count = 0.f;
        for (int i = 0; i < 9; i++)
        {
            const vfloat neighbour = at(raw, 0, x + i % 3 - 1, y + i / 3 - 1);
            sum += masked(isPresent(neighbour), neighbour);
            count += masked(isPresent(neighbour), 1.f);
        }
        value = isPresent(value) ? value : count > 0.f ? sum / vmax(count, 1.f) : (vfloat)(meanAndGain.x);
    }
    put(luminance, 0, x, y, (value - meanAndGain.x) * meanAndGain.y);
}

__kernel void loadImage(IMAGE, int channels, MAPS(target))
{
    OPEN(target);
    FOR_PIXELS(target);
    for (int plane = 0; plane < channels; plane++)
    {
        float lanes[LANES];
        for (int i = 0; i < LANES; i++)
            lanes[i] = element(image + offset + (long)y * step, min(x + i, cols - 1) * channels + plane, 4);
        put(target, plane, x, y, masked(fabs(load(lanes)) <= LARGEST_FLOW, load(lanes)));
    }
}
