// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_TURN_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_TURN_CPU_HPP

// The responses of the spiral cells, whose lanes are spirals.

#include "shared.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

BIOFLOW_FLATTEN inline void respondToShifts(const Planes& templates, const Planes& next, int spiral,
                                            const Planes& responses)
{
    const int BATCH = 8, width = next.width() - SPIRAL_SHIFTS, height = next.height() - SPIRAL_SHIFTS;
    const size_t stride = templates.stride();
    Vec energy = LEAST_SPIRAL_ENERGY;
    for (int pixel = 0; pixel < templates.height(); pixel++)
        energy = vfma(load(templates.row(pixel) + spiral), load(templates.row(pixel) + spiral), energy);
    for (int shift = 0; shift < responses.height(); shift += BATCH)
    {
        Vec sums[BATCH];
        std::fill_n(sums, BATCH, Vec(0.f));
        const float* pattern = templates.row(0) + spiral;
        for (int y = 0; y < height; y++)
        {
            const float* seen = next.row(y + shift / SPIRAL_SHIFTS) + shift % SPIRAL_SHIFTS;
            for (int x = 0; x < width; x++, pattern += stride)
                for (int i = 0; i < BATCH; i++)
                    sums[i] = vfma(load(pattern), seen[x + i], sums[i]);
        }
        for (int i = 0; i < BATCH; i++)
            store(responses.row(shift + i) + spiral, sums[i] / sqrt(energy));
    }
}

inline void turnResponses(Stripes& stripes, const Planes& templates, const Planes& next,
                          const Planes& responses)
{
    stripes.run(Size(templates.height() * LANES, divUp(responses.width(), LANES)), responses.height(),
                [&](int begin, int end, Scratch&) {
                    for (int vector = begin; vector < end; vector++)
                        respondToShifts(templates, next, vector * LANES, responses);
                });
    for (int shift = 0; shift < responses.height(); shift++)
        extendRows(responses, shift);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
