// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

void energyCase(Rig& rig)
{
    const int frames = rig.variant % 2 ? 2 : 5;
    const EnergyBank bank = energyBank(someBank(rig), frames, (frames - 1) / 2);
    Planes responses[MAX_WINDOW];
    std::generate_n(responses, frames, [&] { return someResponses(rig); });
    const Planes flow = rig.flow(), reliable = rig.target(1);
    const auto output = EnergyOutput(rig.variant % 3);
    checkOutput(rig, bank.maps(output), [&](const Planes& target) {
        rig.kernels.motionEnergy(responses, flow, bank, output, target, reliable);
    });
    rig.check(reliable);
}

// The fourth root is an approximation, which the loose tolerance admits.
const StageCases MOTION_ENERGY_CASES({{"motionEnergy", energyCase, 2e-3, 0}});

} // namespace
} // namespace opencv_test
