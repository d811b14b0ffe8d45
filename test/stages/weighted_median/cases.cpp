// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

void weightedMedianCase(Rig& rig)
{
    const WeightedMedianInput input{rig.flow(), picture(rig), share(rig), 1 + rig.variant / 5 % 2,
                                    rig.stillBlocks()};
    const WeightedMedian settings{rig.variant % 2 ? 2 : 5,      1 + rig.variant % 3, 8.f, 0.7f, 0.2f, 0.2f,
                                  float(32 << rig.variant % 5), someRowStep(rig)};
    checkMedian(rig, input.flow, input.still,
                [&](const Planes& target) { rig.kernels.weightedMedian(input, settings, target); });
}

const StageCases WEIGHTED_MEDIAN_CASES({{"weightedMedian", weightedMedianCase, 1e-5, 1e-3}});

} // namespace
} // namespace opencv_test
