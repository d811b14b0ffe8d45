// SPDX-License-Identifier: Apache-2.0

// The bytes that the doubt and the competition compare.

#define SAMPLES (EXPOSURE_SAMPLES * EXPOSURE_SAMPLES)

INLINE int2 exposureSample(int index, Maps maps)
{
    return (int2)((2 * (index % EXPOSURE_SAMPLES) + 1) * maps.width / (2 * EXPOSURE_SAMPLES),
                  (2 * (index / EXPOSURE_SAMPLES) + 1) * maps.height / (2 * EXPOSURE_SAMPLES));
}

// One work-group shares out the samples, and every item sums them for itself.
KERNEL void coloursExposure(MAPS(reference), MAPS(next), MAPS(flow), MAPS(votes), MAPS(referenceExposure),
                            MAPS(nextExposure))
{
    __local float before[SAMPLES], after[SAMPLES], inside[SAMPLES], weights[SAMPLES], changes[SAMPLES];
    OPEN(reference);
    OPEN(next);
    OPEN(flow);
    OPEN(votes);
    OPEN(referenceExposure);
    OPEN(nextExposure);
    for (int i = ITEM; i < SAMPLES; i += GROUP_ITEMS)
    {
        const int column = exposureSample(i, flow).x, row = exposureSample(i, flow).y;
        const float2 place = (float2)((float)column, (float)row) + vectorAt(flow, 0, column, row),
                     held = clamp(place, (float2)(0.f),
                                  (float2)((float)(flow.width - 1), (float)(flow.height - 1)));
        const int2 pixel = convert_int2_rte(held);
        before[i] = clamp(valueAt(reference, 0, column, row), 0.f, BRIGHTEST_EXPOSURE);
        after[i] = clamp(valueAt(next, 0, pixel.x, pixel.y), 0.f, BRIGHTEST_EXPOSURE);
        inside[i] = all(place == held) ? 1.f : 0.f;
        const int2 seed = exposureSample(i, votes);
        weights[i] = valueAt(votes, VOTE_WEIGHT, seed.x, seed.y);
        changes[i] = valueAt(votes, VOTE_CHANGE, seed.x, seed.y);
    }
    waitForGroup();
    float mean = 0.f, deviation = 0.f;
    for (int i = 0; i < SAMPLES; i++)
        mean += before[i] * (1.f / SAMPLES);
    for (int i = 0; i < SAMPLES; i++)
        deviation += fabs(before[i] - mean) * (1.f / SAMPLES);
    deviation = fmax(deviation, LEAST_DEVIATION);

    float matched = UNCHANGED_EXPOSURE_WEIGHT, change = 0.f, matchedBefore = 0.f, matchedAfter = 0.f;
    for (int i = 0; i < SAMPLES; i++)
    {
        matched += weights[i];
        change += changes[i];
        matchedBefore += weights[i] * (before[i] - mean);
        matchedAfter += weights[i] * (after[i] - mean);
    }
    const float matchedGain = clamp((2 * matched + change) / (2 * matched - change),
                                    1 / LARGEST_EXPOSURE_CHANGE, LARGEST_EXPOSURE_CHANGE);

    float gain = matchedGain, offset = (matchedAfter - gain * matchedBefore) / matched, tolerance = deviation;
    for (int round = 0; round < EXPOSURE_ROUNDS; round++, tolerance *= 0.5f)
    {
        waitForGroup();
        for (int i = ITEM; i < SAMPLES; i += GROUP_ITEMS)
        {
            const float residual = (after[i] - mean - offset - gain * (before[i] - mean)) / tolerance,
                        root = inside[i] / (1.f + residual * residual);
            weights[i] = root * root;
        }
        waitForGroup();
        // About the means, which keeps the variances exact.
        float total = 1e-3f, sumBefore = 0.f, sumAfter = 0.f, squaresBefore = 0.f, squaresAfter = 0.f;
        for (int i = 0; i < SAMPLES; i++)
        {
            const float a = before[i] - mean, b = after[i] - mean - offset, weight = weights[i];
            total += weight;
            sumBefore += weight * a;
            sumAfter += weight * b;
            squaresBefore += weight * a * a;
            squaresAfter += weight * b * b;
        }
        const float a = sumBefore / total, b = sumAfter / total, ridge = LEAST_DEVIATION * LEAST_DEVIATION;
        gain = clamp(sqrt((squaresAfter / total - b * b + ridge * matchedGain * matchedGain) /
                          (squaresBefore / total - a * a + ridge)),
                     1 / LARGEST_EXPOSURE_CHANGE, LARGEST_EXPOSURE_CHANGE);
        offset += b - gain * a;
    }
    if (ITEM > 0)
        return;
    referenceExposure.data[EXPOSURE_MEAN] = mean;
    referenceExposure.data[EXPOSURE_DEVIATION] = deviation;
    referenceExposure.data[EXPOSURE_CONTRAST] = 1.f;
    nextExposure.data[EXPOSURE_MEAN] = mean + offset;
    nextExposure.data[EXPOSURE_DEVIATION] = deviation * gain;
    nextExposure.data[EXPOSURE_CONTRAST] = gain;
}

INLINE vint byteOf(vfloat value)
{
    return nearest(vclamp(value, -127.f, 127.f)) + 128;
}

KERNEL void colours(MAPS(luminance), MAPS(chroma), MAPS(exposure), __constant Taps* surround, MAPS(target))
{
    __local float lines[GROUP_Y][LINE];
    OPEN(luminance);
    OPEN(chroma);
    OPEN(exposure);
    OPEN(target);
    const vfloat blur = blurred(luminance, 0, surround, lines[get_local_id(1)] + PAD);
    FOR_PIXELS(target);
    const float perUnit = 1 / (exposure.data[EXPOSURE_DEVIATION] * COLOUR_DEVIATIONS),
                chromaGain = exposure.data[EXPOSURE_GAIN] * perUnit * 127,
                saturation = BAND_SATURATION * exposure.data[EXPOSURE_CONTRAST];
    const vfloat light = at(luminance, 0, x, y), contrast = light - blur,
                 z = (light - exposure.data[EXPOSURE_MEAN]) * perUnit,
                 slope = roughInverseSqrt(vfma(z, z, 1.f));
    vint bytes = byteOf(z * slope * 127.f) | byteOf(contrast * 127.f / (fabs(contrast) + saturation)) << 24;
    for (int map = 0; map < 2; map++)
        bytes |= (chroma.present ? byteOf(at(chroma, map, x, y) * chromaGain * slope) : (vint)(128))
                 << (8 + 8 * map);
    store((__global int*)rowOf(target, 0, y) + x, bytes);
}

INLINE int byteMeans(int a, int b)
{
    return as_int(rhadd(as_uchar4(a), as_uchar4(b)));
}

// It also pads the first map.
KERNEL void coloursPhases(MAPS(target), int phases)
{
    OPEN(target);
    FOR_ITEMS(target.width, target.height);
    const int own = bitsAt(target, 0, x, line), below = bitsAt(target, 0, x, line + 1),
              right = byteMeans(own, bitsAt(target, 0, x + 1, line));
    __global int* row = (__global int*)rowOf(target, 0, line);
    for (int i = x == 0 ? -PAD : x; i < (x == target.width - 1 ? target.stride - PAD : x); i++)
        if (i != x)
            row[i] = own;
    if (phases == 1)
        return;
    putBits(target, 1, x, line, right);
    putBits(target, 2, x, line, byteMeans(own, below));
    putBits(target, 3, x, line, byteMeans(right, byteMeans(below, bitsAt(target, 0, x + 1, line + 1))));
}
