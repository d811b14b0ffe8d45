// SPDX-License-Identifier: Apache-2.0

// From grey pixels to adapted luminance, with the frame's statistics kept on the device.

// Each sum is two ints, of its low 12 bits and the rest, since 64-bit atomics are optional.
enum
{
    LOW,
    HIGH,
    COUNT,
    SUM = COUNT + 2,
    DEVIATION = SUM + 2,
    ROUGHNESS = DEVIATION + 2,
    ORDINARY_SUM = ROUGHNESS + 2,
    SLOTS = ORDINARY_SUM + 2
};

// Integers that are ordered as the floats are. The mapping is its own inverse.
INLINE int ordered(int bits)
{
    return bits < 0 ? bits ^ 0x7FFFFFFF : bits;
}
INLINE float boundOf(__global const int* statistics, int slot)
{
    return as_float(ordered(statistics[slot]));
}
INLINE float totalOf(__global const int* statistics, int slot)
{
    return (float)(((long)statistics[slot + 1] << 12) + (uint)statistics[slot]);
}
INLINE void addTo(__global int* statistics, int slot, int value)
{
    atomic_add(statistics + slot, value & 0xFFF);
    atomic_add(statistics + slot + 1, value >> 12);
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

INLINE void reset(__global int* statistics)
{
    for (int slot = ITEM; slot < SLOTS; slot += GROUP_ITEMS)
        statistics[slot] = slot == LOW    ? ordered(as_int(FLT_MAX))
                           : slot == HIGH ? ordered(as_int(-FLT_MAX))
                                          : 0;
}

KERNEL void resetStatistics(__global int* statistics)
{
    reset(statistics);
}

KERNEL void measureRange(MAPS(raw), __global int* statistics)
{
    OPEN(raw);
    __local int groupLow, groupHigh;
    const vfloat value = atAny(raw, 0, COLUMN, ROW);
    const vfloat low = isPresent(value) ? value : (vfloat)(FLT_MAX),
                 high = isPresent(value) ? value : (vfloat)(-FLT_MAX);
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
KERNEL void sumLevels(MAPS(raw), int rowStep, int secondPass, __global int* statistics)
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
        const int slot = secondPass ? DEVIATION : i == 0 ? COUNT : i == 1 ? SUM : ROUGHNESS;
        addTo(statistics, slot, groupSums[i]);
    }
}

// The device's form of adapt() in adaptation.cpp.
INLINE float2 adaptation(__global const int* statistics, int integerPixels)
{
    const float scale = levelsPerUnit(statistics), low = boundOf(statistics, LOW);
    if (scale == 0)
        return (float2)(0.f);
    const float count = max(totalOf(statistics, COUNT), 1.f),
                deviation = max(totalOf(statistics, DEVIATION) / count, 256.f);
    const float noisiness =
        clamp((totalOf(statistics, ROUGHNESS) / count / deviation - 0.6f) * 1.25f, 0.f, 1.f);
    const float light = max(max(-low, boundOf(statistics, HIGH)), integerPixels ? NOMINAL_RANGE : 0.f);
    const float usual = deviation / scale, faintness = max(noisiness * 0.05f * light / usual, 1.f);
    const float contrast =
        min(usual * (faintness * faintness) * (faintness * faintness), max(usual, 4 * light));
    return (float2)(low + meanLevel(statistics) / scale, NOMINAL_CONTRAST / contrast);
}

// A missing pixel takes the mean of the present ones around it, or else the fallback.
INLINE vfloat presentPixels(Maps raw, int x, int y, float fallback)
{
    const vfloat value = at(raw, 0, x, y);
    if (!anyLane(~isPresent(value)))
        return value;
    vfloat sum = 0.f, count = 0.f;
    for (int i = 0; i < 9; i++)
    {
        const vfloat neighbour = at(raw, 0, x + i % 3 - 1, y + i / 3 - 1);
        sum += masked(isPresent(neighbour), neighbour);
        count += masked(isPresent(neighbour), 1.f);
    }
    return isPresent(value) ? value : count > 0.f ? sum / vmax(count, 1.f) : (vfloat)(fallback);
}

