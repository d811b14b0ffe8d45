// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "neural.hpp"

namespace cv {
namespace bioflow {

namespace {

//! Units evaluated together; all 400 at once would take 1600 bytes a pixel.
const int UNIT_BLOCK = 40;

//! The longest window that has weights and lies within the given one.
Window trainedWindow(const Window& window, const DecoderWeights& weights)
{
    Window part = window;
    for (int length = window.count; length >= 2; length--)
        if (weights.windows.count(length) && window.centred(length, part))
            break;
    return part;
}

} // namespace

NeuralModel::NeuralModel(const Parameters& parameters) : CortexModel(parameters, createCpuBackend(), 1), inputs_(parameters.numScales)
{
    if (parameters.useInitialFlow)
        CV_Error(Error::StsBadArg, "useInitialFlow is set, but DECODER_NEURAL does not warp and cannot use it");
}

void NeuralModel::measureInputs(const Window& window, int level)
{
    const Size size = window.at(0, level).luminance.size();
    const int cells = networkInputs(parameters_) / parameters_.numScales;
    backend_->clear(sized(flow_, size, 2));
    measure(window, level, EnergyOutput::Cells, sized(cells_, size, cells));
    inputs_[level].create(size, cells, Memory::Host);
    backend_->blur(cells_, Taps::gaussian(2.), inputs_[level]);
}

void NeuralModel::refine(const Window& whole, int level)
{
    const std::shared_ptr<const DecoderWeights> weights = weightsFor(parameters_);
    const Window window = trainedWindow(whole, *weights);
    measureInputs(window, level);
    if (inspecting(level))
    {
        measureContrast(window.at(0, level));
        pool(window, level);
        inspect(window, level, *inspecting(level));
    }
    if (level > 0)
        return;
    regress(weights->forFrames(window.count));

    const Planes& luminance = window.at(0, 0).luminance;
    filterTrilaterally(flow_, luminance, 0, 2 * parameters_.speeds.back());
    if (parameters_.useLateralDiffusion)
    {
        measureContrast(window.at(0, 0));
        diffuseFlow(luminance);
    }
}

// The first layer is linear, so each scale is weighted at its own resolution and the sums are interpolated.
void NeuralModel::regress(const LayerWeights& weights)
{
    auto& cpu = static_cast<CpuBackend&>(*backend_);
    const InputScale scale(parameters_.numOrientations);
    const int cells = inputs_[0].count(), coarsest = parameters_.numScales - 1;
    backend_->clear(flow_);
    for (int first = 0; first < NETWORK_UNITS; first += UNIT_BLOCK)
    {
        const Range units(first, first + UNIT_BLOCK);
        const Mat scaled = weights.hidden.rowRange(units) * scale.gain;
        sized(hidden_[coarsest % 2], inputs_[coarsest].size(), UNIT_BLOCK);
        for (int unit = 0; unit < UNIT_BLOCK; unit++)
        {
            const double bias = weights.bias.at<float>(first + unit) + scale.offset * sum(weights.hidden.row(first + unit))[0];
            hidden_[coarsest % 2].mat(unit) = bias;
        }
        for (int level = coarsest; level >= 0; level--)
        {
            if (level < coarsest)
                resize(hidden_[(level + 1) % 2], sized(hidden_[level % 2], inputs_[level].size(), UNIT_BLOCK));
            cpu.addProduct(scaled.colRange(level * cells, (level + 1) * cells), inputs_[level], hidden_[level % 2]);
        }
        cpu.sigmoid(hidden_[0]);
        cpu.addProduct(weights.output.colRange(units), hidden_[0], flow_);
    }
}

Mat NeuralModel::inputsAt(const Window& window, const std::vector<Point>& pixels)
{
    const InputScale scale(parameters_.numOrientations);
    Mat1f rows(int(pixels.size()), networkInputs(parameters_));
    for (int level = 0, column = 0; level < parameters_.numScales; level++)
    {
        measureInputs(window, level);
        for (int cell = 0; cell < inputs_[level].count(); cell++, column++)
        {
            Planes map = inputs_[level].slice(cell);
            for (int finer = level - 1; finer >= 0; finer--)
            {
                resize(map, sized(hidden_[finer % 2], inputs_[finer].size(), 1));
                map = hidden_[finer % 2];
            }
            for (int i = 0; i < rows.rows; i++)
                rows(i, column) = map.row(pixels[i].y)[pixels[i].x] * scale.gain + scale.offset;
        }
    }
    return rows;
}

} // namespace bioflow
} // namespace cv
