// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DECODER_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_DECODER_CPU_HPP

// The MT nonlinearity and the readout of its population.

#include "../../kernels/settings.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! visit(log response, weights) for each MT cell that prefers a speed other than zero.
template <typename Visit>
CV_ALWAYS_INLINE void forCells(const float* drive, size_t planeStep, const Readout& readout,
                               const Visit& visit)
{
    const float* weights = readout.weights.data();
    for (int d = 0; d < readout.directions; d++)
        for (int speed = 0; speed < readout.speeds; speed++, weights += 4)
        {
            const float* maps = drive + 2 * speed * planeStep;
            const Vec input = fma(load(maps), readout.cosD[d], load(maps + planeStep) * readout.sinD[d]);
            visit(input, weights);
            visit(Vec(0.f) - input, weights + 2);
        }
}

//! Fits log E = a + (mean . c - |c|^2 / 2) / variance over the preferred velocities c. Weights of E^2 make
//! this the least-squares fit of the Gaussian itself, to first order.
inline void fitGaussian(const float* drive, size_t planeStep, const Readout& readout, Vec& u, Vec& v)
{
    Vec n = float(readout.directions), x = 0.f, y = 0.f, xx = 0.f, xy = 0.f, yy = 0.f, z = 0.f, xz = 0.f,
        yz = 0.f;
    forCells(drive, planeStep, readout, [&](const Vec& input, const float* c) {
        const Vec weight = exp(input + input), wx = weight * c[0], wy = weight * c[1];
        const Vec value = fma(input, readout.fitVariance, 0.5f * (c[0] * c[0] + c[1] * c[1]));
        n = n + weight;
        x = x + wx;
        y = y + wy;
        xx = fma(wx, c[0], xx);
        xy = fma(wx, c[1], xy);
        yy = fma(wy, c[1], yy);
        z = fma(weight, value, z);
        xz = fma(wx, value, xz);
        yz = fma(wy, value, yz);
    });
    const Vec meanX = x / n, meanY = y / n;
    const Vec a = xx - meanX * x, b = xy - meanX * y, c = yy - meanY * y, p = xz - meanX * z,
              q = yz - meanY * z;
    const Vec determinant = max(a * c - b * b, 1e-12f);
    u = (c * p - b * q) / determinant;
    v = (a * q - b * p) / determinant;
}

inline void decoder(Stripes& stripes, const Planes& drive, const Planes& reliable, const Readout& readout,
                    const Planes& flow)
{
    stripes.forRows(flow, 30 * readout.directions * readout.speeds, [&](int y) {
        for (int x = 0; x < flow.width(); x += LANES)
        {
            Vec velocity[2] = {0.f, 0.f};
            if (readout.fitVariance > 0)
                fitGaussian(drive.row(y) + x, drive.planeStep(), readout, velocity[0], velocity[1]);
            else
                forCells(drive.row(y) + x, drive.planeStep(), readout,
                         [&](const Vec& input, const float* weights) {
                             const Vec response = exp(input) - 1.f;
                             velocity[0] = fma(response, weights[0], velocity[0]);
                             velocity[1] = fma(response, weights[1], velocity[1]);
                         });
            for (int i = 0; i < 2; i++)
            {
                float* target = flow.row(y, i) + x;
                store(target, fma(clamp(velocity[i], -LARGEST_STEP, LARGEST_STEP), load(reliable.row(y) + x),
                                  load(target)));
            }
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
