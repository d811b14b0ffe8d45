// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"

namespace cv {
namespace bioflow {

namespace {

const double NARROW_SIGMA = 1.2;
//! The wide pools are made on maps that are smaller by this factor. Their sigmas are in those pixels.
const int POOL_REDUCTION = 4;
const double WIDE_SIGMAS[] = {1, 5};

} // namespace

void UncertaintyStage::compute(const Window& window, const Planes& forward, const BackwardFlow& backward,
                               const CoarseMap& presence)
{
    Backend& kernels = workspace_.kernels();
    if (error_.weights.empty())
    {
        const std::shared_ptr<const CompetitionWeights> weights = competitionWeightsFor(parameters_);
        error_ = loaded(weights->judges[judgeFor(parameters_)].error, workspace_);
        hidden_ = loaded(weights->judges[judgeFor(parameters_)].hidden, workspace_);
    }
    const int level = parameters_.levelAt(1, window.levels());
    const Level& next = window.at(1, level);
    const Size size = next.luminance.size();
    pair_.reference = window.at(0, level).luminance;
    workspace_.resize(forward, workspace_.created(pair_.flow, size, 2), true);
    workspace_.resize(backward.measured(), workspace_.created(pair_.measured, size, 2), true);
    workspace_.resize(backward.flow(), workspace_.created(backward_, size, 2), true);
    kernels.warp(next.warpSource(), next.kernel, pair_.flow, workspace_.created(pair_.warped, size, 1));
    kernels.uncertaintyCoverage(backward_, workspace_.created(pair_.coverage, size, 1));
    kernels.uncertaintyClues(pair_, workspace_.created(input_.clues, size, CLUE_MAPS));
    pool();
    input_.flow = pair_.flow;
    if (!presence.map.empty())
    {
        const Point2f growth = Resampling::between(forward.size(), size).step;
        Resampling toLevel = presence.resampling;
        toLevel.step = Point2f(toLevel.step.x * growth.x, toLevel.step.y * growth.y);
        kernels.resample(presence.map, toLevel, workspace_.created(input_.presence, size, 1));
    }
    kernels.uncertainty(input_, error_, hidden_, workspace_.created(maps_, size, UNCERTAINTY_MAPS),
                        observer ? workspace_.created(record_, size, UNCERTAINTY_FEATURES) : Planes());
    if (observer)
        observer(record_);
}

void UncertaintyStage::pool()
{
    Backend& kernels = workspace_.kernels();
    const Size size = input_.clues.size(),
               reducedSize(divUp(size.width, POOL_REDUCTION), divUp(size.height, POOL_REDUCTION));
    kernels.blur(input_.clues, Taps::gaussian(NARROW_SIGMA),
                 workspace_.created(input_.narrow, size, CLUE_MAPS));
    workspace_.resize(input_.narrow.slice(0, WIDE_CLUES),
                      workspace_.created(reduced_, reducedSize, WIDE_CLUES));
    workspace_.created(pools_, reducedSize, 2 * WIDE_CLUES);
    for (int i = 0; i < 2; i++)
        kernels.blur(reduced_, Taps::gaussian(WIDE_SIGMAS[i]), pools_.part(i, WIDE_CLUES));
    workspace_.resize(pools_, workspace_.created(input_.wide, size, 2 * WIDE_CLUES));
}

} // namespace bioflow
} // namespace cv
