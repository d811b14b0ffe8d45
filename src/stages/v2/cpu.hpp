// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_V2_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_V2_CPU_HPP

// Area V2 and the pooling that it modulates (Medathati et al. 2017, equations 5 to 9).

#include "../../cpu/stripes.hpp"
#include "../../lanes/sampling.hpp"

#include <mutex>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Writes |R|, and leaves the variance (negative where blank) and |R|^2 in the maps.
inline void orientedContrastRow(const Planes& responses, int y, float threshold, const Planes& amplitudes,
                                const Planes& maps)
{
    const int orientations = amplitudes.count(), step = 2 * orientations;
    const Gather pixels(toInt(columns(0)) * step);
    const float share = 1.f / float(orientations);
    for (int x = 0; x < maps.width(); x += LANES)
    {
        Vec sum = 0.f, squares = 0.f;
        for (int k = 0; k < orientations / 2; k++)
        {
            Vec z[4];
            pixels.read(responses.row(y) + step * x + 4 * k, z);
            for (int i = 0; i < 4; i += 2)
            {
                const Vec energy = norm2(z[i], z[i + 1]), amplitude = sqrt(energy);
                store(amplitudes.row(y, i == 0 ? k : GaborBank::partner(k, orientations)) + x, amplitude);
                sum = sum + amplitude;
                squares = squares + energy;
            }
        }
        const Vec mean = sum * share;
        store(maps.row(y, V2_CONFIDENCE) + x,
              where(mean > threshold, vmax(squares * share - mean * mean, 0.f), -1.f));
        store(maps.row(y, V2_STRUCTURE) + x, squares);
    }
    extendRows(amplitudes, y);
    extendRows(maps, y);
}

inline void v2(Stripes& stripes, const Planes& responses, float threshold, const Planes& amplitudes,
               const Planes& maps)
{
    std::mutex mutex;
    float peaks[V2_MAPS] = {FLT_MIN, FLT_MIN};
    stripes.run(maps.size(), 20 * amplitudes.count(), [&](int begin, int end, Scratch&) {
        Vec peak[V2_MAPS] = {0.f, 0.f};
        for (int y = begin; y < end; y++)
        {
            orientedContrastRow(responses, y, threshold, amplitudes, maps);
            for (int map = 0; map < V2_MAPS; map++)
                for (int x = 0; x < maps.width(); x += LANES)
                    peak[map] = vmax(peak[map], load(maps.row(y, map) + x));
        }
        const std::lock_guard<std::mutex> lock(mutex);
        for (int map = 0; map < V2_MAPS; map++)
            peaks[map] = std::max(peaks[map], v_reduce_max(peak[map].v));
    });
    stripes.forRows(maps, 20, [&](int y) {
        float *contrast = maps.row(y, V2_CONFIDENCE), *structure = maps.row(y, V2_STRUCTURE);
        for (int x = 0; x < maps.width(); x += LANES)
        {
            const Vec variance = load(contrast + x);
            store(contrast + x, (variance >= 0.f) & (1.f - variance / peaks[V2_CONFIDENCE]));
            store(structure + x, load(structure + x) / peaks[V2_STRUCTURE]);
        }
    });
}

//! base^i for i = -radius to radius, around the given centre.
inline void powers(const Vec& base, int radius, Vec* centre)
{
    const Vec inverse = 1.f / base;
    centre[0] = 1.f;
    for (int i = 1; i <= radius; i++)
    {
        centre[i] = centre[i - 1] * base;
        centre[-i] = centre[1 - i] * inverse;
    }
}

// The Gaussian and the exponential inside the sigmoid both factor into rows and columns, so a tap costs one
// division and no vexp().
inline void v2Pooling(Stripes& stripes, const Planes& opponent, const Planes& amplitudes,
                      const Planes& structure, const EnergyBank& bank, const AdaptivePooling& settings,
                      const Planes& drive)
{
    const int radius = settings.radius, speeds = bank.speeds;
    const float offset = std::exp(settings.slope * settings.shift);
    stripes.forRows(drive, 2000, [&](int y) {
        enum
        {
            SIDE = 2 * MAX_POOL_RADIUS + 1
        };
        for (int x = 0; x < drive.width(); x += LANES)
        {
            const Vec sigma = vexp(load(structure.row(y) + x) * -settings.eta) * settings.maxSigma;
            const Vec falloff = Vec(-0.5f) / vmax(sigma * sigma, 0.05f);
            Vec gaussian[MAX_POOL_RADIUS + 1], sums[2 * MAX_SPEEDS];
            for (int i = 0; i <= radius; i++)
                gaussian[i] = vexp(falloff * float(i * i));
            std::fill_n(sums, 2 * speeds, Vec(0.f));
            for (int theta = 0; theta < bank.orientations; theta++)
            {
                const Slopes contrast(amplitudes, theta, y);
                const Vec gx = contrast.dx(x), gy = contrast.dy(x), length = sqrt(norm2(gx, gy));
                const Vec scale =
                    (length > settings.gradientThreshold) & (Vec(settings.slope) / (length + 1e-6f));
                Vec alongX[SIDE], alongY[SIDE], weights[SIDE * SIDE], total = 0.f;
                powers(vexp(gx * scale), radius, alongX + radius);
                powers(vexp(gy * scale), radius, alongY + radius);
                Vec* weight = weights;
                for (int dy = -radius; dy <= radius; dy++)
                {
                    const Vec rowGaussian = gaussian[std::abs(dy)], rowSigmoid = alongY[radius + dy] * offset;
                    for (int dx = -radius; dx <= radius; dx++, weight++)
                    {
                        *weight =
                            rowGaussian * gaussian[std::abs(dx)] / vfma(rowSigmoid, alongX[radius + dx], 1.f);
                        total = total + *weight;
                    }
                }
                for (int speed = 0; speed < speeds; speed++)
                {
                    const Maps map(opponent, theta * speeds + speed);
                    Vec pooled = 0.f;
                    weight = weights;
                    for (int dy = -radius; dy <= radius; dy++)
                    {
                        const float* row = map.row(y + dy) + x;
                        Vec rowSum = 0.f;
                        for (int dx = -radius; dx <= radius; dx++)
                            rowSum = vfma(*weight++, load(row + dx), rowSum);
                        pooled = pooled + rowSum;
                    }
                    pooled = pooled / total;
                    sums[2 * speed] = vfma(pooled, bank.cosTheta[theta], sums[2 * speed]);
                    sums[2 * speed + 1] = vfma(pooled, bank.sinTheta[theta], sums[2 * speed + 1]);
                }
            }
            for (int map = 0; map < 2 * speeds; map++)
                store(drive.row(y, map) + x, sums[map]);
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
