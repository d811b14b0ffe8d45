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

void PoolingStage::poolCoarseLevels(const Planes& cells)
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
    Planes unpooled = workspace_.temporary(size, POOL_MAPS);
    kernels.poolingTrust(cells, surrounds_, trust_, unpooled);
    for (int level = 0; level < POOLING_LEVELS; level++)
    {
        if (level > 0)
        {
            size = Size(divUp(size.width, 2), divUp(size.height, 2));
            workspace_.resize(pools_[level - 1], sized(unpooled, POOL_MAPS));
        }
        kernels.blur(unpooled, Taps::gaussian(POOL_SIGMA, 1), sized(pools_[level], POOL_MAPS));
    }
    kernels.clear(sized(parents_, BELIEF_MAPS));
    for (int level = POOLING_LEVELS - 1; level > 0; level--)
    {
        kernels.poolingBlend(pools_[level], parents_, Planes(), blends_[level], sized(beliefs_, BELIEF_MAPS));
        size = pools_[level - 1].size();
        workspace_.resize(beliefs_, sized(parents_, BELIEF_MAPS));
    }
    hasCoarseLevels_ = true;
}

const Planes& PoolingStage::blendFinest(const Planes& cells, int maps)
{
    workspace_.kernels().poolingBlend(pools_[0], parents_, cells, blends_[0],
                                      workspace_.created(outcome_, cells.size(), maps));
    return outcome_;
}

const Planes& PoolingStage::pool(const Planes& cells)
{
    poolCoarseLevels(cells);
    return blendFinest(cells, OUTCOME_MAPS);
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
    hasCoarseLevels_ = false;
    findings_.map.forget();
    findings_.resampling.step = Point2f(1, 1) / toBlocks.step.x;
    // Without a dominant motion the blend stays as it is. A device would have to be waited for to know that.
    // The first call at a size runs in any case, so that no later one allocates.
    const bool changesNothing = workspace_.memory() == Memory::Host && input.scene.row(0)[SCENE_TRUST] == 0 &&
                                outcome_.size() == size;
    if (changesNothing || workspace_.isObserved("cells"))
        return input.blend;
    poolCoarseLevels(cells_);
    return blendFinest(cells_, REVISION_MAPS);
}

const CoarseMap& PoolingStage::findings()
{
    if (findings_.map.empty() && !cells_.empty())
        findings_.map = (hasCoarseLevels_ ? blendFinest(cells_, OUTCOME_MAPS) : pool(cells_))
                            .slice(OUTCOME_OWN, POOLING_FINDINGS);
    return findings_;
}

} // namespace bioflow
} // namespace cv
