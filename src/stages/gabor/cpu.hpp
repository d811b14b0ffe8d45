// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_GABOR_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_GABOR_CPU_HPP

// The simple cells of the published models: the Gabor bank.

#include "../blur/cpu.hpp"

#include <cstring>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The even and the odd filter share their loads. sample(i) is the input at offset i.
template <typename Sample>
CV_ALWAYS_INLINE void quadraturePass(const Sample& sample, const Taps& cosine, const Taps& sine, Vec& even,
                                     Vec& odd)
{
    even = sample(0) * cosine.weight[0];
    odd = 0.f;
    for (int i = 1; i <= cosine.radius; i++)
    {
        const Vec ahead = sample(i), behind = sample(-i);
        even = vfma(ahead + behind, cosine.weight[i], even);
        odd = vfma(ahead - behind, sine.weight[i], odd);
    }
}

//! Writes one quad of each of a vector's pixels, which lie step floats apart.
CV_ALWAYS_INLINE void storeQuads(float* target, int step, const Vec& a, const Vec& b, const Vec& c,
                                 const Vec& d)
{
    alignas(64) float quads[LANES][4];
    v_store_interleave(quads[0], a.v, b.v, c.v, d.v);
    for (int lane = 0; lane < LANES; lane++, target += step)
        std::memcpy(target, quads[lane], sizeof(quads[lane]));
}

inline void gabor(Stripes& stripes, const Planes& luminance, const GaborBank& bank, const Planes& responses)
{
    const int width = luminance.width(), half = bank.orientations / 2, step = 2 * bank.orientations;
    stripes.run(luminance.size(), 80 * bank.orientations, [&](int begin, int end, Scratch& scratch) {
        const Planes& lines = scratch.rows(width, 5);
        float *even = lines.row(0), *odd = lines.row(1), *mean = lines.row(2), *keptEven = lines.row(3),
              *keptOdd = lines.row(4);
        const Maps source(luminance);
        for (int y = begin; y < end; y++)
        {
            const float* rows[2 * MAX_RADIUS + 1];
            for (int i = -bank.radius; i <= bank.radius; i++)
                rows[MAX_RADIUS + i] = source.row(y + i);
            blurColumns(source, y, bank.envelope, even);
            blurRow(even, width, bank.envelope, mean);
            // Downwards, so that the orientation pi / 2 is ready when its partner 0 is written.
            for (int k = half; k >= 0; k--)
            {
                for (int x = 0; x < width; x += LANES)
                {
                    Vec a, b;
                    quadraturePass([&](int i) { return load(rows[MAX_RADIUS + i] + x); }, bank.cosY[k],
                                   bank.sinY[k], a, b);
                    store(even + x, a);
                    store(odd + x, b);
                }
                extendRow(even, width);
                extendRow(odd, width);
                float* target = responses.row(y) + 4 * k;
                for (int x = 0; x < width; x += LANES)
                {
                    Vec cosCos, sinCos, cosSin, sinSin;
                    quadraturePass([&](int i) { return load(even + x + i); }, bank.cosX[k], bank.sinX[k],
                                   cosCos, sinCos);
                    quadraturePass([&](int i) { return load(odd + x + i); }, bank.cosX[k], bank.sinX[k],
                                   cosSin, sinSin);
                    cosCos = vfma(load(mean + x), -bank.dc[k], cosCos);
                    const Vec real = cosCos - sinSin, imaginary = cosSin + sinCos;
                    if (k == half)
                    {
                        store(keptEven + x, real);
                        store(keptOdd + x, imaginary);
                    }
                    else if (k == 0)
                        storeQuads(target + step * x, step, real, imaginary, load(keptEven + x),
                                   load(keptOdd + x));
                    else
                        storeQuads(target + step * x, step, real, imaginary, cosCos + sinSin,
                                   cosSin - sinCos);
                }
            }
            std::fill(responses.row(y) + step * width, responses.row(y) + responses.width() + Planes::PAD,
                      0.f);
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
