// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_COLOURS_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_COLOURS_CPU_HPP

// The bytes that the doubt and the competition compare.

#include "../blur/cpu.hpp"
#include "../../cpu/packed.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Point exposureSample(int index, Size map)
{
    return {(2 * (index % EXPOSURE_SAMPLES) + 1) * map.width / (2 * EXPOSURE_SAMPLES),
            (2 * (index / EXPOSURE_SAMPLES) + 1) * map.height / (2 * EXPOSURE_SAMPLES)};
}

inline void coloursExposure(const Planes& reference, const Planes& next, const Planes& flow,
                            const Planes& votes, const Planes& referenceExposure, const Planes& nextExposure)
{
    const int count = EXPOSURE_SAMPLES * EXPOSURE_SAMPLES;
    const auto clamped = [](float value, float low, float high) {
        return std::min(std::max(value, low), high);
    };
    float before[count], after[count], inside[count], mean = 0, deviation = 0;
    for (int i = 0; i < count; i++)
    {
        const Point pixel = exposureSample(i, flow.size());
        const int x = pixel.x, y = pixel.y;
        const Point2f place(float(x) + flow.row(y, 0)[x], float(y) + flow.row(y, 1)[x]),
            held(clamped(place.x, 0, float(flow.width() - 1)), clamped(place.y, 0, float(flow.height() - 1)));
        before[i] = clamped(reference.row(y)[x], 0, BRIGHTEST_EXPOSURE);
        after[i] = clamped(next.row(cvRound(held.y))[cvRound(held.x)], 0, BRIGHTEST_EXPOSURE);
        inside[i] = float(place == held);
        mean += before[i] * (1.f / count);
    }
    for (const float light : before)
        deviation += std::abs(light - mean) * (1.f / count);
    deviation = std::max(deviation, LEAST_DEVIATION);

    float matched = UNCHANGED_EXPOSURE_WEIGHT, change = 0.f, matchedBefore = 0.f, matchedAfter = 0.f;
    for (int i = 0; i < count; i++)
    {
        const Point seed = exposureSample(i, votes.size());
        const float weight = votes.row(seed.y, VOTE_WEIGHT)[seed.x];
        matched += weight;
        change += votes.row(seed.y, VOTE_CHANGE)[seed.x];
        matchedBefore += weight * (before[i] - mean);
        matchedAfter += weight * (after[i] - mean);
    }
    const float matchedGain = clamped((2 * matched + change) / (2 * matched - change),
                                      1 / LARGEST_EXPOSURE_CHANGE, LARGEST_EXPOSURE_CHANGE);

    float gain = matchedGain, offset = (matchedAfter - gain * matchedBefore) / matched, tolerance = deviation;
    for (int round = 0; round < EXPOSURE_ROUNDS; round++, tolerance *= 0.5f)
    {
        // About the means, which keeps the variances exact.
        float total = 1e-3f, sumBefore = 0.f, sumAfter = 0.f, squaresBefore = 0.f, squaresAfter = 0.f;
        for (int i = 0; i < count; i++)
        {
            const float a = before[i] - mean, b = after[i] - mean - offset,
                        residual = (b - gain * a) / tolerance, root = inside[i] / (1.f + residual * residual),
                        weight = root * root;
            total += weight;
            sumBefore += weight * a;
            sumAfter += weight * b;
            squaresBefore += weight * a * a;
            squaresAfter += weight * b * b;
        }
        const float a = sumBefore / total, b = sumAfter / total, ridge = LEAST_DEVIATION * LEAST_DEVIATION;
        gain = clamped(std::sqrt((squaresAfter / total - b * b + ridge * matchedGain * matchedGain) /
                                 (squaresBefore / total - a * a + ridge)),
                       1 / LARGEST_EXPOSURE_CHANGE, LARGEST_EXPOSURE_CHANGE);
        offset += b - gain * a;
    }
    referenceExposure.row(0)[EXPOSURE_MEAN] = mean;
    referenceExposure.row(0)[EXPOSURE_DEVIATION] = deviation;
    referenceExposure.row(0)[EXPOSURE_CONTRAST] = 1.f;
    nextExposure.row(0)[EXPOSURE_MEAN] = mean + offset;
    nextExposure.row(0)[EXPOSURE_DEVIATION] = deviation * gain;
    nextExposure.row(0)[EXPOSURE_CONTRAST] = gain;
}

inline void colourRow(const Planes& luminance, const Planes& chroma, const float* exposure,
                      const Taps& surround, int y, float* line, float* row)
{
    const int width = luminance.width();
    const float *centres = luminance.row(y), perUnit = 1 / (exposure[EXPOSURE_DEVIATION] * COLOUR_DEVIATIONS);
    const Vec mean = exposure[EXPOSURE_MEAN], chromaGain = exposure[EXPOSURE_GAIN] * perUnit * 127,
              saturation = BAND_SATURATION * exposure[EXPOSURE_CONTRAST];
    const auto byte = [](const Vec& value) { return nearest(clamp(value, -127.f, 127.f)) + 128; };
    blurColumns(MapView(luminance), y, surround, line);
    blurRow(line, width, surround, row);
    for (int x = 0; x < width; x += LANES)
    {
        const Vec light = load(centres + x), contrast = light - load(row + x), z = (light - mean) * perUnit;
        const Vec slope = roughInverseSqrt(fma(z, z, 1.f));
        IntVec bytes =
            byte(z * slope * 127.f) | v_shl<24>(byte(contrast * 127.f / (abs(contrast) + saturation)).v);
        if (chroma.empty())
            bytes = bytes | 0x808000;
        else
            bytes = bytes | v_shl<8>(byte(load(chroma.row(y, 0) + x) * chromaGain * slope).v) |
                    v_shl<16>(byte(load(chroma.row(y, 1) + x) * chromaGain * slope).v);
        store(row + x, fromBits(bytes));
    }
    extendRow(row, width);
}

inline void colours(Stripes& stripes, const Planes& luminance, const Planes& chroma, const Planes& exposure,
                    const Taps& surround, const Planes& target)
{
    stripes.run(target.size(), 50, [&](int begin, int end, Scratch& scratch) {
        const Planes& lines = scratch.rows(target.width(), 2);
        const auto fill = [&](int y, float* row) {
            colourRow(luminance, chroma, exposure.row(0), surround, std::min(y, target.height() - 1),
                      lines.row(0), row);
        };
        for (int y = begin; y < (target.count() == 1 ? end : begin + 1); y++)
            fill(y, target.row(y));
        if (target.count() == 1)
            return;
        for (int y = begin; y < end; y++)
        {
            float *own = target.row(y), *below = y + 1 < end ? target.row(y + 1) : lines.row(1);
            float* phases[3] = {target.row(y, 1), target.row(y, 2), target.row(y, 3)};
            fill(y + 1, below);
            for (int x = 0; x < target.width(); x += LANES)
            {
                const Vec right = byteMeans(load(own + x), load(own + x + 1));
                store(phases[0] + x, right);
                store(phases[1] + x, byteMeans(load(own + x), load(below + x)));
                store(phases[2] + x, byteMeans(right, byteMeans(load(below + x), load(below + x + 1))));
            }
            for (float* phase : phases)
                extendRow(phase, target.width());
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
