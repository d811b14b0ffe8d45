// SPDX-License-Identifier: Apache-2.0

// Bicubic warping.

#include "reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

double keys(double distance)
{
    const double a = CUBIC_SLOPE, d = std::abs(distance);
    return d < 1 ? (a + 2) * d * d * d - (a + 3) * d * d + 1 : a * (d * d * d - 5 * d * d + 8 * d - 4);
}

} // namespace

void PlainBackend::warp(const Planes& source, const Planes& flow, const Planes& target)
{
    define(target, [&](int x, int y, int) {
        const Vec2d position = moved(flow, x, y);
        const double px = clamped(position[0], 0, source.width() - 1),
                     py = clamped(position[1], 0, source.height() - 1);
        double sum = 0;
        for (int row = int(py) - 1; row <= int(py) + 2; row++)
            for (int column = int(px) - 1; column <= int(px) + 2; column++)
                sum += at(source, column, row) * keys(px - column) * keys(py - row);
        return sum;
    });
}

} // namespace reference
} // namespace opencv_test