KERNEL void adaptationGlobal(MAPS(raw), __global const int* statistics, int integerPixels, MAPS(luminance))
{
    OPEN(raw);
    OPEN(luminance);
    FOR_PIXELS(luminance);
    const float2 meanAndGain = adaptation(statistics, integerPixels);
    put(luminance, 0, x, y, (presentPixels(raw, x, y, meanAndGain.x) - meanAndGain.x) * meanAndGain.y);
}

INLINE float meanContrast(__global const int* statistics, int slot)
{
    return totalOf(statistics, slot) / max(totalOf(statistics, COUNT), 1.f) / CONTRAST_STEPS;
}

// The second pass clamps the levels around the mean of the first, and finds the darkest ordinary pixel.
KERNEL void measureContrast(MAPS(raw), int apart, int rows, int secondPass, __global int* statistics)
{
    OPEN(raw);
    __local int groupCount, groupSum, groupDarkest;
    const int x = COLUMN, top = ROW * rows;
    const float centre = secondPass ? meanContrast(statistics, SUM) : 0.f,
                range = secondPass ? ORDINARY_CONTRAST : ANY_CONTRAST;
    vfloat value = 0.f, contrast = 1.f;
    vint counted = 0, wanted = within(x, raw.width);
    for (int y = top; y < min(top + rows, raw.height) && anyLane(wanted); y++)
    {
        const vfloat own = at(raw, 0, x, y),
                     change = fabs(atAny(raw, 0, x + apart, y) - own) + fabs(at(raw, 0, x, y + apart) - own);
        const vint found = wanted & (change > 1 / LARGEST_PIXEL) & isPresent(change) & isPresent(own);
        value = found ? own : value;
        contrast = found ? change : contrast;
        counted |= found;
        wanted ^= found;
    }
    const vfloat level = vlog(contrast) - centre;
    const vint steps = nearest(masked(counted, vclamp(level, -range, range) * CONTRAST_STEPS));
    const vfloat lights = (counted & (level < ORDINARY_CONTRAST)) ? value : (vfloat)(FLT_MAX);
    REDUCE(int, PLUS, counted, negatedCount);
    REDUCE(int, PLUS, steps, sum);
    REDUCE(float, min, lights, darkest);
    GROUP_REDUCE(atomic_add, groupCount, 0, -negatedCount);
    GROUP_REDUCE(atomic_add, groupSum, 0, sum);
    GROUP_REDUCE(atomic_min, groupDarkest, INT_MAX, ordered(as_int(darkest)));
    if (ITEM > 0)
        return;
    addTo(statistics, secondPass ? ORDINARY_SUM : SUM, groupSum);
    if (secondPass)
        atomic_min(statistics + LOW, groupDarkest);
    else
        addTo(statistics, COUNT, groupCount);
}

KERNEL void adaptationRobust(MAPS(raw), __global const int* statistics, __global int* nextStatistics,
                             float contrast, MAPS(exposure), MAPS(target))
{
    OPEN(raw);
    OPEN(exposure);
    OPEN(target);
    if (get_group_id(0) == 0 && get_group_id(1) == 0)
        reset(nextStatistics);
    FOR_PIXELS(target);
    const bool blank = totalOf(statistics, COUNT) == 0;
    const vfloat root =
        vexp((meanContrast(statistics, SUM) + meanContrast(statistics, ORDINARY_SUM)) * -0.5f);
    const float black = blank ? 0.f : boundOf(statistics, LOW);
    const vfloat gain = blank ? (vfloat)(0.f) : root * root * contrast;
    if (x == 0 && y == 0)
        exposure.data[EXPOSURE_GAIN] = gain.s0;
    vfloat light = (presentPixels(raw, x, y, black) - black) * gain;
    if (anyLane(fabs(light) > LINEAR_LIGHT))
        light = vclamp(light, -LINEAR_LIGHT, LINEAR_LIGHT) *
                (vlog(vclamp(fabs(light) * (1 / LINEAR_LIGHT), 1.f, LARGEST_PIXEL)) + 1.f);
    put(target, 0, x, y, light);
}
