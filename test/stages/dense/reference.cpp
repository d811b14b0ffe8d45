// SPDX-License-Identifier: Apache-2.0

// The layers of the neural decoder.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

void denseProduct(const Mat& weights, const Planes& source, const Planes& target)
{
    define(target, [&](int x, int y, int unit) {
        double sum = at(target, x, y, unit);
        for (int i = 0; i < weights.cols; i++)
            sum += weights.at<float>(unit, i) * at(source, x, y, i);
        return sum;
    });
}

void denseSigmoid(const Planes& maps)
{
    define(maps, [&](int x, int y, int plane) { return 1 / (1 + std::exp(-at(maps, x, y, plane))); });
}

} // namespace reference
} // namespace opencv_test
