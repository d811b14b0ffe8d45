// SPDX-License-Identifier: Apache-2.0

#include "../search/inputs.hpp"

namespace opencv_test {
namespace {

void agreementCase(Rig& rig)
{
    const Planes seeds = someSeeds(rig, 0.7f), votes = rig.target(VOTE_MAPS * (1 + rig.variant / 2 % 2));
    const Agreement settings{3 + rig.variant % 2,
                             1.f,
                             0.1f,
                             2.f,
                             -8.f,
                             3.f,
                             1.7f,
                             -1.9f,
                             1.1f,
                             -0.8f,
                             -0.7f,
                             0.01f,
                             0.03f,
                             1.f,
                             2.f,
                             4.f};
    rig.kernels.agreement(seeds, rig.size * settings.spacing - Size(1, 2), settings, votes);
    rig.check(votes);
}

const StageCases AGREEMENT_CASES({{"agreement", agreementCase, 1e-3, 0}});

} // namespace
} // namespace opencv_test
