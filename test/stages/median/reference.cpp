// SPDX-License-Identifier: Apache-2.0

// The separable 5x5 median of the flow.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

double middleOfFive(const std::function<double(int)>& sample)
{
    double values[5] = {sample(-2), sample(-1), sample(0), sample(1), sample(2)};
    std::sort(values, values + 5);
    return values[2];
}

} // namespace

void median(const Planes& source, const StillBlocks& still, const Planes& target)
{
    define(target, [&](int x, int y, int plane) {
        if (!isMoving(still, x, y))
            return at(source, x, y, plane);
        return middleOfFive(
            [&](int dx) { return middleOfFive([&](int dy) { return at(source, x + dx, y + dy, plane); }); });
    });
}

} // namespace reference
} // namespace opencv_test
