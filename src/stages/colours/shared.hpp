// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_COLOURS_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_COLOURS_SHARED_HPP

// The exposure of both frames, and the bytes that the doubt and the competition compare.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline int exposureSample(int index, int side)
{
    return (2 * index + 1) * side / (2 * EXPOSURE_SAMPLES);
}

inline float heldChange(float gain)
{
    return clamp(gain, 1 / LARGEST_EXPOSURE_CHANGE, LARGEST_EXPOSURE_CHANGE);
}

//! One group shares out the samples, and every item sums them for itself.
KERNEL void coloursExposure(Maps reference, Maps next, Maps flow, Maps votes, Maps referenceExposure,
                            Maps nextExposure)
{
    enum
    {
        SAMPLES = EXPOSURE_SAMPLES * EXPOSURE_SAMPLES
    };
    LOCAL_MEMORY float before[SAMPLES], after[SAMPLES], inside[SAMPLES], weights[SAMPLES], changes[SAMPLES];
    for (int i = ITEM; i < SAMPLES; i += GROUP_ITEMS)
    {
        const int column = i % EXPOSURE_SAMPLES, row = i / EXPOSURE_SAMPLES,
                  x = exposureSample(column, flow.width), y = exposureSample(row, flow.height);
        const float toX = (float)x + valueAt(flow, 0, x, y), heldX = clamp(toX, 0.f, (float)(flow.width - 1)),
                    toY = (float)y + valueAt(flow, 1, x, y),
                    heldY = clamp(toY, 0.f, (float)(flow.height - 1));
        before[i] = clamp(valueAt(reference, 0, x, y), 0.f, BRIGHTEST_EXPOSURE);
        after[i] = clamp(valueAt(next, 0, (int)rint(heldX), (int)rint(heldY)), 0.f, BRIGHTEST_EXPOSURE);
        inside[i] = toX == heldX && toY == heldY ? 1.f : 0.f;
        const int seedX = exposureSample(column, votes.width), seedY = exposureSample(row, votes.height);
        weights[i] = valueAt(votes, VOTE_WEIGHT, seedX, seedY);
        changes[i] = valueAt(votes, VOTE_CHANGE, seedX, seedY);
    }
    waitForGroup();
    float mean = 0.f, deviation = 0.f;
    for (int i = 0; i < SAMPLES; i++)
        mean += before[i] * (1.f / SAMPLES);
    float matched = UNCHANGED_EXPOSURE_WEIGHT, change = 0.f, matchedBefore = 0.f, matchedAfter = 0.f;
    for (int i = 0; i < SAMPLES; i++)
    {
        deviation += fabs(before[i] - mean) * (1.f / SAMPLES);
        matched += weights[i];
        change += changes[i];
        matchedBefore += weights[i] * (before[i] - mean);
        matchedAfter += weights[i] * (after[i] - mean);
    }
    deviation = max(deviation, LEAST_DEVIATION);
    const float matchedGain = heldChange((2 * matched + change) / (2 * matched - change));
    float gain = matchedGain, offset = (matchedAfter - gain * matchedBefore) / matched, tolerance = deviation;
    for (int pass = 0; pass < EXPOSURE_ROUNDS; pass++, tolerance *= 0.5f)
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
        gain = heldChange(sqrt((squaresAfter / total - b * b + ridge * matchedGain * matchedGain) /
                               (squaresBefore / total - a * a + ridge)));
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

inline IntVec byteOf(Vec value)
{
    return nearest(vclamp(value, -127.f, 127.f)) + 128;
}

//! What the bytes need of a frame's ExposureValue values.
struct ByteScales
{
    float mean, perUnit, chromaGain, saturation;
};

inline ByteScales byteScalesOf(Maps exposure)
{
    const float perUnit = 1 / (exposure.data[EXPOSURE_DEVIATION] * COLOUR_DEVIATIONS);
    const ByteScales scales = {exposure.data[EXPOSURE_MEAN], perUnit,
                               exposure.data[EXPOSURE_GAIN] * perUnit * 127,
                               BAND_SATURATION * exposure.data[EXPOSURE_CONTRAST]};
    return scales;
}

inline IntVec colourBytes(Maps luminance, Maps chroma, ByteScales s, Vec surround, int x, int y)
{
    const Vec light = at(luminance, 0, x, y), contrast = light - surround, z = (light - s.mean) * s.perUnit,
              slope = roughInverseSqrt(vfma(z, z, 1.f));
    const IntVec bytes =
        byteOf(z * slope * 127.f) | byteOf(contrast * 127.f / (fabs(contrast) + s.saturation)) << 24;
    if (!chroma.present)
        return bytes | 0x808000;
    return bytes | byteOf(at(chroma, 0, x, y) * s.chromaGain * slope) << 8 |
           byteOf(at(chroma, 1, x, y) * s.chromaGain * slope) << 16;
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
