// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "recurrent.hpp"
#include "population.hpp"

namespace cv {
namespace bioflow {

namespace {

FrameTriple triple(const Window& window, int level, int from, int to, Planes Level::*maps)
{
    FrameTriple frames;
    frames.reference = window.at(from, level).*maps;
    frames.next = window.at(to, level).*maps;
    if (from == 0 && window.reference > 0)
        frames.previous = window.at(-1, level).*maps;
    return frames;
}

//! Four rivals at each distance, turning by 45 degrees from one distance, and one round, to the next.
void surroundOffsets(int reach, int round, std::vector<Point>& offsets)
{
    offsets.clear();
    for (int distance = reach; distance >= 2; distance /= 2, round++)
    {
        const int diagonal = (distance * 3 + 2) / 4;
        Point offset = round % 2 ? Point(diagonal, diagonal) : Point(distance, 0);
        for (int turn = 0; turn < 4; turn++, offset = Point(-offset.y, offset.x))
            offsets.push_back(offset);
    }
}

} // namespace

QuadratureBank quadratureBank(const Parameters& parameters)
{
    QuadratureBank bank{};
    bank.side = Taps::gaussian(parameters.quadratureSigma, 1).weight[1];
    bank.evenGain = float(0.5 * std::tan(CV_PI * parameters.quadratureFrequency) * (1 - 2 * bank.side));
    bank.lowPassWeight = parameters.lowPassWeight;
    bank.semiSaturation = parameters.semiSaturation;
    return bank;
}

RecurrentModel::RecurrentModel(const Parameters& parameters, std::unique_ptr<Backend> backend)
    : Model(parameters, std::move(backend),
            {1 << parameters.finestScale, parameters.scaleStep, false, parameters.inputSigma}),
      bank_(quadratureBank(parameters)), competition_{{parameters.matchCeiling, parameters.outsideCost,
                                                       parameters.pastPenalty},
                                                      parameters.competitionRatio,
                                                      0.f,
                                                      parameters.competitionJump,
                                                      parameters.competitionSlope,
                                                      {}}
{
}

void RecurrentModel::filter(int index, Level& level)
{
    level.responses.forget();
    if (index >= parameters_.competitionLevel)
        passBand(level);
}

void RecurrentModel::passBand(Level& level)
{
    if (!level.responses.empty())
        return;
    const Size size = level.luminance.size();
    level.responses.create(size, 1, memory());
    backend_->blur(level.luminance, Taps::gaussian(parameters_.surroundSigma), sized(single_, size, 1));
    backend_->bandPass(level.luminance, single_, {parameters_.bandSaturation, parameters_.bandLuminance},
                       level.responses);
}

void RecurrentModel::refine(const Window& window, int level)
{
    const Size size = flow_.size();
    const bool coarsest = level == window.levels() - 1;
    // A hidden pixel has a true match in the previous frame, so competition is then safe on the finest levels
    // too.
    for (int time = -1; time <= 1 && window.reference > 0 && parameters_.pastReach > 1; time++)
        passBand(window.at(time, level));
    Task forward{triple(window, level, 0, 1, &Level::luminance),
                 triple(window, level, 0, 1, &Level::responses), flow_, Planes(), level};
    if (!initial_.empty() && level >= parameters_.competitionLevel)
    {
        resize(initial_, sized(rivals_, size, 2), true);
        challenge(forward, rivals_, parameters_.competitionMargin);
    }
    compete(forward);

    if (level >= parameters_.backwardLevel)
    {
        if (coarsest)
            backend_->clear(sized(backward_, size, 2));
        else
            carry(backward_, size);
        Task backward{triple(window, level, 1, 0, &Level::luminance),
                      triple(window, level, 1, 0, &Level::responses), backward_, Planes(), level};
        compete(backward);
        if (!coarsest)
        {
            findOcclusions(forward, backward_, visibility_);
            findOcclusions(backward, flow_, backwardVisibility_);
            fillOcclusions(forward);
            fillOcclusions(backward);
        }
        settle(backward);
    }
    else if (parameters_.backwardLevel < window.levels())
    {
        resize(coarseVisibility_, sized(visibility_, size, 1));
        forward.visibility = visibility_;
    }
    settle(forward);
    if (level == parameters_.backwardLevel && level > 0)
        findOcclusions(forward, backward_, coarseVisibility_);
}

void RecurrentModel::challenge(const Task& task, const Planes& rivals, float margin)
{
    competition_.offsets.assign(1, Point());
    competition_.margin = margin;
    replace(task.flow, [&](const Planes& target) {
        backend_->compete(task.bands, task.flow, rivals, competition_, target);
    });
}

void RecurrentModel::compete(const Task& task)
{
    const bool fine = task.level < parameters_.competitionLevel;
    const Size size = task.flow.size();
    if (!fine && size.area() <= parameters_.searchSize * parameters_.searchSize)
    {
        const Size range(std::min(parameters_.searchRange, size.width / 2),
                         std::min(parameters_.searchRange, size.height / 2));
        backend_->search(task.bands, competition_.matching, range, sized(rivals_, size, 2));
        challenge(task, rivals_, parameters_.searchMargin);
    }
    competition_.margin = parameters_.competitionMargin;
    const int rounds = fine || task.level == 0 ? 1 : parameters_.competitionRounds;
    const int reach = !fine                             ? parameters_.competitionReach
                      : task.luminance.previous.empty() ? 0
                                                        : parameters_.pastReach;
    for (int round = 0; round < rounds && reach > 1; round++)
    {
        surroundOffsets(reach, round + task.level, competition_.offsets);
        replace(task.flow, [&](const Planes& target) {
            backend_->compete(task.bands, task.flow, task.flow, competition_, target);
        });
    }
}

void RecurrentModel::findOcclusions(Task& task, const Planes& opposite, Planes& visibility)
{
    backend_->visibility(task.flow, opposite, {parameters_.occlusionTolerance, parameters_.occlusionSlope},
                         sized(visibility, opposite.size(), 1));
    task.visibility = visibility;
}

void RecurrentModel::fillOcclusions(const Task& task)
{
    if (parameters_.fillSigma == 0)
        return;
    const Size size = task.flow.size();
    backend_->weighFlow(task.flow, task.visibility, sized(gradient_, size, 3));
    backend_->blur(gradient_, Taps::gaussian(parameters_.fillSigma), sized(smallGradient_, size, 3));
    backend_->blendFlow(smallGradient_, task.visibility, parameters_.fillResistance, task.flow);
}

void RecurrentModel::settle(const Task& task)
{
    const Parameters& p = parameters_;
    const double octaves = std::min(-task.level * std::log2(double(p.scaleStep)), 4.);
    const float smoothness = float(p.smoothness * (task.luminance.previous.empty() ? 1 : p.pastSmoothness) *
                                   std::pow(p.smoothnessGrowth, octaves));
    const float epsilon = float(p.smoothnessEpsilon * std::pow(p.epsilonGrowth, octaves));
    const Relaxation relaxation{p.sweeps,          p.overRelaxation, smoothness,  p.dataEpsilon, epsilon,
                                p.outlierResidual, p.edgeContrast,   p.edgeFloor, p.damping};
    RelaxationInput input;
    input.luminance = task.luminance.reference;
    input.trend = trend(task);
    // With a third frame, what is hidden ahead is measured behind.
    if (task.luminance.previous.empty())
        input.visibility = task.visibility;

    int warps = &task.flow == &backward_ ? p.backwardWarps : task.level == 0 ? p.finestWarps : p.warps;
    if (!task.luminance.previous.empty() && task.level < p.competitionLevel)
        warps += p.pastWarps;
    for (int warp = 1; warp <= warps; warp++)
    {
        measure(task);
        if (warp == warps && &task.flow == &flow_ && inspecting(task.level))
            inspect(task, *inspecting(task.level));
        sized(origin_, task.flow.size(), 2);
        std::swap(origin_, task.flow);
        input.tensor = tensor_;
        input.origin = Planes();
        input.flow = origin_;
        backend_->relax(input, relaxation, task.flow);
        for (int i = 1; i < p.reweightings; i++)
        {
            input.origin = origin_;
            input.flow = task.flow;
            replace(task.flow, [&](const Planes& target) { backend_->relax(input, relaxation, target); });
        }
        replace(task.flow, [&](const Planes& target) { backend_->median(task.flow, target); });
        if (p.medianRadius > 0 && task.level >= p.medianLevel && (warps - warp) % p.medianInterval == 0)
            filterEdges(task, task.level == 0 && warp == warps ? p.finalMedianSpacing : p.medianSpacing);
    }
}

void RecurrentModel::measure(const Task& task)
{
    const Size size = task.flow.size();
    const auto compareWith = [&](const Planes& frame, float time, Planes& tensor) {
        backend_->warp(frame, task.flow, time, sized(single_, size, 1));
        backend_->motionTensor(task.luminance.reference, single_, task.flow, time, bank_,
                               sized(tensor, size, TENSOR_MAPS));
    };
    if (!task.luminance.previous.empty())
        compareWith(task.luminance.previous, -1.f, pastTensor_);
    compareWith(task.luminance.next, 1.f, tensor_);
    if (task.luminance.previous.empty())
        return;
    const Taps pool = Taps::gaussian(parameters_.pastSigma);
    sized(residuals_, size, 2);
    backend_->blur(tensor_.slice(J_TT), pool, residuals_.slice(0));
    backend_->blur(pastTensor_.slice(J_TT), pool, residuals_.slice(1));
    backend_->mixTensors(pastTensor_, residuals_, task.visibility, parameters_.futureBias, tensor_);
}

Planes RecurrentModel::trend(const Task& task)
{
    if (parameters_.trendSigma == 0)
        return Planes();
    // A gradient is the same at any scale, so it is pooled on a grid of a quarter of the size.
    const Size size = task.flow.size(), small(divUp(size.width, 4), divUp(size.height, 4));
    resize(task.flow, sized(rivals_, small, 2), true);
    Planes visibility;
    if (!task.visibility.empty())
    {
        visibility = sized(single_, small, 1);
        resize(task.visibility, visibility);
    }
    backend_->flowGradient(rivals_, visibility, parameters_.trendEdge, sized(gradient_, small, 5));
    backend_->blur(gradient_, Taps::gaussian(parameters_.trendSigma), sized(smallGradient_, small, 5));
    backend_->normalize(smallGradient_, parameters_.trendEpsilon, sized(smallTrend_, small, 4));
    resize(smallTrend_, sized(trend_, size, 4));
    return trend_;
}

void RecurrentModel::filterEdges(const Task& task, int spacing)
{
    const Parameters& p = parameters_;
    backend_->reliability(tensor_.slice(J_TT), task.flow,
                          task.luminance.previous.empty() ? task.visibility : Planes(),
                          {p.reliableResidual, p.reliableCompression}, single_);
    const WeightedMedian settings{p.medianRadius, spacing, p.medianContrast, p.medianJump};
    replace(task.flow, [&](const Planes& target) {
        backend_->weightedMedian(task.flow, task.luminance.reference, single_, settings, target);
    });
}

void RecurrentModel::inspect(const Task& task, Inspection& inspection)
{
    std::vector<Mat> tensor(TENSOR_MAPS);
    for (int map = 0; map < TENSOR_MAPS; map++)
        tensor[map] = download(tensor_, map);
    inspectRecurrent(download(task.luminance.reference, 0), download(single_, 0), tensor, bank_, inspection);
}

} // namespace bioflow
} // namespace cv
