// SPDX-License-Identifier: Apache-2.0

// The confidence: how well the flow explains the contrast around each pixel.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

void confidenceEvidence(const Planes& reference, const Planes& warped, const Planes& flow,
                        const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        if (map == EVIDENCE_VARIATION)
            return sumOfAbs(slopeAt(flow, x, y, 0)) + sumOfAbs(slopeAt(flow, x, y, 1));
        const bool matched = map == EVIDENCE_RESIDUAL && isInside(flow.size(), moved(flow, x, y));
        return sumOfAbs(slopeAt(reference, x, y) - (matched ? slopeAt(warped, x, y) : Vec2d()));
    });
}

void confidence(const Planes& pooledEvidence, const Planes& target)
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
