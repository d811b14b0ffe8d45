// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"

namespace cv {
namespace bioflow {

StillBlocks StillnessStage::apply(const LevelPair& pair, const Planes& flow)
{
    // The finest level's last warp has the dominant motion's verdicts, so the test comes before an earlier
    // one.
    const int judged = parameters_.finestWarps == 1 ? 1 : 0;
    // The blocks suit levels that are an octave apart, and the dominant motion mends a drift that they miss.
    if (pair.index > judged || parameters_.scaleStep != 0.5f || !parameters_.useDominantMotion)
        return {};
    if (pair.index == judged)
    {
        const Size blocks(divUp(flow.width(), BLOCK_SIDE), divUp(flow.height(), BLOCK_SIDE));
        Backend& kernels = workspace_.kernels();
        kernels.stillnessEvidence(pair.reference.luminance, pair.next.luminance, flow,
                                  judged + parameters_.finestScale > 1 ? 0.25f : 1.f,
                                  workspace_.created(evidence_, blocks, 1));
        if (!kernels.stillness(evidence_, workspace_.created(runs_, blocks, RUN_MAPS), flow))
            runs_.forget();
    }
    return {runs_, BLOCK_SHIFT + judged - pair.index};
}

StillBlocks StillnessStage::withoutShare(const Planes& ownShare, int reduction, Size finest)
{
    const int shift = BLOCK_SHIFT + reduction - 1;
    // Halving drops an odd row or column, which can leave the finest level one block more.
    const Size blocks(divUp(finest.width, 1 << shift), divUp(finest.height, 1 << shift));
    const Planes& evidence =
        blocks == ownShare.size() ? ownShare : workspace_.spread({ownShare, Resampling()}, blocks, evidence_);
    if (!workspace_.kernels().stillness(evidence, workspace_.created(unusedRuns_, blocks, RUN_MAPS),
                                        Planes()))
        unusedRuns_.forget();
    return {unusedRuns_, shift};
}

} // namespace bioflow
} // namespace cv
