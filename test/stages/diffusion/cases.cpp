// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

void diffusionCase(Rig& rig)
{
    const Inputs in(rig);
    const Planes source = rig.noise(4, -1, 1), next = rig.target(1);
    const Diffusion settings{2, 1 + rig.variant % 4, 4.f, 0.7f, 30.f, 0.3f};
    checkOutput(rig, 4, [&](const Planes& target) {
        rig.kernels.diffusion(source, in.first, in.optional, settings, target, next);
    });
    if (!in.optional.empty())
        rig.check(next);
}

const StageCases DIFFUSION_CASES({{"diffusion", diffusionCase, 1e-4, 0}});

} // namespace
} // namespace opencv_test
