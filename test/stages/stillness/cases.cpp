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
    rig.rng.fill(first, RNG::UNIFORM, 0, 20);
    rig.rng.fill(change, RNG::UNIFORM, 0.1, 0.31);
    const Planes frames = rig.upload({first, Mat(first + change)}), flow = rig.noise(2, -0.6f, 0.6f),
                 target = rig.target(1, blocksOf(rig.size));
    rig.kernels.stillnessEvidence(frames.slice(0), frames.slice(1), flow, target);
    rig.check(target);
}

//! In some variants, too much moves.
void stillnessCase(Rig& rig)
{
    const Size blocks = blocksOf(rig.size);
    Mat1f stirs(blocks);
    rig.rng.fill(stirs, RNG::UNIFORM, 0, 1);
    cv::threshold(stirs, stirs, rig.variant % 4 == 3 ? 0.8 : 0.98, 1, THRESH_BINARY);
    const Planes flow = rig.flow();
    Planes runs = rig.target(RUN_MAPS, blocks);
    if (!rig.kernels.stillness(rig.upload({stirs}), runs, flow))
        runs = rig.noise(RUN_MAPS, ENDLESS_RUN, ENDLESS_RUN, blocks);
    rig.check(runs);
    rig.check(flow);
}

const StageCases STILLNESS_CASES({{"stillnessEvidence", evidenceCase, 1e-3, 0},
                                  {"stillness", stillnessCase, 0, 0}});

} // namespace
} // namespace opencv_test
