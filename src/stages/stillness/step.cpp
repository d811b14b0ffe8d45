// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"

namespace cv {
namespace bioflow {

namespace {

Stillness stillnessSettings()
{
    Stillness s{};
    s.fastest = 0.5f;
    s.leastChange = 1.f;
    s.lightShare = 0.02f;
    s.textureShare = 0.03f;
    s.shiftedShare = 0.2f;
    s.leastShifted = 0.002f;
    s.shiftedLightShare = 0.002f;
    s.mostMoving = 0.7f;
    s.mostShifted = 0.2f;
    s.mostDrift = 0.2f;
    s.leastDrift = 0.01f;
    return s;
}

} // namespace

StillBlocks StillnessStage::apply(const LevelPair& pair, const Planes& flow)
{
    // At full size, noise would drown the evidence.
    const int judged = parameters_.finestScale == 0 ? 1 : 0;
    // The blocks suit levels that are an octave apart, and the dominant motion mends a drift that they miss.
    if (pair.index > judged || parameters_.scaleStep != 0.5f || !parameters_.useDominantMotion)
        return {};
    if (pair.index == judged)
    {
        const Size blocks(divUp(flow.width(), BLOCK_SIDE), divUp(flow.height(), BLOCK_SIDE));
        const Stillness settings = stillnessSettings();
        Backend& kernels = workspace_.kernels();
        kernels.stillnessEvidence(pair.reference.luminance, pair.next.luminance, flow, settings,
                                  workspace_.created(evidence_, blocks, STILLNESS_MAPS));
        if (!kernels.stillness(evidence_, settings, workspace_.created(runs_, blocks, RUN_MAPS), flow))
            runs_.forget();
    }
    return {runs_, BLOCK_SHIFT + judged - pair.index};
}

} // namespace bioflow
} // namespace cv
