// SPDX-License-Identifier: Apache-2.0

#include "../dominant_motion/inputs.hpp"

namespace opencv_test {
namespace {

void outlineCase(Rig& rig)
{
    const Mat1f textured = (uniform(rig, 0, 1) > 0.7) / 255, distance = uniform(rig, 0, 2);
    const Planes blocks = someBlocks(rig), pooled = someResiduals(rig),
                 verdicts = rig.upload({distance, distance * 0.55, textured, distance.mul(distance)}),
                 against = rig.noise(1, 0, 0.6f), rays = rig.target(RAY_MAPS);
    const Planes scene = someScene(rig), weights = rig.target(BLEND_MAPS);
    rig.kernels.outlineRays(verdicts, against, rays, scene);
    rig.kernels.outlineWeights(blocks, pooled, verdicts, against, rays, gridOf(rig), scene, weights);
    rig.check(rays);
    rig.check(scene, SCENE_VALUES);
    rig.check(weights);
}

void outlineBlendCase(Rig& rig)
{
    const BlockGrid grid = gridOf(rig);
    const int side = BLOCK_SIDE * grid.reduction;
    const Planes weights = rig.noise(BLEND_MAPS, 0, 1,
                                     Size(divUp(rig.size.width, side), divUp(rig.size.height, side))),
                 bars = someBars(rig, rig.size), flow = rig.flow();
    rig.kernels.outlineBlend(weights, grid, bars, flow);
    rig.check(flow);
}

const StageCases OUTLINE_CASES({{"outlineRaysAndWeights", outlineCase, 1e-3, 0},
                                {"outlineBlend", outlineBlendCase, 1e-5, 0}});

} // namespace
} // namespace opencv_test
