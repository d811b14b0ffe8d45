// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"
#include "camera_motion.hpp"

namespace cv {
namespace bioflow {

namespace {

const int COARSE_OCTAVE = 2;
//! In blocks.
const double RESIDUAL_SIGMA = 0.8, EVIDENCE_SIGMA = 0.7;
//! Each but the first runs only if the one before has left the scene unsettled.
const int REFINEMENTS = 3;

const Planes& reducedOf(const Level& finest)
{
    return finest.reduced.empty() ? finest.luminance : finest.reduced;
}

} // namespace

int DominantMotionStage::reductionOf(Size finest) const
{
    // At full size, noise and the sensor's own pattern would drown the evidence.
    return parameters_.finestScale == 0 && std::min(finest.width, finest.height) > 1 ? 2 : 1;
}

void DominantMotionStage::filter(Level& finest)
{
    finest.reduced =
        reductionOf(finest.luminance.size()) == 1 ? Planes() : halved(finest.luminance, finest.reduced);
}

void DominantMotionStage::layOut(Size finest)
{
    const int reduction = reductionOf(finest);
    finest_ = finest;
    grid_ = {finest.width / reduction, finest.height / reduction, reduction,
             float(reduction << parameters_.finestScale)};
    blocks_.create(Size(divUp(grid_.width, BLOCK_SIDE), divUp(grid_.height, BLOCK_SIDE)), BLOCK_MAPS,
                   workspace_.memory());
}

void DominantMotionStage::sampleFlow(const Planes& flow, int firstMap)
{
    const Point2f share = Resampling::between(flow.size(), finest_).step * grid_.reduction;
    Resampling resampling;
    resampling.step = share * BLOCK_SIDE;
    resampling.gain = Point2f(1 / share.x, 1 / share.y);
    workspace_.kernels().resample(flow, resampling, blocks_.slice(firstMap, 2));
}

void DominantMotionStage::observe(const Window& window, int level, const Planes& flow)
{
    if (!isOn() || level != parameters_.levelAt(COARSE_OCTAVE, window.levels()))
        return;
    layOut(window.at(0, 0).luminance.size());
    sampleFlow(flow, BLOCK_COARSE_U);
}

const Planes& DominantMotionStage::halved(const Planes& finest, Planes& buffer)
{
    Resampling halving;
    halving.step = Point2f(2, 2);
    workspace_.kernels().resample(finest, halving, workspace_.created(buffer, finest.size() / 2, 1));
    return buffer;
}

void DominantMotionStage::sample(const CoarseMap& presence, const Planes& flow)
{
    sampleFlow(flow, BLOCK_U);
    if (presence.map.empty())
    {
        ones_.create(blocks_.size());
        return workspace_.kernels().load(ones_ = 1.f, blocks_.slice(BLOCK_PRESENCE));
    }
    Resampling toBlocks = presence.resampling;
    toBlocks.step *= BLOCK_SIDE * grid_.reduction;
    workspace_.kernels().resample(presence.map, toBlocks, blocks_.slice(BLOCK_PRESENCE));
}

Planes DominantMotionStage::judge(const Window& window, const Planes& warped, const CoarseMap& presence,
                                  const Planes& flow)
{
    sample(presence, flow);
    estimate(LevelPair(window, 0), flow, warped);
    decide();
    weigh();
    return weights_.slice(BLEND_OWN);
}

PoolingInput DominantMotionStage::verdicts(const Window& window, const Planes& flow)
{
    // The shares stay as they were, and outlines get their finished motion.
    sampleFlow(flow, BLOCK_U);
    weigh();
    const bool hasPast = window.reference > 0 && parameters_.pastReach > 0;
    return {blocks_,  weights_, residuals_, hasPast ? pastResiduals(window) : Planes(),
            Planes(), Planes(), scene_,     grid_};
}

const Planes& DominantMotionStage::pastResiduals(const Window& window)
{
    Backend& kernels = workspace_.kernels();
    kernels.dominantMotionReversed(scene_, workspace_.created(pastScene_, scene_.size(), 1));
    // The past only confirms a motion, so a warp of the reduced frame is exact enough.
    const Planes& source = reducedOf(window.at(-1, 0));
    BlockGrid grid = grid_;
    grid.reduction = 1;
    kernels.dominantMotionWarp(source, source, WarpKernel::spline(0), grid, pastScene_, warped_);
    kernels.dominantMotionResiduals(reducedOf(window.at(0, 0)), warped_, blocks_, grid_, pastScene_,
                                    workspace_.created(pastResiduals_, blocks_.size(), RESIDUAL_MAPS));
    return pastResiduals_;
}

CoarseMap DominantMotionStage::apply(const Planes& weights, const Planes& flow)
{
    workspace_.kernels().outlineBlend(weights, grid_, bars_, flow);
    Resampling fromBlocks;
    fromBlocks.step = Point2f(1, 1) / (BLOCK_SIDE * grid_.reduction);
    return {weights_.slice(BLEND_PRESENCE), fromBlocks};
}

void DominantMotionStage::observePair(const Window& window, int level, const Planes& flow)
{
    const int last = parameters_.lastCoarseLevel(window.levels());
    if (level == std::max(last, parameters_.levelAt(COARSE_OCTAVE, window.levels())))
        workspace_.resize(flow, workspace_.created(coarsePairFlow_, flow.size(), 2));
    if (level == last)
        workspace_.resize(flow, workspace_.created(pairFlow_, flow.size(), 2));
}

Matx33d DominantMotionStage::homography(const LevelPair& pair, const CoarseMap& presence, const Planes& seen,
                                        const Planes& flow)
{
    layOut(flow.size());
    sampleFlow(coarsePairFlow_, BLOCK_COARSE_U);
    sample(presence, flow);
    workspace_.kernels().warp(pair.next.warpSource(), pair.next.kernel, flow,
                              workspace_.sized(ownWarp_, flow.size(), 1));
    estimate(pair, flow, ownWarp_);

    const Mat1f scene = workspace_.download(scene_, 0);
    const auto map = [&](int index) { return workspace_.download(blocks_, index); };
    const Mat weights = map(BLOCK_RELIABILITY).mul(max(map(BLOCK_PRESENCE), scene(SCENE_RELATED)));
    Mat1f seenBlocks;
    if (!seen.empty())
        resize(workspace_.download(seen, 0), seenBlocks, blocks_.size(), 0, 0, INTER_AREA);
    return cameraMotionOf({grid_, map(BLOCK_U), map(BLOCK_V), weights, seenBlocks},
                          scene[0] + SCENE_HOMOGRAPHY);
}

void DominantMotionStage::estimate(const LevelPair& pair, const Planes& flow, const Planes& warped)
{
    Backend& kernels = workspace_.kernels();
    const Memory memory = workspace_.memory();
    scene_.create(Size(SCENE_VALUES, 1), 1, memory);
    bars_.create(Size(std::max(finest_.width, finest_.height), BAR_SIDES), 1, memory);
    residuals_.create(blocks_.size(), RESIDUAL_MAPS, memory);

    const Planes& reference = reducedOf(pair.reference);
    warped_.create(reference.size(), 1, memory);
    kernels.dominantMotionBlocks(reference, grid_.reduction > 1 ? halved(warped, warped_) : warped, blocks_);
    kernels.dominantMotionSurvey(blocks_, scene_);
    kernels.bars(pair.reference.luminance, pair.next.luminance, scene_, bars_);
    kernels.dominantMotionFit(blocks_, bars_, grid_, scene_);
    kernels.aperture(pair.reference.luminance, pair.next.warpSource(), pair.next.kernel, flow, warped,
                     grid_.reduction, scene_);
    for (int i = 0; i < REFINEMENTS; i++)
    {
        kernels.dominantMotionWarp(reducedOf(pair.next), pair.next.warpSource(), pair.next.kernel, grid_,
                                   scene_, warped_);
        kernels.dominantMotionResiduals(reference, warped_, blocks_, grid_, scene_, residuals_);
        kernels.dominantMotionRefine(blocks_, residuals_, grid_, scene_);
    }
}

void DominantMotionStage::decide()
{
    Backend& kernels = workspace_.kernels();
    const auto sized = [&](Planes& maps, int count) -> const Planes& {
        return workspace_.created(maps, blocks_.size(), count);
    };
    kernels.blur(residuals_, Taps::gaussian(RESIDUAL_SIGMA), sized(pooled_, RESIDUAL_MAPS));
    kernels.dominantMotionVerdicts(blocks_, pooled_, grid_, scene_, sized(verdicts_, VERDICT_MAPS));
    kernels.blur(verdicts_.slice(VERDICT_AGAINST), Taps::gaussian(EVIDENCE_SIGMA), sized(against_, 1));
    kernels.outlineRays(verdicts_, against_, sized(rays_, RAY_MAPS), scene_);
}

void DominantMotionStage::weigh()
{
    workspace_.kernels().outlineWeights(blocks_, pooled_, verdicts_, against_, rays_, grid_, scene_,
                                        workspace_.created(weights_, blocks_.size(), BLEND_MAPS));
}

} // namespace bioflow
} // namespace cv
