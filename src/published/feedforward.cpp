// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "feedforward.hpp"
#include "readout.hpp"

namespace cv {
namespace bioflow {

namespace {

//! Normalised opponent energy stays within about +-0.25, which stands for the paper's "energy range".
const float DRIVE_RANGE = 0.5f;

} // namespace

FeedforwardModel::FeedforwardModel(const Parameters& parameters, std::unique_ptr<Backend> backend)
    : CortexModel(parameters, std::move(backend)), readouts_()
{
}

void FeedforwardModel::refine(const Window& window, int level)
{
    const Parameters& p = parameters_;
    Readout& readout = readouts_[window.count];
    if (readout.weights.empty())
        readout = makeReadout(p, window.count);
    const Planes& luminance = window.at(0, level).luminance;
    if (p.useAdaptivePooling || p.useLateralDiffusion)
        measureContrast(window.at(0, level));

    const FillingIn filling{p.fillRadius, p.fillAlpha, p.fillGamma * NOMINAL_RANGE};
    for (int passesLeft = level < p.numFineLevels ? p.finestPasses : p.passes; passesLeft > 0; passesLeft--)
    {
        pool(window, level);
        filterTrilaterally(drive_, luminance, level, DRIVE_RANGE);
        if (passesLeft == 1 && inspecting(level))
            inspect(window, level, *inspecting(level));
        backend_->decoder(drive_, reliable_, readout, flow_);
        replace(flow_, [&](const Planes& target) {
            backend_->fillingIn(flow_, reliable_, luminance, filling, target);
        });
        if (p.useLateralDiffusion)
            diffuseFlow(luminance);
    }
}

} // namespace bioflow
} // namespace cv
