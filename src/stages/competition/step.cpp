// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"

namespace cv {
namespace bioflow {

namespace {

// The weights were trained with all of these.
const int RAYS = 8;
const double NEAREST_NEIGHBOUR = 2, NEIGHBOUR_GROWTH = 2.2, HALF_NEARNESS = 12;

Taps narrowPool()
{
    return Taps::gaussian(1, 2);
}

Competition competitionSettings(const Parameters& parameters, int rowStep)
{
    Competition s{};
    for (int i = 0; i < NEIGHBOURS; i++)
    {
        // Every second ray lies between the steps of the others.
        const int ray = i / (NEIGHBOURS / RAYS), step = i % (NEIGHBOURS / RAYS);
        const double distance = NEAREST_NEIGHBOUR * std::pow(NEIGHBOUR_GROWTH, step + ray % 2 * 0.5),
                     angle = ray * CV_2PI / RAYS;
        s.dx[i] = cvRound(distance * std::cos(angle));
        s.dy[i] = cvRound(distance * std::sin(angle) / rowStep) * rowStep;
        s.nearness[i] = float(1 / (1 + distance / HALF_NEARNESS));
    }
    s.leastDoubt = parameters.competesInFull ? -1.f : -0.5f;
    s.jump = parameters.competitionJump;
    s.margin = parameters.competitionMargin;
    return s;
}

//! The finest steps that 16 bits allow, for velocities of half the level's longer side.
float stepsFor(Size level)
{
    float steps = 32;
    while (steps * float(std::max(level.width, level.height)) > 32768)
        steps /= 2;
    return steps;
}

} // namespace

CompetitionStage::CompetitionStage(const Parameters& parameters, Workspace& workspace,
                                   const LongRangeSystem& matches)
    : parameters_(parameters), workspace_(workspace), matches_(matches),
      rowStep_(parameters.competesInFull ? 1 : 2), settings_(competitionSettings(parameters, rowStep_))
{
    if (!isOn())
        return;
    const std::shared_ptr<const CompetitionWeights> weights = competitionWeightsFor(parameters);
    const CompetitionWeights::Form& form = parameters.competesInFull ? weights->full : weights->lean;
    doubt_ = workspace.loaded(form.doubt);
    choice_ = workspace.loaded(form.choice);
}

bool CompetitionStage::isOn() const
{
    return matches_.isOn() && (parameters_.alwaysCompetes || parameters_.useInitialFlow);
}

Range CompetitionStage::levelsAmong(int levels) const
{
    return {parameters_.levelAt(parameters_.competingOctaves[0], levels),
            parameters_.levelAt(parameters_.competingOctaves[1], levels) + 1};
}

bool CompetitionStage::follows(int level, int levels) const
{
    return isOn() && parameters_.alwaysCompetes && level >= std::max(levelsAmong(levels).start, 1);
}

void CompetitionStage::filter(const Planes& chroma, Planes& exposure, Pyramid& pyramid)
{
    if (!isOn())
        return;
    const Range levels = levelsAmong(int(pyramid.size()));
    // The frame keeps this row, and gives back its old one.
    workspace_.created(pyramid[levels.start].exposure, exposure.size(), 1);
    std::swap(exposure, pyramid[levels.start].exposure);
    for (int index = levels.start; index < levels.end; index++)
    {
        Level& level = pyramid[index];
        level.exposure = pyramid[levels.start].exposure;
        level.chroma.forget();
        if (!chroma.empty())
            workspace_.resize(chroma, workspace_.created(level.chroma, level.luminance.size(), 2));
    }
}

void CompetitionStage::colours(const LevelPair& pair, const Planes& flow)
{
    Backend& kernels = workspace_.kernels();
    const Level &reference = pair.reference, &next = pair.next;
    kernels.coloursExposure(reference.luminance, next.luminance, flow, evidence_.votes, reference.exposure,
                            next.exposure);
    const Planes both = workspace_.temporary(flow.size(), 1 + COLOUR_PHASES);
    evidence_.reference = both.slice(0);
    evidence_.next = both.slice(1, COLOUR_PHASES);
    kernels.colours(reference.luminance, reference.chroma, reference.exposure, narrowPool(),
                    evidence_.reference);
    kernels.colours(next.luminance, next.chroma, next.exposure, narrowPool(), evidence_.next);
}

void CompetitionStage::layOut(const Planes& flow)
{
    PairEvidence& e = evidence_;
    e.flow = flow;
    e.arena.rowStep = rowStep_;
    e.arena.steps = stepsFor(flow.size());
    matches_.addSeeds(e);
    const auto reduced = [&](int columns, int rows) {
        return Size(divUp(flow.width(), columns), divUp(flow.height(), rows));
    };
    workspace_.created(e.symptoms, reduced(1, rowStep_), SYMPTOM_MAPS);
    workspace_.created(e.pooled, reduced(1, rowStep_), SYMPTOM_MAPS);
    workspace_.created(e.claims, reduced(2, 2), 1);
    workspace_.created(e.probes, reduced(PROBE_SPACING, PROBE_SPACING), PROBE_MAPS);
    workspace_.created(e.offers, reduced(1, rowStep_), OFFER_MAPS);
}

void CompetitionStage::apply(const LevelPair& pair, const Planes& initial, Planes& flow)
{
    if (pair.reference.exposure.empty() || (!parameters_.alwaysCompetes && initial.empty()))
        return;
    Backend& kernels = workspace_.kernels();
    layOut(flow);
    colours(pair, flow);
    evidence_.still = pair.still;
    const Size lines = evidence_.offers.size();
    kernels.doubtSymptoms(evidence_);
    kernels.blur(evidence_.symptoms, narrowPool(), evidence_.pooled);
    kernels.doubtClaims(evidence_);
    if (!initial.empty())
        workspace_.resize(initial, workspace_.created(initial_, flow.size(), 2), true);
    kernels.probes(evidence_, initial.empty() ? Planes() : initial_);

    const bool recordsDoubt = workspace_.isObserved("doubt"), recordsChoice = workspace_.isObserved("choice");
    workspace_.show("contested", flow);
    kernels.doubt(evidence_, doubt_,
                  recordsDoubt ? workspace_.created(record_, lines, DOUBT_FEATURES) : Planes());
    workspace_.show("doubt", record_);
    for (int i = 0; recordsChoice && i < MOST_CANDIDATES; i++)
        kernels.clear(workspace_.created(record_, lines, PIXEL_FEATURES + MOST_CANDIDATES * RECORD_MAPS)
                          .slice(PIXEL_FEATURES + i * RECORD_MAPS));
    workspace_.replace(flow, [&](const Planes& target) {
        kernels.competition(evidence_, settings_, choice_, target, recordsChoice ? record_ : Planes());
    });
    workspace_.show("choice", record_);
}

} // namespace bioflow
} // namespace cv
