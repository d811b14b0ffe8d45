// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

void v2Case(Rig& rig)
{
    const Planes responses = someResponses(rig), amplitudes = rig.target(someBank(rig).numOrientations);
    // A single pixel has no contrast but rounding errors, which V2 would scale up to 1.
    const Planes maps = rig.target(V2_MAPS);
    rig.kernels.v2(responses, 3.f, amplitudes, maps);
    rig.check(amplitudes);
    rig.check(rig.size.area() > 1 ? maps : maps.slice(V2_CONFIDENCE));
}

void poolCase(Rig& rig)
{
    const EnergyBank bank = energyBank(someBank(rig), 2, 0);
    const Planes opponent = rig.noise(bank.maps(EnergyOutput::Opponent), -1, 1),
                 amplitudes = rig.noise(bank.orientations, 0, 2), structure = share(rig);
    const AdaptivePooling settings{3, 2.5f, 2.f, 1.5f, 0.4f, 0.3f};
    checkOutput(rig, 2 * bank.speeds, [&](const Planes& target) {
        rig.kernels.v2Pooling(opponent, amplitudes, structure, bank, settings, target);
    });
}

const StageCases V2_CASES({{"v2", v2Case, 1e-4, 0}, {"v2Pooling", poolCase, 1e-4, 0}});

} // namespace
} // namespace opencv_test
