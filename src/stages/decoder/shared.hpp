// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DECODER_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_DECODER_SHARED_HPP

// The MT nonlinearity and the readout of its population.

#include "../../cpu/stripes.hpp"
#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

/** Fits log E = a + (mean . c - |c|^2 / 2) / variance over the preferred velocities c. Weights of E^2 make
this the least-squares fit of the Gaussian itself, to first order.
*/
struct GaussianFit
{
    Vec n, x, y, xx, xy, yy, z, xz, yz;
};

inline void addCell(GaussianFit* fit, Vec logResponse, float cx, float cy, float variance)
{
    const Vec weight = vexp(logResponse + logResponse), wx = weight * cx, wy = weight * cy;
    const Vec value = vfma(logResponse, variance, 0.5f * (cx * cx + cy * cy));
    fit->n += weight;
    fit->x += wx;
    fit->y += wy;
    fit->xx = vfma(wx, cx, fit->xx);
    fit->xy = vfma(wx, cy, fit->xy);
    fit->yy = vfma(wy, cy, fit->yy);
    fit->z = vfma(weight, value, fit->z);
    fit->xz = vfma(wx, value, fit->xz);
    fit->yz = vfma(wy, value, fit->yz);
}

inline void meanOfFit(GaussianFit fit, Vec* velocity)
{
    const Vec meanX = fit.x / fit.n, meanY = fit.y / fit.n, p = fit.xz - meanX * fit.z,
              q = fit.yz - meanY * fit.z;
    const Vec a = fit.xx - meanX * fit.x, b = fit.xy - meanX * fit.y, c = fit.yy - meanY * fit.y,
              determinant = vmax(a * c - b * b, 1e-12f);
    velocity[0] = (c * p - b * q) / determinant;
    velocity[1] = (a * q - b * p) / determinant;
}

//! Takes the members of a Readout.
KERNEL void decoderOfCells(Maps drive, Maps reliable, int directions, int speeds, CONSTANT_MEMORY float* cosD,
                           CONSTANT_MEMORY float* sinD, CONSTANT_MEMORY float* weights, float fitVariance,
                           Maps flow)
{
    FOR_PIXELS(flow)
    {
        const Vec zero = 0.f;
        Vec velocity[2] = {zero, zero};
        GaussianFit fit = {(Vec)((float)directions), zero, zero, zero, zero, zero, zero, zero, zero};
        CONSTANT_MEMORY float* cell = weights;
        for (int d = 0; d < directions; d++)
            for (int speed = 0; speed < speeds; speed++)
            {
                Vec logResponse =
                    vfma(at(drive, 2 * speed, x, y), cosD[d], at(drive, 2 * speed + 1, x, y) * sinD[d]);
                for (int side = 0; side < 2; side++, logResponse = 0.f - logResponse, cell += 2)
                    if (fitVariance > 0)
                        addCell(&fit, logResponse, cell[0], cell[1], fitVariance);
                    else
                        for (int i = 0; i < 2; i++)
                            velocity[i] = vfma(vexp(logResponse) - 1.f, cell[i], velocity[i]);
            }
        if (fitVariance > 0)
            meanOfFit(fit, velocity);
        for (int i = 0; i < 2; i++)
            put(flow, i, x, y,
                vfma(vclamp(velocity[i], -LARGEST_STEP, LARGEST_STEP), at(reliable, 0, x, y),
                     at(flow, i, x, y)));
    }
}

#ifdef __cplusplus
inline void decoder(Stripes& stripes, const Planes& drive, const Planes& reliable, const Readout& r,
                    const Planes& flow)
{
    stripes.forPixels(flow.size(), 1, 30 * r.directions * r.speeds, Stripes::EVEN, decoderOfCells, drive,
                      reliable, r.directions, r.speeds, r.cosD, r.sinD, r.weights.data(), r.fitVariance,
                      flow);
}
#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
