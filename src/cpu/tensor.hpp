// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_TENSOR_HPP
#define OPENCV_BIOFLOW_CPU_TENSOR_HPP

// V1 and MT pooling of the recurrent model.

#include "../stages.hpp"
#include "sampling.hpp"
#include "stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

enum Derivative
{
    D_X,
    D_Y,
    D_T,
    D_CONTRAST, //!< by the logarithm of the contrast: the mean frame itself
    DERIVATIVES
};

//! The filters commute with differentiation, so the bank runs on the derivatives of the mean frame.
inline void derivativeRows(const MapView& reference, const MapView& warped, int y, float* const* rows)
{
    const int width = reference.size.width;
    const float *a[5], *b[5];
    for (int i = 0; i < 5; i++)
    {
        a[i] = reference.row(y + i - 2);
        b[i] = warped.row(y + i - 2);
    }
    float *dx = rows[D_X], *dy = rows[D_Y], *dt = rows[D_T], *mean = rows[D_CONTRAST];
    for (int x = 0; x < width; x += LANES)
    {
        const auto both = [&](int row, int offset) {
            return load(a[row] + x + offset) + load(b[row] + x + offset);
        };
        store(dx + x, fma(both(2, 1) - both(2, -1), 1.f / 3, (both(2, -2) - both(2, 2)) * (1.f / 24)));
        store(dy + x, fma(both(3, 0) - both(1, 0), 1.f / 3, (both(0, 0) - both(4, 0)) * (1.f / 24)));
        store(dt + x, load(b[2] + x) - load(a[2] + x));
        store(mean + x, both(2, 0) * 0.5f);
    }
    for (int d = 0; d < DERIVATIVES; d++)
        extendRow(rows[d], width);
}

enum Channel
{
    EVEN_X,
    ODD_X,
    EVEN_Y,
    ODD_Y,
    CHANNELS
};

CV_ALWAYS_INLINE void filter3x3(const float* above, const float* centre, const float* below, const Vec& side,
                                const Vec& evenGain, Vec (&z)[CHANNELS][DERIVATIVES], int d)
{
    Vec smooth[3], even[3], odd[3];
    for (int i = 0; i < 3; i++)
    {
        const Vec a = load(above + i - 1), b = load(centre + i - 1), c = load(below + i - 1);
        even[i] = fma(b, -2.f, a + c);
        odd[i] = c - a;
        smooth[i] = fma(even[i], side, b);
    }
    const Vec curvature = fma(smooth[1], -2.f, smooth[0] + smooth[2]);
    z[EVEN_X][d] = curvature * evenGain;
    z[ODD_X][d] = (smooth[2] - smooth[0]) * 0.5f;
    z[EVEN_Y][d] = fma(fma(even[1], -2.f, even[0] + even[2]), side, even[1]) * evenGain;
    z[ODD_Y][d] = fma(fma(odd[1], -2.f, odd[0] + odd[2]), side, odd[1]) * 0.5f;
}

CV_ALWAYS_INLINE void addChannel(const Vec (&z)[DERIVATIVES], const Vec& gain, Vec (&tensor)[TENSOR_MAPS])
{
    const Vec x = z[D_X] * gain, y = z[D_Y] * gain;
    tensor[J_XX] = fma(x, z[D_X], tensor[J_XX]);
    tensor[J_XY] = fma(x, z[D_Y], tensor[J_XY]);
    tensor[J_YY] = fma(y, z[D_Y], tensor[J_YY]);
    tensor[J_XT] = fma(x, z[D_T], tensor[J_XT]);
    tensor[J_YT] = fma(y, z[D_T], tensor[J_YT]);
    tensor[J_TT] = fma(z[D_T] * gain, z[D_T], tensor[J_TT]);
}

inline void motionTensor(Stripes& stripes, const Planes& reference, const Planes& warped, const Planes& flow,
                         const Planes& change, const QuadratureBank& bank, const Planes& tensor)
{
    const Size size = reference.size();
    stripes.run(size, 200, [&](int begin, int end, Scratch& scratch) {
        const Planes& ring = scratch.rows(size.width, 3 * DERIVATIVES);
        const Vec side = bank.side, evenGain = bank.evenGain;
        const Vec floor = bank.semiSaturation * bank.semiSaturation;
        float* rows[3][DERIVATIVES] = {};
        for (int y = begin - 2; y < end; y++)
        {
            for (int d = 0; d < DERIVATIVES; d++)
            {
                rows[0][d] = rows[1][d];
                rows[1][d] = rows[2][d];
                rows[2][d] = ring.row((y + 2) % 3 * DERIVATIVES + d);
            }
            derivativeRows(MapView(reference), MapView(warped), std::min(std::max(y + 1, 0), size.height - 1),
                           rows[2]);
            if (y < begin)
                continue;
            const float *u = flow.row(y, 0), *v = flow.row(y, 1);
            const OptionalRow changes(change, y, 0.f);
            float* target = tensor.row(y);
            const size_t planeStep = tensor.planeStep();
            for (int x = 0; x < size.width; x += LANES)
            {
                Vec z[CHANNELS][DERIVATIVES], sum[TENSOR_MAPS] = {0.f, 0.f, 0.f, 0.f, 0.f, 0.f};
                for (int d = 0; d < DERIVATIVES; d++)
                    filter3x3(rows[0][d] + x, rows[1][d] + x, rows[2][d] + x, side, evenGain, z, d);
                for (int c = 0; c < CHANNELS; c++)
                    z[c][D_T] = fma(z[c][D_CONTRAST], Vec(0.f) - changes.at(x), z[c][D_T]);
                const auto contrast = [&](int c, const Vec& rest) {
                    return fma(z[c][D_X], z[c][D_X], fma(z[c][D_Y], z[c][D_Y], rest));
                };
                const Vec inside = Position(load(u + x) + columns(x), load(v + x) + float(y), size).inside;
                for (int c = EVEN_X; c < CHANNELS; c += 2)
                {
                    const Vec gain = (inside & 1.f) / contrast(c, contrast(c + 1, floor));
                    addChannel(z[c], gain, sum);
                    addChannel(z[c + 1], gain, sum);
                }
                for (int map = 0; map < TENSOR_MAPS; map++)
                    store(target + map * planeStep + x, sum[map]);
            }
            extendRows(tensor, y);
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
