// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_MEDIAN_HPP
#define OPENCV_BIOFLOW_CPU_MEDIAN_HPP

// The plain and the confidence-gated median of the flow.

#include "../stages.hpp"
#include "sampling.hpp"
#include "stripes.hpp"

#include <cfloat>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Vec medianOfFive(const Vec& a, const Vec& b, const Vec& c, const Vec& d, const Vec& e)
{
    const Vec low = max(min(a, b), min(c, d)), high = min(max(a, b), max(c, d));
    return max(min(low, high), min(max(low, high), e));
}

inline void median(Stripes& stripes, const Planes& source, const Planes& target)
{
    stripes.run(source.size(), 30 * source.count(), [&](int begin, int end, Scratch& scratch) {
        const int width = source.width();
        float* line = scratch.rows(width, 1).row(0);
        for (int plane = 0; plane < source.count(); plane++)
            for (int y = begin; y < end; y++)
            {
                const MapView map(source, plane);
                const float *a = map.row(y - 2), *b = map.row(y - 1), *c = map.row(y), *d = map.row(y + 1),
                            *e = map.row(y + 2);
                for (int x = 0; x < width; x += LANES)
                    store(line + x,
                          medianOfFive(load(a + x), load(b + x), load(c + x), load(d + x), load(e + x)));
                extendRow(line, width);
                float* row = target.row(y, plane);
                for (const float* p = line; p < line + width; p += LANES)
                    store(row + (p - line),
                          medianOfFive(load(p - 2), load(p - 1), load(p), load(p + 1), load(p + 2)));
                extendRow(row, width);
            }
    });
}

//! Narrows the range around the weighted median by bisection, which needs no sorting, and gives the weighted
//! mean of the samples that remain.
inline Vec weightedMedianOf(const float* map, const size_t* offsets, const Vec* weights, int count)
{
    Vec samples[MAX_MEDIAN_SAMPLES], low = FLT_MAX, high = -FLT_MAX;
    for (int i = 0; i < count; i++)
    {
        samples[i] = load(map + offsets[i]);
        low = min(low, samples[i]);
        high = max(high, samples[i]);
    }
    for (int step = 0; step < MEDIAN_BISECTIONS; step++)
    {
        const Vec middle = (low + high) * 0.5f;
        const auto vote = [&](int i) { return weights[i] | ((middle - samples[i]) & -0.f); };
        // Four sums hide the latency of the additions. count is 4 n + 1.
        Vec votes[4] = {vote(0), 0.f, 0.f, 0.f};
        for (int i = 1; i < count; i += 4)
            for (int j = 0; j < 4; j++)
                votes[j] = votes[j] + vote(i + j);
        const Vec isBelow = (votes[0] + votes[1]) + (votes[2] + votes[3]) >= 0.f;
        high = select(isBelow, middle, high);
        low = select(isBelow, low, middle);
    }
    Vec sum = 0.f, weight = 1e-30f;
    for (int i = 0; i < count; i++)
    {
        const Vec above = samples[i] - low, kept = unlessNegative(above | (high - samples[i]), weights[i]);
        sum = fma(kept, above, sum);
        weight = weight + kept;
    }
    return low + sum / weight;
}

inline void weightedMedian(Stripes& stripes, const Planes& flow, const Planes& luminance,
                           const Planes& reliability, const WeightedMedian& settings, const Planes& target)
{
    const int side = 2 * settings.radius + 1, count = (side * side + 1) / 2,
              reach = settings.radius * settings.spacing;
    stripes.forRows(
        target, 15 * count,
        [&](int y) {
            const auto offsetOf = [&](int cell) {
                return size_t(flow.row(y + cell / side * settings.spacing - reach) - flow.row(0)) +
                       size_t(cell % side * settings.spacing);
            };
            size_t offsets[MAX_MEDIAN_SAMPLES] = {}, probes[4][2];
            for (int i = 0; i < count; i++)
                offsets[i] = offsetOf(2 * i);
            const int ends[4] = {0, side / 2, side - 1, side / 2 * side};
            for (int i = 0; i < 4; i++)
            {
                probes[i][0] = offsetOf(ends[i]);
                probes[i][1] = offsetOf(side * side - 1 - ends[i]);
            }
            const float *u = flow.row(0, 0) - reach, *v = flow.row(0, 1) - reach;
            const float *light = luminance.row(0) - reach, *trust = reliability.row(0) - reach;
            const size_t centre = offsets[count / 2];
            const Vec edge = 1 / settings.edgeContrast;
            float *targetU = target.row(y, 0), *targetV = target.row(y, 1);
            for (int x = 0, width = flow.width(); x < width; x += LANES)
            {
                const Vec ownU = load(u + centre + x), ownV = load(v + centre + x);
                // Second differences are blind to affine flow, which a weighted median would only roughen.
                Vec bend = 0.f;
                for (const auto& probe : probes)
                {
                    const size_t a = probe[0] + x, b = probe[1] + x;
                    bend = max(bend, abs(fma(ownU, -2.f, load(u + a) + load(u + b))) +
                                         abs(fma(ownV, -2.f, load(v + a) + load(v + b))));
                }
                const Vec nearEdge = bend > settings.minJump;
                store(targetU + x, ownU);
                store(targetV + x, ownV);
                if (!any(nearEdge))
                    continue;
                Vec weights[MAX_MEDIAN_SAMPLES];
                const Vec ownLight = load(light + centre + x);
                for (int i = 0; i < count; i++)
                {
                    const Vec contrast = (load(light + offsets[i] + x) - ownLight) * edge;
                    weights[i] = load(trust + offsets[i] + x) / fma(contrast, contrast, 1.f);
                }
                store(targetU + x, select(nearEdge, weightedMedianOf(u + x, offsets, weights, count), ownU));
                store(targetV + x, select(nearEdge, weightedMedianOf(v + x, offsets, weights, count), ownV));
            }
        },
        Stripes::UNEVEN);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
