// SPDX-License-Identifier: Apache-2.0

// The trend: the flow's gradient, pooled away from motion edges.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

void trendGradient(const Planes& flow, float edge, const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        const Vec2d u = slopeAt(flow, x, y, 0), v = slopeAt(flow, x, y, 1);
        const double values[5] = {u[0], v[0], u[1], v[1], 1};
        const double weight = 1 / (1 + squared((u.dot(u) + v.dot(v)) / squared(edge)));
        return isInside(flow.size(), moved(flow, x, y)) ? values[map] * weight : 0;
    });
}

void trendNormalize(const Planes& source, float epsilon, const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        return at(source, x, y, map) / (at(source, x, y, target.count()) + epsilon);
    });
}

} // namespace reference
} // namespace opencv_test
