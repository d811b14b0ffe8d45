// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"

namespace cv {
namespace bioflow {

namespace {

const double ENERGY_SIGMA = 1.8; //!< pixels
const double VOTE_SIGMA = 5;     //!< seeds
const float HALF_TRUST = 0.01f;

ComplexCells complexCellsSettings()
{
    ComplexCells s{};
    s.semiSaturation = 2.f;
    s.finerWeight = 2.f;
    return s;
}

Search searchSettings(const Parameters& parameters)
{
    Search s{};
    s.spacing = parameters.seedSpacing;
    s.range = parameters.searchRange;
    s.poorCost = 0.75f;
    s.contextPrior = 0.45f;
    s.contextKnee = 6.f;
    s.slowPrior = 0.65f;
    s.trustedSlowPrior = 0.065f;
    s.slowKnee = 3.f;
    s.halfTrust = HALF_TRUST;
    s.slack = 0.42f;
    s.restSlack = 0.7f;
    return s;
}

//! The weights began as a logistic regression of right against wrong matches.
Agreement agreementSettings(const Parameters& parameters)
{
    Agreement s{};
    s.spacing = parameters.seedSpacing;
    s.tolerance = parameters.occlusionTolerance;
    s.relativeTolerance = parameters.occlusionSlope;
    s.likeness = 3.5f;
    s.bias = -10.4f;
    s.perNeighbours = 3.3f;
    s.perPeak = 1.7f;
    s.perCost = -1.9f;
    s.perSharpness = 1.15f;
    s.perEnergy = -0.92f;
    s.perSurprise = -0.6f;
    s.halfTrust = HALF_TRUST;
    s.leastWeight = 0.022f;
    s.rivalBias = 2.2f;
    s.perRoundness = 3.2f;
    s.suspectSpeed = 64.f;
    return s;
}

Interpolation interpolationSettings(const Parameters& parameters)
{
    Interpolation s{};
    s.fits = 2;
    s.rounds = 2;
    s.decay = parameters.fillSigma > 0 ? std::exp(-1 / parameters.fillSigma) : 0.f;
    s.edgeContrast = 26.f;
    s.edgeFloor = 0.042f;
    s.jump = 1.25f;
    s.ridge = 1.3f;
    s.priorWeight = 3e-5f;
    s.absentSupport = 0.004f;
    s.presentSupport = 0.009f;
    return s;
}

} // namespace

LongRangeSystem::LongRangeSystem(const Parameters& parameters, Workspace& workspace)
    : parameters_(parameters), workspace_(workspace), cells_(complexCellsSettings()),
      search_(searchSettings(parameters)), agreement_(agreementSettings(parameters)),
      interpolation_(interpolationSettings(parameters))
{
}

int LongRangeSystem::levelAbove(const Pyramid& pyramid, int octaves) const
{
    return parameters_.levelAt(parameters_.matchedOctave, int(pyramid.size())) +
           parameters_.levelsIn(octaves);
}

int LongRangeSystem::coarsestLevel(const Pyramid& pyramid) const
{
    for (int octave = 0;; octave++)
    {
        const int level = levelAbove(pyramid, octave);
        if (levelAbove(pyramid, octave + 1) >= int(pyramid.size()) ||
            pyramid[level].luminance.size().area() <= parameters_.searchSize * parameters_.searchSize)
            return level;
    }
}

void LongRangeSystem::filter(Pyramid& pyramid)
{
    if (!isOn())
        return;
    Backend& kernels = workspace_.kernels();
    const Level* finer = nullptr;
    const int coarsest = coarsestLevel(pyramid);
    for (int octave = 0; levelAbove(pyramid, octave) <= coarsest; octave++)
    {
        Level& level = pyramid[levelAbove(pyramid, octave)];
        const Size size = level.luminance.size();
        level.energy.create(size, 1, workspace_.memory());
        level.responses.create(ComplexCells::storageSize(size), 1, workspace_.memory());
        kernels.complexCellsEnergy(level.luminance, Taps::gaussian(ENERGY_SIGMA), level.energy);
        kernels.complexCells(level.luminance, level.energy, finer ? finer->energy : Planes(), cells_,
                             level.responses);
        finer = &level;
    }
}

void LongRangeSystem::startSearch(const Pyramid& reference, const Pyramid& next, const Planes& initial)
{
    layers_.resize(std::max(layers_.size(), reference.size()));
    const int coarsest = coarsestLevel(reference), finest = levelAbove(reference, 0);
    result_ = &layerOf(initial, reference[coarsest].luminance.size());
    for (int level = coarsest; level > finest || level == coarsest; level--)
        if (!reference[level].responses.empty())
            searchLevel(reference, next, level);
}

void LongRangeSystem::finishSearch(const Pyramid& reference, const Pyramid& next)
{
    if (result_ != &layers_[levelAbove(reference, 0)])
        searchLevel(reference, next, levelAbove(reference, 0));
}

void LongRangeSystem::reverse()
{
    reversed_.level = result_->level;
    reversed_.seeds.create(result_->seeds.size(), 2 * SEED_MAPS, workspace_.memory());
    for (int direction = 0; direction < 2; direction++)
        workspace_.resize(result_->seeds.part(1 - direction, SEED_MAPS),
                          reversed_.seeds.part(direction, SEED_MAPS));
    interpolate(reversed_, 1);
    result_ = &reversed_;
}

void LongRangeSystem::searchLevel(const Pyramid& reference, const Pyramid& next, int index)
{
    const Layer& coarser = *result_;
    Layer& layer = layers_[index];
    layer.level = reference[index].luminance.size();
    layer.seeds.create(SeedGrid{layer.level, search_.spacing}.size(), 2 * SEED_MAPS, workspace_.memory());
    Search settings = search_;
    if (&coarser == &given_)
    {
        // A third of the frame, unless the pyramid ends on a level so large that this would take too long.
        const int third = divUp(std::max(layer.level.width, layer.level.height), 3);
        settings.range = std::max(settings.range, std::min(third, std::max(parameters_.searchSize, 32)));
        settings.poorCost = 0;
    }
    const auto from = [&](const Level& level, int direction) {
        const Planes interpolated = coarser.interpolated.part(direction, INTERPOLATION_MAPS);
        return SearchInput{
            level.luminance, level.responses,
            level.energy,    interpolated.empty() ? Planes() : coarser.seeds.slice(direction * SEED_MAPS, 2),
            interpolated,    coarser.level};
    };
    workspace_.kernels().search(from(reference[index], 0), from(next[index], 1), settings, layer.seeds);
    // The backward interpolation only guides the next level's search.
    interpolate(layer, index > levelAbove(reference, 0) ? 2 : 1);
    result_ = &layer;
}

void LongRangeSystem::interpolate(Layer& layer, int directions)
{
    Backend& kernels = workspace_.kernels();
    const Size size = layer.seeds.size();
    const int pooled = (directions - 1) * VOTE_MAPS + POOLED_VOTES;
    votes_.create(size, directions * VOTE_MAPS, workspace_.memory());
    pooledVotes_.create(size, pooled, workspace_.memory());
    layer.interpolated.create(size, directions * INTERPOLATION_MAPS, workspace_.memory());

    kernels.agreement(layer.seeds, layer.level, agreement_, votes_);
    kernels.blur(votes_.slice(0, pooled), Taps::gaussian(VOTE_SIGMA), pooledVotes_);
    kernels.interpolation(layer.seeds, votes_, pooledVotes_, interpolation_, layer.interpolated);
}

//! An initial flow acts as a coarser level without slopes or support.
const LongRangeSystem::Layer& LongRangeSystem::layerOf(const Planes& initial, Size level)
{
    given_.interpolated.forget();
    if (initial.empty())
        return given_;
    given_.level = level;
    given_.interpolated.create(SeedGrid{level, search_.spacing}.size(), INTERPOLATION_MAPS,
                               workspace_.memory());
    given_.seeds = given_.interpolated.slice(INTERPOLATION_U, 2);
    Resampling resampling;
    resampling.gain =
        Point2f(float(level.width) / float(initial.width()), float(level.height) / float(initial.height()));
    resampling.step = Point2f(1 / resampling.gain.x, 1 / resampling.gain.y) * search_.spacing;
    workspace_.kernels().clear(given_.interpolated);
    workspace_.kernels().resample(initial, resampling, given_.seeds);
    return given_;
}

Point2f LongRangeSystem::growthTo(Size size) const
{
    return {float(size.width) / float(result_->level.width),
            float(size.height) / float(result_->level.height)};
}

Resampling LongRangeSystem::spreading(Size level) const
{
    const Point2f growth = growthTo(level);
    Resampling resampling;
    resampling.step = Point2f(1 / growth.x, 1 / growth.y) / search_.spacing;
    return resampling;
}

void LongRangeSystem::flow(const Planes& target) const
{
    Resampling resampling = spreading(target.size());
    resampling.gain = growthTo(target.size());
    workspace_.kernels().resample(result_->interpolated.slice(INTERPOLATION_U, 2), resampling, target);
}

void LongRangeSystem::votes(int map, const Planes& target) const
{
    workspace_.kernels().resample(votes_.slice(map), spreading(target.size()), target);
}

LevelPair LongRangeSystem::pairAt(const Window& window, int level) const
{
    LevelPair pair(window, level);
    if (isOn())
        pair.contrastChange = {result_->interpolated.slice(INTERPOLATION_CHANGE),
                               spreading(pair.reference.luminance.size())};
    return pair;
}

CoarseMap LongRangeSystem::presence(Size level) const
{
    return isOn() ? CoarseMap{result_->interpolated.slice(INTERPOLATION_PRESENCE), spreading(level)}
                  : CoarseMap();
}

void LongRangeSystem::addSeeds(PairEvidence& pair) const
{
    pair.seeds = result_->seeds;
    pair.votes = votes_;
    const Point2f growth = growthTo(pair.flow.size()), step = spreading(pair.flow.size()).step;
    pair.arena.growthX = growth.x;
    pair.arena.growthY = growth.y;
    pair.arena.stepX = step.x;
    pair.arena.stepY = step.y;
}

} // namespace bioflow
} // namespace cv
