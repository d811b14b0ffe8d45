// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"
#include "../../model/population.hpp"

namespace cv {
namespace bioflow {

namespace {

const float MISMATCH_SEMI_SATURATION = 12.f;

//! Rings of six that double in size, each turned against the last.
std::vector<Point> fillSamples(int reach)
{
    std::vector<Point> samples;
    for (int ring = 0; (1 << ring) <= reach; ring++)
        for (int i = 0; i < 6; i++)
            samples.emplace_back(unitVector(2 * i + ring % 2, 12) * (3 << ring));
    return samples;
}

ThirdFrameSight sightSettings()
{
    ThirdFrameSight s{};
    s.tolerance = 0.6f;
    s.relativeTolerance = 0.2f;
    s.margin = 0.004f;
    s.halfMismatch = 0.3f;
    return s;
}

ThirdFrameFill fillSettings()
{
    ThirdFrameFill s{};
    s.supported = 0.5f;
    s.likeness = 3.f;
    s.relativeLikeness = 0.06f;
    s.steadiness = 1.2f;
    s.doubt = 0.3f;
    s.leastWeight = 0.0003f;
    s.tolerance = 0.85f;
    s.halfBacking = 0.12f;
    return s;
}

} // namespace

ThirdFrame::ThirdFrame(const Parameters& parameters, Workspace& workspace, const LongRangeSystem& matches)
    : parameters_(parameters), workspace_(workspace), matches_(matches),
      samples_(fillSamples(parameters.pastReach))
{
}

int ThirdFrame::levelIn(const Window& window) const
{
    return parameters_.lastCoarseLevel(window.levels());
}

bool ThirdFrame::hasPast(const Window& window) const
{
    return parameters_.pastReach > 0 && window.reference > 0 && !window.at(0, levelIn(window)).followsTurn;
}

bool ThirdFrame::needsPreviousPair(const Window& window) const
{
    return hasPast(window) && window.at(0, levelIn(window)).arrivals.empty();
}

void ThirdFrame::apply(const Window& window, const LevelPair& pair, bool hadInitial, Planes& flow)
{
    if (parameters_.pastReach == 0 || pair.index != levelIn(window) ||
        (window.reference == 0 && !window.continues))
        return;
    Planes& arrivals = window.at(1, pair.index).arrivals;
    const Planes maps = workspace_.temporary(flow.size(), 1 + SIGHT_MAPS);
    remember(pair, flow, maps, arrivals);
    if (hasPast(window))
        fill(pair, arrivals, maps, flow);
    if (hadInitial)
        arrivals.forget();
}

void ThirdFrame::remember(const LevelPair& pair, const Planes& flow, const Planes& maps, Planes& arrivals)
{
    Backend& kernels = workspace_.kernels();
    const Size size = flow.size();
    const Planes cost = maps.slice(0), warped = maps.slice(1), mismatch = maps.slice(2);
    arrivals.create(size, ARRIVAL_MAPS, workspace_.memory());
    kernels.warp(pair.next.warpSource(), pair.next.kernel, flow, warped);
    kernels.thirdFrameMismatch(pair.reference.luminance, warped, pair.contrastChange, matches_.presence(size),
                               MISMATCH_SEMI_SATURATION, mismatch);
    kernels.blur(mismatch, Taps::gaussian(parameters_.pastSigma), cost);
    kernels.thirdFrameArrivals(flow, cost, arrivals);
}

void ThirdFrame::fill(const LevelPair& pair, const Planes& arrivals, const Planes& maps, Planes& flow)
{
    Backend& kernels = workspace_.kernels();
    const Planes& past = pair.reference.arrivals;
    const Planes cost = maps.slice(0), sight = maps.slice(1, SIGHT_MAPS);
    kernels.thirdFrameSight(flow, cost, arrivals, past, sightSettings(), sight);
    workspace_.replace(flow, [&](const Planes& target) {
        kernels.thirdFrameFill(flow, past, sight, pair.still, samples_, fillSettings(), target);
    });
}

} // namespace bioflow
} // namespace cv
