// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"
#include "../../model/population.hpp"

namespace cv {
namespace bioflow {

QuadratureBank quadratureBank(const Parameters& parameters)
{
    QuadratureBank bank{};
    bank.side = Taps::gaussian(parameters.quadratureSigma, 1).weight[1];
    bank.evenGain = float(0.5 * std::tan(CV_PI * parameters.quadratureFrequency) * (1 - 2 * bank.side));
    bank.semiSaturation = parameters.semiSaturation;
    return bank;
}

WeightedMedian weightedMedianSettings(const Parameters& p, int spacing, Size level)
{
    // The finest steps that 16 bits allow, for velocities that differ by half the level's longer side.
    float steps = 2048;
    while (steps * float(std::max(level.width, level.height)) > 65536 && steps > 32)
        steps /= 2;
    return {p.medianRadius, spacing, p.medianContrast, p.reliableResidual, p.reliableCompression,
            p.medianJump,   steps,   p.rowSteps.median};
}

ShortRangeSystem::ShortRangeSystem(const Parameters& parameters, Workspace& workspace,
                                   MissingPixels& missingPixels)
    : parameters_(parameters), workspace_(workspace), missingPixels_(missingPixels),
      bank_(quadratureBank(parameters)), trend_(parameters, workspace)
{
}

void ShortRangeSystem::refine(LevelPair pair, Planes& flow, Inspection* inspection, const Decision& decide)
{
    const Parameters& p = parameters_;
    const double octaves = std::min(-pair.index * std::log2(double(p.scaleStep)), 4.);
    const float smoothness = float(p.smoothness * std::pow(p.smoothnessGrowth, octaves));
    const float epsilon = float(p.smoothnessEpsilon * std::pow(p.epsilonGrowth, octaves));
    Relaxation relaxation{p.sweeps,          p.overRelaxation, smoothness,  p.dataEpsilon, epsilon,
                          p.outlierResidual, p.edgeContrast,   p.edgeFloor, p.damping,     1};
    RelaxationInput input{};
    input.luminance = pair.reference.luminance;
    input.trend = trend_.of(flow);

    const int warps = divUp(pair.index == 0 ? p.finestWarps : p.warps, pair.isRough ? 2 : 1);
    const int lastRowStep = pair.index == 0 ? p.rowSteps.finalWarp : 1;
    for (int warp = 1; warp <= warps; warp++)
    {
        relaxation.rowStep = warp < warps ? p.rowSteps.earlyWarps : lastRowStep;
        workspace_.kernels().warp(pair.next.warpSource(), pair.next.kernel, flow,
                                  workspace_.sized(warped_, flow.size(), 1));
        if (warp == warps && decide)
            pair.still = decide();
        relax(pair, input, relaxation, warp == warps ? inspection : nullptr, flow);
        if ((warps - warp) % p.medianInterval != 0)
            continue;
        if (p.medianRadius > 0 && pair.index >= p.medianLevel && !pair.feedsCompetition)
            weightedMedian(pair, pair.index == 0 && warp == warps ? p.finalMedianSpacing : p.medianSpacing,
                           relaxation.rowStep, flow);
        // Last, since the weighted median leaves specks along the edges of textured objects.
        workspace_.replace(
            flow, [&](const Planes& target) { workspace_.kernels().median(flow, pair.still, target); });
    }
}

void ShortRangeSystem::relax(const LevelPair& pair, RelaxationInput input, const Relaxation& settings,
                             Inspection* inspection, Planes& flow)
{
    Backend& kernels = workspace_.kernels();
    const MotionTensorInput motion{pair.reference.luminance,
                                   warped_,
                                   flow,
                                   pair.contrastChange,
                                   missingPixels_.presentInBoth(pair, flow),
                                   inspection ? 1 : settings.rowStep};
    input.tensor = workspace_.sized(tensor_, flow.size(), TENSOR_MAPS);
    input.flow = flow;
    input.still = pair.still;
    if (parameters_.reweightings == 1 && !inspection)
        return workspace_.replace(flow, [&](const Planes& target) {
            kernels.motionTensorAndRelaxation(motion, bank_, input, settings, target);
        });
    kernels.motionTensor(motion, bank_, tensor_);
    if (inspection)
        inspect(pair, *inspection);
    for (int i = 0; i < parameters_.reweightings; i++)
    {
        input.flow = flow;
        const auto sweep = [&](const Planes& target) { kernels.relaxation(input, settings, target); };
        if (i > 0 || parameters_.reweightings == 1)
            workspace_.replace(flow, sweep);
        else
        {
            // Later reweightings need the flow at which the tensor was measured.
            sweep(workspace_.sized(origin_, flow.size(), 2));
            std::swap(origin_, flow);
            input.origin = origin_;
        }
    }
}

void ShortRangeSystem::weightedMedian(const LevelPair& pair, int spacing, int tensorRowStep, Planes& flow)
{
    Backend& kernels = workspace_.kernels();
    const WeightedMedian settings = weightedMedianSettings(parameters_, spacing, flow.size());
    workspace_.replace(flow, [&](const Planes& target) {
        kernels.weightedMedian(
            {flow, pair.reference.luminance, tensor_.slice(J_TT), tensorRowStep, pair.still}, settings,
            target);
    });
}

void ShortRangeSystem::inspect(const LevelPair& pair, Inspection& inspection)
{
    std::vector<Mat> tensor(TENSOR_MAPS);
    for (int map = 0; map < TENSOR_MAPS; map++)
        tensor[map] = workspace_.download(tensor_, map);
    Planes spread;
    workspace_.spread(pair.contrastChange, tensor_.size(), spread);
    const Mat change =
        spread.empty() ? Mat(Mat::zeros(tensor_.size(), CV_32F)) : workspace_.download(spread, 0);
    inspectRecurrent(workspace_.download(pair.reference.luminance, 0), workspace_.download(warped_, 0),
                     change, tensor, bank_, inspection);
}

} // namespace bioflow
} // namespace cv
