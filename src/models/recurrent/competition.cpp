// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "competition.hpp"

namespace cv {
namespace bioflow {

namespace {

//! At half the frames' size. Finer levels settle what it moves.
const int COMPETITION_OCTAVE = 1;

} // namespace

void CompetitionStage::filter(Pyramid& pyramid)
{
    if (!matches_.isOn())
        return;
    Level& level = pyramid[parameters_.levelAt(COMPETITION_OCTAVE, int(pyramid.size()))];
    level.band.create(level.luminance.size(), 1, workspace_.memory());
    workspace_.kernels().competitionBand(level.luminance, Taps::gaussian(parameters_.surroundSigma),
                                         parameters_.bandSaturation, level.band);
}

void CompetitionStage::apply(const LevelPair& pair, const Planes& initial, Planes& flow)
{
    if (pair.reference.band.empty())
        return;
    const Parameters& p = parameters_;
    const Competition settings{p.matchCeiling, p.outsideCost, p.competitionRatio, p.competitionMargin,
                               p.competitionJump};
    const auto compete = [&](const Planes& target) {
        workspace_.kernels().competition(pair.reference.band, pair.next.band, flow, rivals_, settings,
                                         target);
    };
    matches_.rivals(flow, workspace_.sized(rivals_, flow.size(), 2));
    workspace_.replace(flow, compete);
    if (initial.empty())
        return;
    workspace_.resize(initial, rivals_, true);
    workspace_.replace(flow, compete);
}

} // namespace bioflow
} // namespace cv
