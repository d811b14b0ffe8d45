// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "recurrent.hpp"

namespace cv {
namespace bioflow {

namespace {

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
             Taps::lowPass(parameters.pyramidSigma),
             WarpKernel::spline(0)}),
      missingPixels_(*this), hue_(parameters_, *this), longRange_(parameters_, *this),
      turn_(*this, longRange_, missingPixels_,
            [this](Pyramid& pyramid) {
                shrink(pyramid, {1, levelsRead(pyramid)});
                filter(pyramid);
            }),
      competition_(parameters_, *this, longRange_), stillness_(parameters_, *this),
      shortRange_(parameters_, *this, missingPixels_), thirdFrame_(parameters_, *this, longRange_),
      dominantMotion_(parameters_, *this), pooling_(parameters_, *this),
      backward_(parameters_, *this, longRange_, shortRange_, competition_), uncertainty_(parameters_, *this)
{
}

void RecurrentModel::adapt(InputArray frame, const Planes& grey, const Planes& luminance)
{
    const int rows = std::min(divUp(grey.height(), MEASURED_ROWS), 8);
    exposure_.create(Size(EXPOSURE_VALUES, 1), 1, memory());
    backend_->adaptationRobust(grey, {4 >> parameters_.finestScale, TYPICAL_CONTRAST, rows}, luminance,
                               exposure_);
    missingPixels_.fill(grey, frame.depth() != CV_32F, luminance);
    hue_.apply(frame, exposure_, luminance);
}

int RecurrentModel::levelsRead(const Pyramid& pyramid) const
{
    if (!longRange_.isOn())
        return Model::levelsRead(pyramid);
    const double octave = std::max<double>(parameters_.handoverOctave, REPETITION_OCTAVES);
    return 1 + std::max(longRange_.coarsestLevel(pyramid), parameters_.levelAt(octave, int(pyramid.size())));
}

void RecurrentModel::filter(Pyramid& pyramid)
{
    for (Level& level : pyramid)
    {
        level.responses.forget();
        level.exposure.forget();
        level.arrivals.forget();
        level.followsTurn = false;
    }
    missingPixels_.mark(pyramid);
    longRange_.filter(pyramid);
    dominantMotion_.filter(pyramid[0]);
}

void RecurrentModel::keepColours(Pyramid& pyramid)
{
    competition_.filter(hue_.chroma(), exposure_, pyramid);
}

int RecurrentModel::start(Window& window)
{
    if (thirdFrame_.needsPreviousPair(window))
        descendUnseen(window.previousPair(), thirdFrame_.levelIn(window));
    stillness_.restart();
    if (!longRange_.isOn())
        return Model::start(window);
    Level& remembering = window.at(1, thirdFrame_.levelIn(window));
    window = turn_.search(window, initial_);
    remembering.followsTurn = turn_.hasTurned() && initial_.empty();
    if (turn_.hasTurned())
        initial_ = Planes();
    return handOver(window);
}

void RecurrentModel::refine(const Window& window, int level)
{
    LevelPair pair = longRange_.pairAt(window, level);
    pair.feedsCompetition = competition_.follows(level, window.levels());
    pair.still = stillness_.apply(pair, flow_);
    ShortRangeSystem::Decision decision;
    if (level == 0 && dominantMotion_.isOn())
        decision = [this, &window] { return decide(window); };
    shortRange_.refine(pair, flow_, inspecting(level), decision);
    competition_.apply(pair, initial_, flow_);
    dominantMotion_.observePair(window, level, flow_);
    thirdFrame_.apply(window, pair, !initial_.empty(), flow_);
    if (level > 0)
        return dominantMotion_.observe(window, level, flow_);
    window_ = window;
    hasBackward_ = hasUncertainty_ = hasCamera_ = false;
    contrastChange_ = pair.contrastChange;
    presence_ = matched_ = longRange_.presence(flow_.size());
    if (decision)
        presence_ = dominantMotion_.apply(pooling_.revise(dominantMotion_.verdicts(window, flow_),
                                                          pair.reference.luminance, shortRange_.warped(),
                                                          missingPixels_.presentInBoth(pair, flow_)),
                                          flow_);
    else if (!matched_.map.empty())
        backend_->scale(matched_.map, matched_.resampling, flow_);
}

StillBlocks RecurrentModel::decide(const Window& window)
{
    dominantMotion_.observe(window, 0, flow_);
    const Size size = flow_.size();
    const Planes ownShare =
        dominantMotion_.judge(window, shortRange_.warped(), longRange_.presence(size), flow_);
    return stillness_.withoutShare(ownShare, dominantMotion_.reductionOf(size), size);
}

int RecurrentModel::handOver(const Window& window)
{
    const int first = parameters_.levelAt(parameters_.handoverOctave, window.levels());
    for (int level = window.levels() - 1; level >= first; level--)
        if (level == first || inspecting(level))
        {
            longRange_.flow(sized(flow_, window.at(0, level).luminance.size(), 2));
            if (level == first)
                break;
            // Coarser levels are refined only to be looked at.
            for (const Pyramid* frame :
                 {window.frames[window.reference], window.frames[window.reference + 1]})
                shrink(*frame, {levelsRead(*frame), level + 1});
            shortRange_.refine(longRange_.pairAt(window, level), flow_, inspecting(level));
        }
    return first;
}

const BackwardFlow& RecurrentModel::backward()
{
    if (!hasBackward_)
        backward_.compute(window_, flow_);
    hasBackward_ = true;
    return backward_;
}

void RecurrentModel::backwardFlow(OutputArray flow)
{
    const Planes& field = turn_.backward(backward().flow());
    flow.create(frameSize(), CV_32FC2);
    backend_->emit(field, toFrameSize(float(1 << parameters_.finestScale)), flow);
}

void RecurrentModel::emitUncertaintyMap(int map, OutputArray image)
{
    if (!hasUncertainty_)
    {
        uncertainty_.compute(window_, flow_, backward(), presence_, pooling_.findings());
        turn_.correct(uncertainty_.maps(), flow_);
    }
    hasUncertainty_ = true;
    Resampling resampling = Resampling::between(uncertainty_.maps().size(), flow_.size());
    resampling.step *= toFrameSize(1).step.x;
    image.create(frameSize(), CV_32F);
    backend_->emit(uncertainty_.maps().slice(map), resampling, image);
}

void RecurrentModel::occlusion(OutputArray mask)
{
    const _InputOutputArray odds = mask.isUMat() && memory() == Memory::Device
                                       ? _InputOutputArray(deviceOdds_)
                                       : _InputOutputArray(odds_);
    emitUncertaintyMap(UNCERTAINTY_HIDDEN, odds);
    compare(odds, 0, mask, CMP_GT);
}

void RecurrentModel::uncertainty(OutputArray pixels)
{
    emitUncertaintyMap(UNCERTAINTY_ERROR, pixels);
}

Matx33d RecurrentModel::cameraMotion()
{
    if (hasCamera_)
        return camera_;
    LevelPair pair(window_, 0);
    pair.contrastChange = contrastChange_;
    resize(dominantMotion_.pairFlow(), sized(cameraFlow_, flow_.size(), 2), true);
    // A flow of less than half the frames' size smears a large object into the background.
    if (parameters_.finestScale > 0)
        shortRange_.refine(pair, cameraFlow_, nullptr);
    camera_ = turn() * dominantMotion_.homography(
                           pair, matched_, missingPixels_.presentInBoth(pair, cameraFlow_), cameraFlow_);
    camera_ /= camera_(2, 2);
    hasCamera_ = true;
    return camera_;
}

} // namespace bioflow
} // namespace cv
