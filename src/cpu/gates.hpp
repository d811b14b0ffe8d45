// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_GATES_HPP
#define OPENCV_BIOFLOW_CPU_GATES_HPP

// Maps that say how far the flow can be trusted.

#include "../stages.hpp"
#include "sampling.hpp"
#include "stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Central differences along one row of a map.
struct Slopes
{
    Slopes(const Planes& planes, int plane, int y)
        : above(planes.row(y - 1, plane)), centre(planes.row(y, plane)), below(planes.row(y + 1, plane))
    {
    }

    Vec dx(int x) const { return (load(centre + x + 1) - load(centre + x - 1)) * 0.5f; }
    Vec dy(int x) const { return (load(below + x) - load(above + x)) * 0.5f; }

    const float *above, *centre, *below;
};

//! A row of a map that may be absent, and then counts as 1.
struct OptionalRow
{
    OptionalRow(const Planes& planes, int y) : row(planes.empty() ? nullptr : planes.row(y)) {}
    Vec at(int x) const { return row ? load(row + x) : Vec(1.f); }
    const float* row;
};

inline void flowGradient(Stripes& stripes, const Planes& flow, const Planes& visibility, float edge,
                         const Planes& target)
{
    stripes.forRows(target, 40, [&](int y) {
        const Slopes u(flow, 0, y), v(flow, 1, y);
        const OptionalRow seen(visibility, y);
        for (int x = 0; x < flow.width(); x += LANES)
        {
            const Vec slopes[4] = {u.dx(x), v.dx(x), u.dy(x), v.dy(x)};
            const Vec steepness =
                (norm2(slopes[0], slopes[1]) + norm2(slopes[2], slopes[3])) * (1 / (edge * edge));
            const Vec inside =
                Position(columns(x) + load(u.centre + x), load(v.centre + x) + float(y), flow.size()).inside;
            const Vec weight = inside & (seen.at(x) / fma(steepness, steepness, 1.f));
            for (int i = 0; i < 4; i++)
                store(target.row(y, i) + x, slopes[i] * weight);
            store(target.row(y, 4) + x, weight);
        }
    });
}

inline void normalize(Stripes& stripes, const Planes& source, float epsilon, const Planes& target)
{
    stripes.forRows(target, 8 * target.count(), [&](int y) {
        const float* weights = source.row(y, target.count());
        for (int plane = 0; plane < target.count(); plane++)
            for (int x = 0; x < target.width(); x += LANES)
                store(target.row(y, plane) + x,
                      load(source.row(y, plane) + x) / (load(weights + x) + epsilon));
    });
}

inline void visibility(Stripes& stripes, const Planes& forward, const Planes& backward,
                       const Consistency& settings, const Planes& target)
{
    stripes.forRows(target, 100, [&](int y) {
        const MapView backU(backward, 0), backV(backward, 1);
        const Vec absolute = settings.tolerance * settings.tolerance,
                  relative = settings.relativeTolerance * settings.relativeTolerance;
        for (int x = 0; x < target.width(); x += LANES)
        {
            const Vec u = load(forward.row(y, 0) + x), v = load(forward.row(y, 1) + x);
            const Position at(columns(x) + u, v + float(y), backU.size);
            const Vec miss = norm2(u + bilinear(backU, at), v + bilinear(backV, at)) /
                             fma(norm2(u, v), relative, absolute);
            store(target.row(y) + x, Vec(1.f) / fma(miss, miss, 1.f));
        }
    });
}

inline void weighFlow(Stripes& stripes, const Planes& flow, const Planes& visibility, const Planes& target)
{
    stripes.forRows(target, 15, [&](int y) {
        for (int x = 0; x < target.width(); x += LANES)
        {
            const Vec weight = load(visibility.row(y) + x) + LEAST_VISIBILITY;
            for (int i = 0; i < 2; i++)
                store(target.row(y, i) + x, load(flow.row(y, i) + x) * weight);
            store(target.row(y, 2) + x, weight);
        }
    });
}

inline void blendFlow(Stripes& stripes, const Planes& pooled, const Planes& visibility, float resistance,
                      const Planes& flow)
{
    stripes.forRows(flow, 20, [&](int y) {
        for (int x = 0; x < flow.width(); x += LANES)
        {
            const Vec own = load(visibility.row(y) + x) * resistance,
                      total = own + load(pooled.row(y, 2) + x);
            for (int i = 0; i < 2; i++)
                store(flow.row(y, i) + x,
                      fma(load(flow.row(y, i) + x), own, load(pooled.row(y, i) + x)) / total);
        }
    });
}

inline void reliability(Stripes& stripes, const Planes& residual, const Planes& flow,
                        const Planes& visibility, const Reliability& settings, const Planes& target)
{
    stripes.forRows(target, 25, [&](int y) {
        const Slopes u(flow, 0, y), v(flow, 1, y);
        const OptionalRow seen(visibility, y);
        const Vec perResidual = 1 / (settings.residual * settings.residual),
                  perCompression = 1 / settings.compression;
        const float* energy = residual.row(y);
        float* row = target.row(y);
        for (int x = 0, width = target.width(); x < width; x += LANES)
        {
            // Flow converges where one surface slides under another.
            const Vec compression = min(u.dx(x) + v.dy(x), 0.f) * perCompression;
            const Vec doubt = fma(load(energy + x), perResidual, 1.f) * fma(compression, compression, 1.f);
            store(row + x, seen.at(x) / doubt + 1e-6f);
        }
    });
}

inline void evidence(Stripes& stripes, const Planes& reference, const Planes& warped, const Planes& flow,
                     const Planes& target)
{
    stripes.forRows(target, 50, [&](int y) {
        const Slopes light(reference, 0, y), seen(warped, 0, y), u(flow, 0, y), v(flow, 1, y);
        for (int x = 0; x < target.width(); x += LANES)
        {
            const Vec contrast = abs(light.dx(x)) + abs(light.dy(x));
            const Vec residual = abs(seen.dx(x) - light.dx(x)) + abs(seen.dy(x) - light.dy(x));
            const Vec inside =
                Position(columns(x) + load(u.centre + x), load(v.centre + x) + float(y), flow.size()).inside;
            store(target.row(y, EVIDENCE_CONTRAST) + x, contrast);
            store(target.row(y, EVIDENCE_RESIDUAL) + x, select(inside, residual, contrast));
            store(target.row(y, EVIDENCE_VARIATION) + x,
                  (abs(u.dx(x)) + abs(u.dy(x))) + (abs(v.dx(x)) + abs(v.dy(x))));
        }
    });
}

inline void confidence(Stripes& stripes, const Planes& pooled, const Planes& target)
{
    stripes.forRows(target, 20, [&](int y) {
        for (int x = 0; x < target.width(); x += LANES)
        {
            const Vec contrast = load(pooled.row(y, EVIDENCE_CONTRAST) + x);
            const Vec doubt =
                fma(load(pooled.row(y, EVIDENCE_RESIDUAL) + x), CONFIDENCE_PER_RESIDUAL, CONFIDENCE_CONTRAST);
            store(target.row(y) + x,
                  contrast / ((contrast + doubt) * fma(load(pooled.row(y, EVIDENCE_VARIATION) + x),
                                                       CONFIDENCE_PER_VARIATION, 1.f)));
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
