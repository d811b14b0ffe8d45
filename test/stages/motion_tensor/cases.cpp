// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

MotionTensorInput someMotion(Rig& rig)
{
    const Inputs in(rig);
    return {
        in.first,        in.second, in.flow, rig.sometimesCoarse(0.05f, 1, 3), rig.sometimes(in.weight, 2),
        someRowStep(rig)};
}

void motionTensorCase(Rig& rig)
{
    const Planes tensor = rig.target(TENSOR_MAPS);
    rig.kernels.motionTensor(someMotion(rig), BANK, tensor);
    if (someRowStep(rig) == 1)
        rig.check(tensor);
    else
        rig.checkPart(tensor, 2, {});
}

void fusedCase(Rig& rig)
{
    const MotionTensorInput motion = someMotion(rig);
    const RelaxationInput input{rig.target(TENSOR_MAPS), Planes(), motion.flow,
                                motion.reference,        Planes(), rig.stillBlocks()};
    const Relaxation settings{1 + rig.variant % 3, 1.7f, 0.5f, 0.1f, 0.05f, 3.f, 10.f, 0.1f, 0.05f,
                              motion.rowStep};
    checkOutput(rig, 2, [&](const Planes& target) {
        rig.kernels.motionTensorAndRelaxation(motion, BANK, input, settings, target);
    });
    rig.checkPart(input.tensor.slice(J_TT), motion.rowStep, input.still);
}

const StageCases MOTION_TENSOR_CASES({{"motionTensor", motionTensorCase, 1e-3, 0},
                                      {"motionTensorAndRelaxation", fusedCase, 1e-2, 0}});

} // namespace
} // namespace opencv_test
