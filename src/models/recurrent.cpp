// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "recurrent.hpp"

namespace cv {
namespace bioflow {

namespace {

//! Matches compete at half the frames' size. Finer levels settle what they move.
const int COMPETITION_OCTAVE = 1;
const float TYPICAL_CONTRAST = 14.f;
//! Enough for a steady measure of that contrast.
const int MEASURED_ROWS = 64;

} // namespace

RecurrentModel::RecurrentModel(const Parameters& parameters, std::unique_ptr<Backend> backend)
    : Model(parameters, std::move(backend),
            {{1 << parameters.finestScale, true},
             parameters.scaleStep,
             false,
             parameters.inputSigma,
             Taps::lowPass(parameters.pyramidSigma)}),
      longRange_(parameters_, *this), shortRange_(parameters_, *this), thirdFrame_(parameters_, *this)
{
}

void RecurrentModel::adapt(const Planes& grey, bool, const Planes& luminance)
{
    const int rows = std::min(divUp(grey.height(), MEASURED_ROWS), 8);
    backend_->adaptRobustly(grey, {4 >> parameters_.finestScale, TYPICAL_CONTRAST, rows}, luminance);
}

void RecurrentModel::filter(Pyramid& pyramid)
{
    for (Level& level : pyramid)
    {
        level.responses.forget();
        level.band.forget();
        level.arrivals.forget();
    }
    if (!matches())
        return;
    longRange_.filter(pyramid, levelAt(parameters_.matchedOctave, int(pyramid.size())));
    Level& level = pyramid[levelAt(COMPETITION_OCTAVE, int(pyramid.size()))];
    const Size size = level.luminance.size();
    level.band.create(size, 1, memory());
    backend_->bandPass(level.luminance, Taps::gaussian(parameters_.surroundSigma), parameters_.bandSaturation,
                       level.band);
}

int RecurrentModel::start(const Window& window)
{
    revisitPreviousPair(window);
    if (!matches())
        return Model::start(window);
    longRange_.match(*window.frames[window.reference], *window.frames[window.reference + 1], initial_);
    const int first = levelAt(parameters_.handoverOctave, window.levels());
    for (int level = window.levels() - 1; level >= first; level--)
        if (level == first || inspecting(level))
        {
            longRange_.flow(sized(flow_, window.at(0, level).luminance.size(), 2));
            // Coarser levels are settled only to be looked at.
            if (level > first)
                shortRange_.settle(pairAt(window, level), flow_, inspecting(level));
        }
    return first;
}

void RecurrentModel::refine(const Window& window, int level)
{
    const LevelPair pair = pairAt(window, level);
    if (matches() && !pair.reference.band.empty())
        compete(pair);
    shortRange_.settle(pair, flow_, inspecting(level));
    if (parameters_.pastReach > 0 && level == recallLevel(window))
        useThirdFrame(window, pair);
    if (matches() && level == 0)
        gateByPresence();
}

int RecurrentModel::levelAt(int octave, int levels) const
{
    return std::min(parameters_.levelsIn(std::max(octave - parameters_.finestScale, 0)), levels - 1);
}

int RecurrentModel::recallLevel(const Window& window) const
{
    return levelAt(parameters_.finestScale + 1, window.levels());
}

LevelPair RecurrentModel::pairAt(const Window& window, int level)
{
    if (matches())
        longRange_.contrastChange(sized(contrastChange_, flow_.size(), 1));
    return {level, window.at(0, level), window.at(1, level), contrastChange_};
}

//! A stream has the previous pair's arrivals already.
void RecurrentModel::revisitPreviousPair(const Window& window)
{
    const int level = recallLevel(window);
    if (parameters_.pastReach == 0 || window.reference == 0 || !window.at(0, level).arrivals.empty())
        return;
    const Window previous{{window.frames[window.reference - 1], window.frames[window.reference]}, 2, 0, true};
    descendUnseen(previous, level);
}

void RecurrentModel::compete(const LevelPair& pair)
{
    const Parameters& p = parameters_;
    const Competition settings{p.matchCeiling, p.outsideCost, p.competitionRatio, p.competitionMargin,
                               p.competitionJump};
    const auto challenge = [&](const Planes& target) {
        backend_->compete(pair.reference.band, pair.next.band, flow_, rivals_, settings, target);
    };
    longRange_.rivals(flow_, sized(rivals_, flow_.size(), 2));
    replace(flow_, challenge);
    if (initial_.empty())
        return;
    resize(initial_, rivals_, true);
    replace(flow_, challenge);
}

void RecurrentModel::useThirdFrame(const Window& window, const LevelPair& pair)
{
    if (window.reference == 0 && !window.continues)
        return;
    Planes& arrivals = window.at(1, pair.index).arrivals;
    if (matches())
    {
        levelPresence_.create(flow_.size(), 1, memory());
        backend_->resample(longRange_.presence(), longRange_.spreading(flow_.size()), levelPresence_);
    }
    thirdFrame_.remember(pair, flow_, levelPresence_, arrivals);
    if (window.reference > 0)
        thirdFrame_.recall(pair.reference.arrivals, arrivals, flow_);
    // With an initial flow, they depend on more than the pair.
    if (!initial_.empty())
        arrivals.forget();
}

void RecurrentModel::gateByPresence()
{
    presence_ = longRange_.presence();
    presenceToFlow_ = longRange_.spreading(flow_.size());
    backend_->scale(presence_, presenceToFlow_, flow_);
}

} // namespace bioflow
} // namespace cv
