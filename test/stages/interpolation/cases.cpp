// SPDX-License-Identifier: Apache-2.0

#include "../search/inputs.hpp"

namespace opencv_test {
namespace {

void interpolationCase(Rig& rig)
{
    const Planes seeds = someSeeds(rig, 2.f), votes = rig.noise(2 * VOTE_MAPS, 0, 1),
                 pooled = rig.noise(2 * VOTE_MAPS, 0, 0.03f),
                 interpolated =
                     rig.target(rig.variant % 3 == 1 ? 2 * INTERPOLATION_MAPS : INTERPOLATION_MAPS);
    const Interpolation settings{
        1 + rig.variant % 2, 1 + rig.variant / 2 % 2, 0.85f, 25.f, 0.05f, 1.5f, 1.2f, 0.01f, 0.01f, 0.02f};
    rig.kernels.interpolation(seeds, votes, pooled, settings, interpolated);
    rig.check(interpolated);
}

const StageCases INTERPOLATION_CASES({{"interpolation", interpolationCase, 1e-3, 0}});

} // namespace
} // namespace opencv_test
