// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/rig.hpp"

namespace opencv_test {
namespace {

void backwardFlowCase(Rig& rig)
{
    const Planes target = rig.target(INVERSION_MAPS);
    rig.kernels.backwardFlow(rig.flow(), rig.noise(2, -3, 3), target);
    rig.check(target);
}

const StageCases BACKWARD_FLOW_CASES({{"backwardFlow", backwardFlowCase, 1e-4, 1e-3}});

} // namespace
} // namespace opencv_test
