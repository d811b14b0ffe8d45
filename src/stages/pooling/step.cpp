// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"

namespace cv {
namespace bioflow {

namespace {

// The weights were trained with these, which are in cells.
const double SURROUND_SIGMA = 1.6, POOL_SIGMA = 0.85;

} // namespace

void PoolingStage::loadNetworks()
{
    const std::shared_ptr<const PoolingWeights> weights = poolingWeightsFor(parameters_);
    for (int level = 0; level < POOLING_LEVELS; level++)
        blends_[level] = workspace_.loaded(weights->blends[level]);
    trust_ = workspace_.loaded(weights->trust);
}

const Planes& PoolingStage::pool(const Planes& cells)
{
    if (trust_.weights.empty())
        loadNetworks();
    Backend& kernels = workspace_.kernels();
    Size size = cells.size();
    const auto sized = [&](Planes& maps, int count) -> const Planes& {
        return workspace_.created(maps, size, count);
    };
    kernels.blur(cells.slice(CELL_SLOPE_X, SURROUND_MAPS), Taps::gaussian(SURROUND_SIGMA),
                 sized(surrounds_, SURROUND_MAPS));
    kernels.poolingTrust(cells, surrounds_, trust_, sized(unpooled_, POOL_MAPS));
    for (int level = 0; level < POOLING_LEVELS; level++)
    {
        if (level > 0)
        {
            size = Size(divUp(size.width, 2), divUp(size.height, 2));
            workspace_.resize(pools_[level - 1], sized(unpooled_, POOL_MAPS));
        }
        kernels.blur(unpooled_, Taps::gaussian(POOL_SIGMA, 1), sized(pools_[level], POOL_MAPS));
    }
    kernels.clear(sized(parents_, BELIEF_MAPS));
    for (int level = POOLING_LEVELS - 1; level >= 0; level--)
    {
        size = pools_[level].size();
        if (level < POOLING_LEVELS - 1)
            workspace_.resize(beliefs_[level + 1], sized(parents_, BELIEF_MAPS));
        kernels.poolingBlend(pools_[level], parents_, level > 0 ? Planes() : cells, blends_[level],
                             sized(beliefs_[level], level > 0 ? int(BELIEF_MAPS) : OUTCOME_MAPS));
    }
    return beliefs_[0];
}

Planes PoolingStage::revise(PoolingInput input, const Planes& reference, const Planes& warped,
                            const Planes& present)
{
    const Size size = input.blocks.size();
    Resampling toBlocks;
    toBlocks.step = Point2f(1, 1) * (BLOCK_SIDE * input.grid.reduction);
    input.present = workspace_.spread({present, toBlocks}, size, present_);
    if (input.grid.reduction > 1)
    {
        const Size blocks(divUp(reference.width(), BLOCK_SIDE), divUp(reference.height(), BLOCK_SIDE));
        workspace_.kernels().poolingDetail(reference, warped,
                                           workspace_.created(finestDetail_, blocks, DETAIL_MAPS));
        Resampling reducing;
        reducing.step = Point2f(1, 1) * input.grid.reduction;
        input.detail = workspace_.spread({finestDetail_, reducing}, size, detail_);
    }
    workspace_.kernels().poolingEvidence(input, workspace_.created(cells_, size, CELL_MAPS));
    workspace_.show("cells", cells_);
    if (workspace_.isObserved("cells"))
        return input.blend;
    const Planes& outcome = pool(cells_);
    findings_.map = outcome.slice(OUTCOME_OWN, POOLING_FINDINGS);
    findings_.resampling.step = Point2f(1, 1) / toBlocks.step.x;
    return outcome;
}

} // namespace bioflow
} // namespace cv
