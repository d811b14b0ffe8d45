// SPDX-License-Identifier: Apache-2.0

#include "inputs.hpp"

namespace opencv_test {
namespace {

void dominantMotionBlocksCase(Rig& rig)
{
    const Planes frames = rig.noise(2, -9, 20, Size(gridOf(rig).width, gridOf(rig).height)),
                 blocks = rig.target(BLOCK_MOMENTS);
    rig.kernels.dominantMotionBlocks(frames.slice(0), frames.slice(1), blocks);
    rig.check(blocks);
}

void dominantMotionSurveyCase(Rig& rig)
{
    const Planes blocks = someBlocks(rig), scene = rig.target(1, Size(SCENE_VALUES, 1));
    rig.kernels.dominantMotionSurvey(blocks, scene);
    rig.check(blocks);
    rig.check(scene, SCENE_VALUES);
}

void dominantMotionFitCase(Rig& rig)
{
    const BlockGrid grid = gridOf(rig);
    const Planes blocks = someBlocks(rig),
                 bars = someBars(rig, Size(grid.width, grid.height) * grid.reduction), scene = someScene(rig);
    rig.kernels.dominantMotionFit(blocks, bars, grid, scene);
    rig.check(scene, SCENE_VALUES);
}

void dominantMotionWarpCase(Rig& rig)
{
    const BlockGrid grid{rig.size.width, rig.size.height, 1 + rig.variant % 2, 2.f};
    const Planes source = rig.noise(1, 0, 1, rig.size * grid.reduction + Size(1, 1) * (rig.variant % 4 / 3)),
                 scene = someScene(rig), target = rig.noise(1, 5, 6);
    rig.kernels.dominantMotionWarp(rig.noise(1, 2, 3), source, WarpKernel::spline(0.15f), grid, scene,
                                   target);
    rig.check(target);
}

//! The upper half of the next frame has bands.
void dominantMotionResidualsCase(Rig& rig)
{
    const BlockGrid grid = gridOf(rig);
    const Mat1f first = uniform(rig, -9, 20, Size(grid.width, grid.height)),
                second = first + uniform(rig, -2, 2, first.size());
    for (int y = 0; y < grid.height / 2; y++)
        second.row(y) = second.row(y) * (1 + 0.2 * std::sin(y)) + 3 * std::cos(y);
    const Planes frames = rig.upload({first, second}), blocks = someBlocks(rig), scene = someScene(rig),
                 residuals = someResiduals(rig);
    rig.kernels.dominantMotionResiduals(frames.slice(0), frames.slice(1), blocks, grid, scene, residuals);
    rig.check(residuals);
}

void dominantMotionReversedCase(Rig& rig)
{
    const Planes target = rig.target(1, Size(SCENE_VALUES, 1));
    rig.kernels.dominantMotionReversed(someScene(rig), target);
    rig.check(target, SCENE_VALUES);
}

void dominantMotionRefineCase(Rig& rig)
{
    const Planes blocks = someBlocks(rig), residuals = someResiduals(rig), scene = someScene(rig);
    rig.kernels.dominantMotionRefine(blocks, residuals, gridOf(rig), scene);
    rig.check(scene, SCENE_VALUES);
}

void dominantMotionVerdictsCase(Rig& rig)
{
    const Planes blocks = someBlocks(rig), pooled = someResiduals(rig), scene = someScene(rig),
                 verdicts = rig.target(VERDICT_MAPS);
    rig.kernels.dominantMotionVerdicts(blocks, pooled, gridOf(rig), scene, verdicts);
    rig.check(verdicts);
}

const StageCases DOMINANT_MOTION_CASES({{"dominantMotionBlocks", dominantMotionBlocksCase, 1e-4, 0},
                                        {"dominantMotionSurvey", dominantMotionSurveyCase, 1e-3, 0},
                                        {"dominantMotionFit", dominantMotionFitCase, 2e-3, 0},
                                        {"dominantMotionWarp", dominantMotionWarpCase, 1e-4, 0},
                                        {"dominantMotionResiduals", dominantMotionResidualsCase, 3e-4, 0},
                                        {"dominantMotionReversed", dominantMotionReversedCase, 0, 0},
                                        {"dominantMotionRefine", dominantMotionRefineCase, 2e-3, 0},
                                        {"dominantMotionVerdicts", dominantMotionVerdictsCase, 1e-3, 0}});

} // namespace
} // namespace opencv_test
