// SPDX-License-Identifier: Apache-2.0

// From grey pixels to adapted luminance, with the frame's statistics kept on the device.

#include "../stages/adaptation/shared.hpp"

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
INLINE FrameStatistics statisticsIn(__global const int* slots)
{
    const FrameStatistics statistics = {boundOf(slots, LOW),       boundOf(slots, HIGH),
                                        totalOf(slots, COUNT),     totalOf(slots, SUM),
                                        totalOf(slots, DEVIATION), totalOf(slots, ROUGHNESS)};
    return statistics;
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

KERNEL void measureRange(Maps raw, __global int* statistics)
{
    __local int groupLow, groupHigh;
    const Vec value = atAny(raw, 0, COLUMN, ROW);
    const Vec low = isPresent(value) ? value : (Vec)(FLT_MAX),
              high = isPresent(value) ? value : (Vec)(-FLT_MAX);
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
KERNEL void sumLevels(Maps raw, int rowStep, int secondPass, __global int* statistics)
{
    __local int groupSums[3];
    const int x = COLUMN, y = ROW * rowStep;
    for (int i = ITEM; i < 3; i += GROUP_ITEMS)
        groupSums[i] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    if (x < raw.width && y < raw.height)
    {
        const FrameStatistics known = statisticsIn(statistics);
        const float low = known.low, scale = levelsPerUnit(known);
        const Vec left = at(raw, 0, x - 1, y), centre = at(raw, 0, x, y), right = at(raw, 0, x + 1, y);
        const IntVec counts = isPresent(left) & isPresent(centre) & isPresent(right) & (RAMP + x < raw.width);
        const Vec a = (left - low) * scale, b = (centre - low) * scale, c = (right - low) * scale;
        const Vec terms[3] = {secondPass ? fabs(b - meanOf(known.sum, known.count)) : (Vec)(1.f), b,
                              fabs((a - b) + (c - b))};
        for (int i = 0; i < (secondPass ? 1 : 3); i++)
        {
            const IntVec levels = toInt(rint(masked(counts, terms[i])));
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

KERNEL void adaptationGlobal(Maps raw, __global const int* statistics, int integerPixels, Maps luminance)
{
    AT_OWN_PIXELS(luminance);
    const Adaptation to = adapt(statisticsIn(statistics), integerPixels);
    put(luminance, 0, x, y, (presentPixels(raw, x, y, to.mean) - to.mean) * to.gain);
}

INLINE float meanContrast(__global const int* statistics, int slot)
{
    return meanOf(totalOf(statistics, slot), totalOf(statistics, COUNT)) / CONTRAST_STEPS;
}

// The second pass clamps the levels around the mean of the first, and finds the darkest ordinary pixel.
KERNEL void measureContrast(Maps raw, RobustAdaptation s, int secondPass, __global int* statistics)
{
    __local int groupCount, groupSum, groupDarkest;
    const float centre = secondPass ? meanContrast(statistics, SUM) : 0.f,
                range = secondPass ? ORDINARY_CONTRAST : ANY_CONTRAST;
    const ContrastSample sample = sampleContrast(raw, s, COLUMN, ROW * s.rows, centre, range);
    REDUCE(int, PLUS, sample.counts, negatedCount);
    REDUCE(int, PLUS, sample.steps, sum);
    REDUCE(float, min, sample.light, darkest);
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

KERNEL void adaptationRobust(Maps raw, __global const int* statistics, __global int* nextStatistics,
                             RobustAdaptation s, Maps exposure, Maps target)
{
    if (get_group_id(0) == 0 && get_group_id(1) == 0)
        reset(nextStatistics);
    AT_OWN_PIXELS(target);
    const bool blank = totalOf(statistics, COUNT) == 0;
    const float black = blank ? 0.f : boundOf(statistics, LOW),
                gain = blank ? 0.f
                             : gainFor(meanContrast(statistics, SUM) + meanContrast(statistics, ORDINARY_SUM),
                                       s);
    if (x == 0 && y == 0)
        exposure.data[EXPOSURE_GAIN] = gain;
    put(target, 0, x, y, robustLuminance(raw, x, y, black, gain));
}
