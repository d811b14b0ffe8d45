// SPDX-License-Identifier: Apache-2.0

#include "inputs.hpp"

namespace opencv_test {
namespace {

void competitionCase(Rig& rig)
{
    const PairEvidence e = someEvidence(rig);
    Competition settings{};
    for (int i = 0; i < NEIGHBOURS; i++)
    {
        settings.dx[i] = rig.rng.uniform(-i - 1, i + 2);
        settings.dy[i] = rig.rng.uniform(-3, 4) * e.arena.rowStep;
        settings.nearness[i] = rig.rng.uniform(0.2f, 1.f);
    }
    settings.leastDoubt = rig.variant % 3 ? -100 : 0;
    settings.jump = 0.6f;
    settings.margin = 0.05f;
    const Planes target = rig.target(2);
    rig.kernels.competition(e, settings, rig.network(CHOICE_FEATURES), target, Planes());
    rig.check(target);
}

const StageCases COMPETITION_CASES({{"competition", competitionCase, 1e-5, 3e-3}});

} // namespace
} // namespace opencv_test
