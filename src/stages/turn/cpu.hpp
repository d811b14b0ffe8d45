// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_TURN_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_TURN_CPU_HPP

// The spiral cells, whose lanes are spirals, and the flow along a turn.

#include "../../cpu/sampling.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void turnTemplates(Stripes& stripes, const Planes& reference, const Planes& spirals,
                          const Planes& templates)
{
    const int width = reference.width();
    const float middleX = 0.5f * float(width - 1), middleY = 0.5f * float(reference.height() - 1);
    stripes.forRows(templates, 100, [&](int pixel) {
        const int row = pixel / width;
        const float x = float(pixel % width) - middleX, y = float(row) - middleY;
        for (int i = 0; i < templates.width(); i += LANES)
        {
            const Vec along = load(spirals.row(0, 0) + i), across = load(spirals.row(0, 1) + i);
            const Position at(fma(along, x, fma(across, -y, middleX)), fma(along, y, fma(across, x, middleY)),
                              reference.size());
            store(templates.row(pixel) + i, at.inside & bilinear(MapView(reference), at));
        }
    });
}

BIOFLOW_FLATTEN inline void respondToShifts(const Planes& templates, const Planes& next, int spiral,
                                            const Planes& responses)
{
    const int BATCH = 8, width = next.width() - SPIRAL_SHIFTS, height = next.height() - SPIRAL_SHIFTS;
    const size_t stride = templates.stride();
    Vec energy = LEAST_SPIRAL_ENERGY;
    for (int pixel = 0; pixel < templates.height(); pixel++)
        energy = fma(load(templates.row(pixel) + spiral), load(templates.row(pixel) + spiral), energy);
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
                    sums[i] = fma(load(pattern), seen[x + i], sums[i]);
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

CV_ALWAYS_INLINE void throughHomography(const float* h, Vec& x, Vec& y)
{
    const Vec depth = max(fma(x, h[6], fma(y, h[7], h[8])), LEAST_DEPTH),
              across = fma(x, h[0], fma(y, h[1], h[2]));
    y = fma(x, h[3], fma(y, h[4], h[5])) / depth;
    x = across / depth;
}

inline void turnFlow(Stripes& stripes, const Planes& flow, const TurnPath& path, const Planes& target)
{
    stripes.forRows(target, 80, [&](int y) {
        for (int x = 0; x < target.width(); x += LANES)
        {
            Vec toX = columns(x), toY = float(y);
            throughHomography(path.before, toX, toY);
            if (!flow.empty())
            {
                const Position at(toX, toY, flow.size());
                toX = toX + bilinear(MapView(flow, 0), at);
                toY = toY + bilinear(MapView(flow, 1), at);
            }
            throughHomography(path.after, toX, toY);
            store(target.row(y, 0) + x, toX - columns(x));
            store(target.row(y, 1) + x, toY - float(y));
        }
    });
}

inline void turnMarkLost(Stripes& stripes, const Planes& flow, const Planes& present, float mark,
                         const Planes& target)
{
    stripes.forRows(target, 30, [&](int y) {
        for (int x = 0; x < target.width(); x += LANES)
        {
            const Position at(load(flow.row(y, 0) + x) + columns(x), load(flow.row(y, 1) + x) + float(y),
                              flow.size());
            const Vec seen =
                present.empty() ? at.inside : at.inside & (bilinear(MapView(present), at) > 0.5f);
            store(target.row(y) + x, select(seen, load(target.row(y) + x), mark));
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
