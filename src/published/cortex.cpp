// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "cortex.hpp"
#include "filter_bank.hpp"
#include "../model/population.hpp"

namespace cv {
namespace bioflow {

CortexModel::CortexModel(const Parameters& parameters, std::unique_ptr<Backend> backend)
    : Model(parameters, std::move(backend),
            {{1, false},
             0.5,
             parameters.decoder == BioInspiredFlow::DECODER_NEURAL,
             0.f,
             Taps::gaussian(parameters.pyramidSigma),
             WarpKernel::keys()}),
      gabor_(gaborBank(parameters))
{
}

void CortexModel::filter(Pyramid& pyramid)
{
    for (Level& level : pyramid)
    {
        level.responses.create(gabor_.storageSize(level.luminance.size()), 1, memory());
        backend_->gabor(level.luminance, gabor_, level.responses);
    }
}

EnergyBank CortexModel::bankFor(const Window& window) const
{
    EnergyBank bank = energyBank(parameters_, window.count, window.reference);
    bank.border = std::min(bank.border, std::min(flow_.width(), flow_.height()) / 4);
    return bank;
}

void CortexModel::measure(const Window& window, int level, const EnergyBank& bank, EnergyOutput output,
                          const Planes& target)
{
    Planes responses[MAX_WINDOW];
    for (int t = 0; t < window.count; t++)
        responses[t] = window.at(t - window.reference, level).responses;
    backend_->motionEnergy(responses, flow_, bank, output, target, sized(reliable_, flow_.size(), 1));
}

void CortexModel::measureContrast(const Level& reference)
{
    const Size size = reference.luminance.size();
    const float threshold =
        parameters_.models & AMPD ? parameters_.contrastThreshold : parameters_.reliabilityThreshold;
    backend_->v2(reference.responses, threshold, sized(amplitudes_, size, gabor_.orientations),
                 sized(contrast_, size, V2_MAPS));
}

void CortexModel::pool(const Window& window, int level)
{
    const Parameters& p = parameters_;
    const Size size = flow_.size();
    const EnergyBank bank = bankFor(window);
    // A fixed pool commutes with the cosine weights, so it runs on two maps a speed.
    const EnergyOutput output = p.useAdaptivePooling ? EnergyOutput::Opponent : EnergyOutput::Drive;
    measure(window, level, bank, output, sized(energy_, size, bank.maps(output)));
    sized(drive_, size, bank.maps(EnergyOutput::Drive));
    if (p.useAdaptivePooling)
    {
        const AdaptivePooling pooling{p.adaptivePoolingRadius, p.maxPoolingSigma, p.poolingEta,
                                      p.anisotropySlope,       p.anisotropyShift, p.gradientThreshold};
        backend_->v2Pooling(energy_, amplitudes_, contrast_.slice(V2_STRUCTURE), bank, pooling, drive_);
    }
    else
        backend_->blur(energy_, poolingTaps(), drive_);
}

void CortexModel::filterTrilaterally(Planes& maps, const Planes& luminance, int level, float range)
{
    const Parameters& p = parameters_;
    const float alpha =
        std::max(p.trilateralAlpha - float(level) * p.trilateralAlphaStep, std::min(p.trilateralAlpha, 0.5f));
    const Diffusion filter{
        cvCeil(1.5 * alpha), 1, alpha, p.trilateralBeta * range, p.trilateralGamma * NOMINAL_RANGE, 0.f};
    for (int i = 0; i < p.trilateralIterations; i++)
        replace(maps, [&](const Planes& target) {
            backend_->diffusion(maps, luminance, Planes(), filter, target, Planes());
        });
}

void CortexModel::diffuseFlow(const Planes& luminance)
{
    const Parameters& p = parameters_;
    Planes confidence = contrast_.slice(V2_CONFIDENCE);
    for (int i = 0; i < p.diffusionIterations; i++)
    {
        const Diffusion diffusion{p.diffusionRadius,
                                  p.diffusionSpacing - i % p.diffusionSpacing,
                                  p.diffusionAlpha,
                                  p.diffusionBeta,
                                  p.diffusionGamma * NOMINAL_RANGE,
                                  p.confidenceRate};
        const Planes& next = sized(confidence_[i % 2], flow_.size(), 1);
        replace(flow_, [&](const Planes& target) {
            backend_->diffusion(flow_, luminance, confidence, diffusion, target, next);
        });
        confidence = next;
    }
}

void CortexModel::inspect(const Window& window, int level, Inspection& inspection)
{
    inspection.speeds = signedSpeeds(parameters_.speeds);
    Planes cells;
    cells.create(flow_.size(), bankFor(window).maps(EnergyOutput::Cells), memory());
    measure(window, level, bankFor(window), EnergyOutput::Cells, cells);
    for (int map = 0; map < cells.count(); map++)
        inspection.v1.push_back(download(cells, map));
    if (parameters_.showsRawInput)
    {
        EnergyBank raw = bankFor(window);
        raw.roots = 0;
        raw.epsilon = UNNORMALIZED;
        measure(window, level, raw, EnergyOutput::Cells, cells);
        for (int map = 0; map < cells.count(); map++)
            inspection.energy.emplace_back(download(cells, map) * UNNORMALIZED);
    }
    measureContrast(window.at(0, level));
    inspection.v2 = download(contrast_, V2_CONFIDENCE);
    inspection.mt = mtResponses();
}

std::vector<Mat> CortexModel::mtResponses()
{
    const int speeds = int(parameters_.speeds.size());
    std::vector<Mat> drive(drive_.count()), responses;
    for (int map = 0; map < drive_.count(); map++)
        drive[map] = download(drive_, map);
    for (int direction = 0; direction < parameters_.numDirections; direction++)
        for (int speed = -speeds; speed <= speeds; speed++)
        {
            const int sign = int(speed > 0) - int(speed < 0), map = 2 * std::max(std::abs(speed) - 1, 0);
            const Point2f weights =
                unitVector(direction, parameters_.numDirections) * parameters_.responseGain * sign;
            Mat response;
            exp(drive[map] * weights.x + drive[map + 1] * weights.y, response);
            responses.push_back(response);
        }
    return responses;
}

std::vector<Mat> CortexModel::finestResponses(const Window& window, const Mat& flow, Mat& reliable)
{
    backend_->load(flow, sized(flow_, flow.size(), 2));
    measureContrast(window.at(0, 0));
    pool(window, 0);
    reliable = download(reliable_, 0) > 0;
    return mtResponses();
}

} // namespace bioflow
} // namespace cv
