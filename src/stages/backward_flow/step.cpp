// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"

namespace cv {
namespace bioflow {

void BackwardFlow::compute(const Window& window, const Planes& forward)
{
    Backend& kernels = workspace_.kernels();
    const Window reversed = window.reversedPair();
    const Size size = forward.size();
    measure(reversed);
    workspace_.resize(measured_, workspace_.sized(flow_, size, 2), true);
    kernels.backwardFlow(forward, flow_, workspace_.sized(inversion_, size, INVERSION_MAPS));
    const Planes inverse = inversion_.slice(INVERSION_U, 2);
    if (parameters_.medianRadius == 0)
        return kernels.median(inverse, {}, flow_);
    kernels.weightedMedian({inverse, reversed.at(0, 0).luminance, inversion_.slice(INVERSION_MISS), 1, {}},
                           weightedMedianSettings(parameters_, parameters_.finalMedianSpacing, size), flow_);
    workspace_.replace(flow_, [&](const Planes& target) { kernels.median(flow_, {}, target); });
}

void BackwardFlow::measure(const Window& reversed)
{
    const int levels = reversed.levels(),
              first =
                  longRange_.isOn() ? parameters_.levelAt(parameters_.handoverOctave, levels) : levels - 1,
              last = std::min(parameters_.lastCoarseLevel(levels), first);
    workspace_.sized(measured_, reversed.at(0, first).luminance.size(), 2);
    if (longRange_.isOn())
    {
        longRange_.reverse();
        longRange_.flow(measured_);
    }
    else
        workspace_.kernels().clear(measured_);
    for (int level = first; level >= last; level--)
    {
        LevelPair pair = longRange_.pairAt(reversed, level);
        pair.feedsCompetition = competition_.follows(level, levels);
        pair.isRough = level == last;
        if (level < first)
            workspace_.carry(measured_, pair.reference.luminance.size());
        shortRange_.refine(pair, measured_, nullptr);
        competition_.apply(pair, Planes(), measured_);
    }
}

} // namespace bioflow
} // namespace cv
