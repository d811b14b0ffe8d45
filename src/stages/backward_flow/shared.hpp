// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_BACKWARD_FLOW_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_BACKWARD_FLOW_SHARED_HPP

// The backward flow: the inverse of the forward flow, wherever that leads to a pixel.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Replaces a way back by the opposite of the forward flow where it ends. Gives whether the two agree.
inline Mask invertOnce(Maps forward, int x, int y, float tolerance, Vec* u, Vec* v)
{
    const Position origin = locate(columns(x) + *u, *v + (float)y, forward);
    const Vec backU = 0.f - bilinear(forward, 0, origin), backV = 0.f - bilinear(forward, 1, origin);
    const Mask agrees = norm2(backU - *u, backV - *v) < tolerance * tolerance;
    *u = backU;
    *v = backV;
    return agrees & origin.inside;
}

KERNEL void backwardFlow(Maps forward, Maps guess, Maps target)
{
    FOR_PIXELS(target)
    {
        const Vec u = at(guess, 0, x, y), v = at(guess, 1, x, y);
        Vec backU = u, backV = v, otherU = 0.f - at(forward, 0, x, y), otherV = 0.f - at(forward, 1, x, y);
        const Mask first = invertOnce(forward, x, y, GUESS_TOLERANCE, &backU, &backV),
                   second =
                       anyLane(!first) ? invertOnce(forward, x, y, EVEN_TOLERANCE, &otherU, &otherV) : first;
        put(target, INVERSION_U, x, y, where(first, backU, where(second, otherU, u)));
        put(target, INVERSION_V, x, y, where(first, backV, where(second, otherV, v)));
        put(target, INVERSION_MISS, x, y, unless(first | second, 1.f));
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
