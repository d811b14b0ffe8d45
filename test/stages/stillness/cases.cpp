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
    const Planes reference = rig.noise(1, 40, 60), next = rig.noise(1, 40, 60),
                 flow = rig.noise(2, -0.55f, 0.55f), target = rig.target(STILLNESS_MAPS, blocksOf(rig.size));
    const Stillness settings{0.5f, 20.f, 0.1f, 0.8f, 0.2f, 0.5f, 0.02f, 0.7f, 0.2f, 0.2f, 0.01f};
    rig.kernels.stillnessEvidence(reference, next, flow, settings, target);
    rig.check(target);
}

//! Some variants drift, and so are no fixed view.
void stillnessCase(Rig& rig)
{
    const Size blocks = blocksOf(rig.size);
    const float drift = rig.variant % 4 == 3 ? 1.f : 0.f;
    const Vec2f ranges[STILLNESS_MAPS] = {{2, 4},  {-1, 1},      {2, 4}, {drift - 2, 2},
                                          {-2, 2}, {0.2f, 0.5f}, {0, 1}};
    std::vector<Mat> maps(STILLNESS_MAPS);
    for (int map = 0; map < STILLNESS_MAPS; map++)
        rig.rng.fill(maps[map] = Mat(blocks, CV_32F), RNG::UNIFORM, ranges[map][0], ranges[map][1]);
    cv::threshold(maps[STILLNESS_STIRS], maps[STILLNESS_STIRS], 0.98, 1, THRESH_BINARY);
    const Planes flow = rig.flow();
    Planes runs = rig.target(RUN_MAPS, blocks);
    const Stillness settings{0.5f, 1.f, 0.1f, 0.1f, 0.2f, 0.5f, 0.02f, 0.7f, 0.4f, 0.5f, 0.01f};
    if (!rig.kernels.stillness(rig.upload(maps), settings, runs, flow))
        runs = rig.noise(RUN_MAPS, ENDLESS_RUN, ENDLESS_RUN, blocks);
    rig.check(runs);
    rig.check(flow);
}

const StageCases STILLNESS_CASES({{"stillnessEvidence", evidenceCase, 1e-3, 0},
                                  {"stillness", stillnessCase, 0, 0}});

} // namespace
} // namespace opencv_test
