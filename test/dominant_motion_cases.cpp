// SPDX-License-Identifier: Apache-2.0

// The inputs with which the kernels of the dominant motion, of outlines and of bars are compared with their
// plain forms. The rig's size is that of the blocks, unless a kernel works on pixels.

#include "kernel_rig.hpp"

namespace opencv_test {

namespace {

BlockGrid gridOf(const Rig& rig)
{
    return {BLOCK_SIDE * rig.size.width - rig.variant % 4, BLOCK_SIDE * rig.size.height - rig.variant % 3,
            1 + rig.variant % 2, 2.f};
}

Mat1f uniform(Rig& rig, float low, float high, Size size = Size())
{
    Mat1f map(size.empty() ? rig.size : size);
    rig.rng.fill(map, RNG::UNIFORM, low, high);
    return map;
}

//! Some scenes have no dominant motion, and some are settled.
Planes someScene(Rig& rig)
{
    Mat1f values = uniform(rig, -1, 1, Size(SCENE_VALUES, 1));
    values.colRange(SCENE_CORRECTION, SCENE_VALUES) *= 0.05;
    if (rig.variant % 5 == 3)
        values.colRange(SCENE_HOMOGRAPHY, SCENE_CORRECTION) = 0;
    values(SCENE_NOISE) = 0.4f;
    values(SCENE_GAIN) *= 0.1f;
    values(SCENE_MISMATCH) = 0.05f;
    values(SCENE_RELATED) = 0.5f * float(rig.variant % 3);
    values(SCENE_TRUST) = rig.variant % 7 == 1 ? 0.f : 0.8f;
    values(SCENE_SUPPORT) = 6.f * float(rig.variant % 6);
    values(SCENE_BANDED) = float(rig.variant / 2 % 2);
    values(SCENE_UNSETTLED) = rig.variant % 7 == 1 || rig.variant % 7 == 4 ? 0.f : 1.f;
    return rig.upload({values});
}

//! Maps that start with a positive definite covariance of slopes.
std::vector<Mat> someMoments(Rig& rig, int count)
{
    std::vector<Mat> maps = {uniform(rig, 0.3f, 3), uniform(rig, -0.3f, 0.3f), uniform(rig, 0.3f, 3)};
    while (int(maps.size()) < count)
        maps.push_back(uniform(rig, 0, 1));
    return maps;
}

//! Two thirds of the blocks move nearly as one plane, which in some variants is at rest.
Planes someBlocks(Rig& rig)
{
    std::vector<Mat> maps = someMoments(rig, BLOCK_MAPS);
    maps[BLOCK_LIGHT] = uniform(rig, -10, 150);
    for (int k = 0; k < 2; k++)
    {
        Mat1f flow = uniform(rig, -0.1f, 0.1f);
        for (int y = 0; y < flow.rows; y++)
            for (int x = 0; x < flow.cols; x++)
                flow(y, x) += rig.rng.uniform(0, 6) == 0
                                  ? rig.rng.uniform(-9.f, 9.f)
                                  : float(rig.variant % 3) * (0.9f + 0.02f * float(k ? x : -y));
        maps[BLOCK_COARSE_U + k] = flow + uniform(rig, -0.3f, 0.3f);
        flow.row(0) *= 0.1;
        maps[BLOCK_U + k] = flow;
    }
    return rig.upload(maps);
}

Planes someResiduals(Rig& rig)
{
    std::vector<Mat> maps = someMoments(rig, RESIDUAL_MAPS);
    maps[RESIDUAL_VARIANCE] = uniform(rig, 0, 9);
    for (int y = 0; y < rig.size.height && rig.variant % 3; y += 2)
        maps[RESIDUAL_MEAN].row(y) += 2;
    maps[RESIDUAL_SQUARE] = uniform(rig, 0, 3);
    maps[RESIDUAL_INSIDE] = uniform(rig, 0.8f, 1);
    maps[RESIDUAL_RELIABILITY] = uniform(rig, 0, 0.01f);
    return rig.upload(maps);
}

Planes someBars(Rig& rig, Size frame)
{
    Mat1i lengths(BAR_SIDES, std::max(frame.width, frame.height));
    const int longest = std::min(frame.width, frame.height) / 4;
    rig.rng.fill(lengths, RNG::UNIFORM, 0, 1 + longest);
    lengths.row(rig.variant % BAR_SIDES) = 0;
    return rig.upload({Mat1f(lengths)});
}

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
    rig.kernels.dominantMotionWarp(rig.noise(1, 2, 3, source.size()), source, WarpKernel::spline(0.15f), grid,
                                   scene, target);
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

void outlineCase(Rig& rig)
{
    const Mat1f textured = (uniform(rig, 0, 1) > 0.7) / 255, distance = uniform(rig, 0, 2);
    const OutlineInput input{someBlocks(rig), someResiduals(rig),
                             rig.upload({distance, distance * 0.55, textured, distance.mul(distance)}),
                             rig.noise(1, 0, 0.6f), rig.target(RAY_MAPS)};
    const Planes scene = someScene(rig), weights = rig.target(BLEND_MAPS);
    rig.kernels.outlineRays(input.verdicts, input.against, input.rays, scene);
    rig.kernels.outlineWeights(input, gridOf(rig), scene, weights);
    rig.check(input.rays);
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

//! A picture inside flat margins, of which some move, and some end in a faint band.
void barsCase(Rig& rig)
{
    const Size size = rig.size + Size(25, 24);
    std::vector<Mat> frames;
    for (int t = 0; t < 2; t++)
    {
        frames.push_back(uniform(rig, 0, 2, size));
        const Rect picture(Point(2 + rig.variant % 9, 3 + t * (rig.variant % 2)),
                           Point(size.width - rig.variant % 13, size.height - 5));
        rig.rng.fill(frames[t](picture), RNG::UNIFORM, 3, 3 + 7 * (1 + rig.variant % 8));
        if (rig.variant % 3 == 0)
            frames[t].row(0).colRange(0, size.width / 3) += 20;
    }
    const Planes pair = rig.upload(frames), scene = someScene(rig),
                 bars = rig.target(1, Size(std::max(size.width, size.height), BAR_SIDES));
    rig.kernels.bars(pair.slice(0), pair.slice(1), scene, bars);
    rig.check(bars);
}

} // namespace

std::vector<KernelCase> dominantMotionCases()
{
    return {{"dominantMotionBlocks", dominantMotionBlocksCase, 1e-4, 0},
            {"dominantMotionSurvey", dominantMotionSurveyCase, 1e-3, 0},
            {"dominantMotionFit", dominantMotionFitCase, 2e-3, 0},
            {"dominantMotionWarp", dominantMotionWarpCase, 1e-4, 0},
            {"dominantMotionResiduals", dominantMotionResidualsCase, 3e-4, 0},
            {"dominantMotionRefine", dominantMotionRefineCase, 2e-3, 0},
            {"dominantMotionVerdicts", dominantMotionVerdictsCase, 1e-3, 0},
            {"outlineRaysAndWeights", outlineCase, 1e-3, 0},
            {"outlineBlend", outlineBlendCase, 1e-5, 0},
            {"bars", barsCase, 0, 0}};
}

} // namespace opencv_test
