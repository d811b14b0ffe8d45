// SPDX-License-Identifier: Apache-2.0

// Bicubic warping.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

double weightAt(const WarpKernel& kernel, double offset)
{
    const bool isNear = std::abs(offset) < 1;
    const float* c = isNear ? kernel.inner : kernel.outer;
    const double d = isNear ? std::abs(offset) : 2 - std::abs(offset);
    return c[0] + c[1] * d + c[2] * d * d + c[3] * d * d * d;
}

} // namespace

void warp(const Planes& source, const WarpKernel& kernel, const Planes& flow, const Planes& target)
{
    define(target, [&](int x, int y, int) {
        const Vec2d position = moved(flow, x, y);
        const double px = clamped(position[0], 0, source.width() - 1),
                     py = clamped(position[1], 0, source.height() - 1);
        double sum = 0;
        for (int row = int(py) - 1; row <= int(py) + 2; row++)
            for (int column = int(px) - 1; column <= int(px) + 2; column++)
                sum += at(source, column, row) * weightAt(kernel, px - column) * weightAt(kernel, py - row);
        return sum;
    });
}

} // namespace reference
} // namespace opencv_test
