// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/rig.hpp"

namespace opencv_test {
namespace {

void productCase(Rig& rig)
{
    Mat weights(7 + rig.variant % 5, 9, CV_32F);
    rig.rng.fill(weights, RNG::UNIFORM, -1, 1);
    const Planes source = rig.noise(weights.cols, -1, 1), target = rig.noise(weights.rows, -1, 1);
    rig.kernels.denseProduct(weights, source, target);
    rig.check(target);
}

void sigmoidCase(Rig& rig)
{
    const Planes maps = rig.noise(2, -100, 100);
    rig.kernels.denseSigmoid(maps);
    rig.check(maps);
}

const StageCases DENSE_CASES({{"denseProduct", productCase, 1e-5, 0}, {"denseSigmoid", sigmoidCase, 1e-5, 0}},
                             StageCases::ON_HOST);

} // namespace
} // namespace opencv_test
