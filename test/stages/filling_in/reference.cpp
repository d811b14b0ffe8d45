// SPDX-License-Identifier: Apache-2.0

// Filling-in of the published models: unreliable pixels take the flow of similar neighbours.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

void fillingIn(const Planes& flow, const Planes& reliable, const Planes& luminance, const FillingIn& s,
               const Planes& target)
{
    define(target, [&](int x, int y, int plane) {
        return weightedMean(flow, plane, x, y, at(reliable, x, y) > 0 ? 0 : s.radius, 1, [&](int dx, int dy) {
            return at(reliable, x + dx, y + dy) * similarity(std::hypot(dx, dy), s.alpha) *
                   similarity(at(luminance, x + dx, y + dy) - at(luminance, x, y), s.gamma);
        });
    });
}

} // namespace reference
} // namespace opencv_test
