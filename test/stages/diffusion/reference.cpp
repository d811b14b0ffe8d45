// SPDX-License-Identifier: Apache-2.0

// Lateral connections in MT: trilateral filtering and confidence-gated diffusion.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

void diffusion(const Planes& source, const Planes& luminance, const Planes& confidence, const Diffusion& s,
               const Planes& target, const Planes& nextConfidence)
{
    define(target, [&](int x, int y, int plane) {
        return weightedMean(source, plane, x, y, s.radius, s.spacing, [&](int dx, int dy) {
            const double difference = at(source, x + dx, y + dy, plane) - at(source, x, y, plane);
            return atOr(confidence, x + dx, y + dy, 1) * similarity(std::hypot(dx, dy), s.alpha) *
                   similarity(atOr(confidence, x, y, 1) * difference, s.beta) *
                   similarity(at(luminance, x + dx, y + dy) - at(luminance, x, y), s.gamma);
        });
    });
    if (!confidence.empty())
        define(nextConfidence, [&](int x, int y, int) {
            double peak = 0;
            for (int i = 0; i < 9; i++)
                peak = std::max(peak, at(confidence, x + i % 3 - 1, y + i / 3 - 1));
            return at(confidence, x, y) + s.confidenceRate * (peak - at(confidence, x, y));
        });
}

} // namespace reference
} // namespace opencv_test
