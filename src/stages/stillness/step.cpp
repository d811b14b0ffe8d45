// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"

namespace cv {
namespace bioflow {

StillBlocks StillnessStage::apply(const LevelPair& pair, const Planes& flow)
{
    // At full size, the test would take too much of the time that it saves.
    const int judged = parameters_.finestScale == 0 ? 1 : 0;
    // The blocks suit levels that are an octave apart, and the dominant motion mends a drift that they miss.
    if (pair.index > judged || parameters_.scaleStep != 0.5f || !parameters_.useDominantMotion)
        return {};
    if (pair.index == judged)
    {
        const Size blocks(divUp(flow.width(), BLOCK_SIDE), divUp(flow.height(), BLOCK_SIDE));

        Backend& kernels = workspace_.kernels();
        kernels.stillnessEvidence(pair.reference.luminance, pair.next.luminance, flow,
                                  workspace_.created(stirs_, blocks, 1));
        if (!kernels.stillness(stirs_, workspace_.created(runs_, blocks, RUN_MAPS), flow))
            runs_.forget();
    }
    return {runs_, BLOCK_SHIFT + judged - pair.index};
}

} // namespace bioflow
} // namespace cv
