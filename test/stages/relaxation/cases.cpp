// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

Planes someTensor(Rig& rig)
{
    const Inputs in(rig);
    Planes tensor = rig.target(TENSOR_MAPS);
    rig.kernels.motionTensor({in.first, in.second, in.flow, {}, Planes(), 1}, BANK, tensor);
    return tensor;
}

void relaxationCase(Rig& rig)
{
    const Inputs in(rig);
    const RelaxationInput input{someTensor(rig),
                                rig.sometimes(in.other, 2),
                                in.flow,
                                in.first,
                                rig.sometimes(rig.noise(4, -0.1f, 0.1f), 4),
                                rig.stillBlocks()};
    const int sweeps[] = {5, 1, 2, 11};
    const Relaxation settings{sweeps[rig.variant % 4], 1.7f, 0.5f, 0.1f, 0.05f, 3.f, 10.f, 0.1f, 0.05f,
                              1 + rig.variant / 5 % 2};
    checkOutput(rig, 2, [&](const Planes& target) { rig.kernels.relaxation(input, settings, target); });
}

// It uses approximations, which the loose tolerance admits.
const StageCases RELAXATION_CASES({{"relaxation", relaxationCase, 1e-2, 0}});

} // namespace
} // namespace opencv_test
