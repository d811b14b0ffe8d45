// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_BACKWARD_FLOW_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_BACKWARD_FLOW_CPU_HPP

// The backward flow: the inverse of the forward flow, wherever that leads to a pixel.

#include "../../kernels/settings.hpp"
#include "../../cpu/sampling.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Replaces a way back by the opposite of the forward flow where it ends. Gives whether the two agree.
CV_ALWAYS_INLINE Vec invertOnce(const Planes& forward, int x, int y, float tolerance, Vec& u, Vec& v)
{
    const Position origin(columns(x) + u, v + float(y), forward.size());
    const Vec backU = Vec(0.f) - bilinear(MapView(forward, 0), origin),
              backV = Vec(0.f) - bilinear(MapView(forward, 1), origin);
    const Vec agrees = norm2(backU - u, backV - v) < tolerance * tolerance;
    u = backU;
    v = backV;
    return agrees & origin.inside;
}

inline void backwardFlow(Stripes& stripes, const Planes& forward, const Planes& guess, const Planes& target)
{
    stripes.forRows(target, 60, [&](int y) {
        for (int x = 0; x < target.width(); x += LANES)
        {
            Vec u = load(guess.row(y, 0) + x), v = load(guess.row(y, 1) + x), backU = u, backV = v;
            Vec found = invertOnce(forward, x, y, GUESS_TOLERANCE, backU, backV);
            if (any(unless(found, fromBits(-1))))
            {
                Vec otherU = Vec(0.f) - load(forward.row(y, 0) + x),
                    otherV = Vec(0.f) - load(forward.row(y, 1) + x);
                const Vec second = unless(found, invertOnce(forward, x, y, EVEN_TOLERANCE, otherU, otherV));
                backU = select(second, otherU, backU);
                backV = select(second, otherV, backV);
                found = found | second;
            }
            store(target.row(y, INVERSION_U) + x, select(found, backU, u));
            store(target.row(y, INVERSION_V) + x, select(found, backV, v));
            store(target.row(y, INVERSION_MISS) + x, unless(found, 1.f));
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
