// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/rig.hpp"

namespace opencv_test {
namespace {

Size blocksOf(Size size)
{
    return {divUp(size.width, BLOCK_SIDE), divUp(size.height, BLOCK_SIDE)};
}

//! The flow and the change lie on both sides of their limits.
void evidenceCase(Rig& rig)
{
    Mat1f first(rig.size), change(rig.size);
    rig.rng.fill(first, RNG::UNIFORM, 40, rig.variant % 3 ? 46 : 60);
    rig.rng.fill(change, RNG::UNIFORM, 0.1, rig.variant % 2 ? 0.31 : 2.6);
    const Planes frames = rig.upload({first, Mat(first + change)}), flow = rig.noise(2, -0.6f, 0.6f),
                 target = rig.target(1, blocksOf(rig.size));
    rig.kernels.stillnessEvidence(frames.slice(0), frames.slice(1), flow, rig.variant % 5 ? 1.f : 0.25f,
                                  target);
    rig.check(target);
}

//! In some variants, every block is moving.
void stillnessCase(Rig& rig)
{
    const Size blocks = blocksOf(rig.size);
    Mat1f chance(blocks), evidence(blocks, REPEATS);
    rig.rng.fill(chance, RNG::UNIFORM, 0, 1);
    evidence.setTo(0, chance < 0.08).setTo(0.5 * STIRS, chance < (rig.variant % 4 == 3 ? 0.7 : 0.02));
    const Planes flow = rig.flow();
    Planes runs = rig.target(RUN_MAPS, blocks);
    if (!rig.kernels.stillness(rig.upload({evidence}), runs, flow))
        runs = rig.noise(RUN_MAPS, ENDLESS_RUN, ENDLESS_RUN, blocks);
    rig.check(runs);
    rig.check(flow);
}

const StageCases STILLNESS_CASES({{"stillnessEvidence", evidenceCase, 1e-3, 0},
                                  {"stillness", stillnessCase, 0, 0}});

} // namespace
} // namespace opencv_test
