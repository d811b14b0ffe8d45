// SPDX-License-Identifier: Apache-2.0

// Separable blurring, alone and before a reduction.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

void blur(const Planes& source, const Taps& taps, const Planes& target)
{
    define(target, [&](int x, int y, int plane) {
        double sum = 0;
        for (int dy = -taps.radius; dy <= taps.radius; dy++)
            for (int dx = -taps.radius; dx <= taps.radius; dx++)
                sum +=
                    at(source, x + dx, y + dy, plane) * taps.weight[std::abs(dx)] * taps.weight[std::abs(dy)];
        return sum;
    });
}

void shrink(const Planes& source, const Taps& taps, const Planes& target)
{
    const Planes blurred = hostMaps(source.size(), 1);
    blur(source, taps, blurred);
    resample(blurred, Resampling::between(source.size(), target.size()), target);
}

} // namespace reference
} // namespace opencv_test
