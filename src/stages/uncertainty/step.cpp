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
                               const CoarseMap& presence, const CoarseMap& findings)
{
    Backend& kernels = workspace_.kernels();
    if (network_.weights.empty())
        network_ = workspace_.loaded(poolingWeightsFor(parameters_)->uncertainty);
    const int level = parameters_.levelAt(1, window.levels());
    const Level& next = window.at(1, level);
    const Size size = next.luminance.size();
    workspace_.resize(forward, workspace_.created(input_.flow, size, 2), true);
    workspace_.resize(backward.measured(), workspace_.created(measured_, size, 2), true);
    workspace_.resize(backward.flow(), workspace_.created(backward_, size, 2), true);
    kernels.warp(next.warpSource(), next.kernel, input_.flow, workspace_.created(warped_, size, 1));
    kernels.uncertaintyCoverage(backward_, workspace_.created(coverage_, size, 1));
    kernels.uncertaintyClues(window.at(0, level).luminance, warped_, input_.flow, measured_, coverage_,
                             workspace_.created(input_.clues, size, CLUE_MAPS));
    pool();
    measureRepetition(window);
    const Point2f growth = Resampling::between(forward.size(), size).step;
    const auto spread = [&](CoarseMap coarse, Planes& target) {
        Point2f& step = coarse.resampling.step;
        step = Point2f(step.x * growth.x, step.y * growth.y);
        workspace_.spread(coarse, size, target);
    };
    spread(presence, input_.presence);
    spread(findings, input_.findings);
    input_.model[MODEL_FINEST_SCALE] = float(parameters_.finestScale);
    input_.model[MODEL_COMPETES_IN_FULL] = float(parameters_.competesInFull);
    input_.model[MODEL_POOLS] = float(!findings.map.empty());
    kernels.uncertainty(input_, network_, workspace_.created(maps_, size, UNCERTAINTY_MAPS),
                        workspace_.isObserved("uncertainty")
                            ? workspace_.created(record_, size, UNCERTAINTY_FEATURES)
                            : Planes());
    workspace_.show("uncertainty", record_);
}

void UncertaintyStage::measureRepetition(const Window& window)
{
    const Size finest = window.at(0, 0).luminance.size();
    const int spacing = std::max(REPETITION_SPACING >> parameters_.finestScale, 1);
    workspace_.created(repetition_, Size(divUp(finest.width, spacing), divUp(finest.height, spacing)),
                       REPETITION_OCTAVES);
    for (int i = 0; i < REPETITION_OCTAVES; i++)
        workspace_.kernels().uncertaintyRepetition(
            window.at(0, parameters_.levelAt(1 + i, window.levels())).luminance, repetition_.slice(i));
    workspace_.resize(repetition_,
                      workspace_.created(input_.repetition, input_.clues.size(), REPETITION_OCTAVES));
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
