// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

void medianCase(Rig& rig)
{
    const Planes flow = rig.flow();
    const StillBlocks still = rig.stillBlocks();
    checkMedian(rig, flow, still, [&](const Planes& target) { rig.kernels.median(flow, still, target); });
}

const StageCases MEDIAN_CASES({{"median", medianCase, 0, 0}});

} // namespace
} // namespace opencv_test
