// SPDX-License-Identifier: Apache-2.0

#include "reference.hpp"

namespace opencv_test {
namespace reference {

void PlainBackend::flowGradient(const Planes& flow, float edge, const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        const Vec2d u = slopeAt(flow, x, y, 0), v = slopeAt(flow, x, y, 1);
        const double values[5] = {u[0], v[0], u[1], v[1], 1};
        const double weight = 1 / (1 + squared((u.dot(u) + v.dot(v)) / squared(edge)));
        return isInside(flow.size(), moved(flow, x, y)) ? values[map] * weight : 0;
    });
}

void PlainBackend::normalize(const Planes& source, float epsilon, const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        return at(source, x, y, map) / (at(source, x, y, target.count()) + epsilon);
    });
}

void PlainBackend::evidence(const Planes& reference, const Planes& warped, const Planes& flow,
                            const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        if (map == EVIDENCE_VARIATION)
            return sumOfAbs(slopeAt(flow, x, y, 0)) + sumOfAbs(slopeAt(flow, x, y, 1));
        const bool matched = map == EVIDENCE_RESIDUAL && isInside(flow.size(), moved(flow, x, y));
        return sumOfAbs(slopeAt(reference, x, y) - (matched ? slopeAt(warped, x, y) : Vec2d()));
    });
}

void PlainBackend::confidence(const Planes& pooledEvidence, const Planes& target)
{
    define(target, [&](int x, int y, int) {
        const auto pooled = [&](int map) { return at(pooledEvidence, x, y, map); };
        return pooled(EVIDENCE_CONTRAST) /
               (pooled(EVIDENCE_CONTRAST) + CONFIDENCE_CONTRAST +
                CONFIDENCE_PER_RESIDUAL * pooled(EVIDENCE_RESIDUAL)) /
               (1 + CONFIDENCE_PER_VARIATION * pooled(EVIDENCE_VARIATION));
    });
}

} // namespace reference
} // namespace opencv_test
