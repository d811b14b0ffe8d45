// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "neural.hpp"

namespace cv {
namespace bioflow {

namespace {

//! Units evaluated together; all 400 at once would take 1600 bytes per pixel.
const int UNIT_BLOCK = 40;

//! Each cell relative to the mean of all. Normalising each speed by itself would hide which speed leads, and
//! with it the cue to which scale is in range.
void normalizeAcrossCells(const Planes& cells)
{
    const float semiSaturation = 0.1f / UNNORMALIZED;
    parallel_for_(Range(0, cells.height()), [&](const Range& rows) {
        std::vector<float> means(cells.width());
        for (int y = rows.start; y < rows.end; y++)
        {
            std::fill(means.begin(), means.end(), 0.f);
            for (int cell = 0; cell < cells.count(); cell++)
                std::transform(means.begin(), means.end(), cells.row(y, cell), means.begin(),
                               [&](float sum, float value) { return sum + value / float(cells.count()); });
            for (int cell = 0; cell < cells.count(); cell++)
                std::transform(
                    means.begin(), means.end(), cells.row(y, cell), cells.row(y, cell),
                    [&](float mean, float value) { return (value - mean) / (mean + semiSaturation); });
        }
    });
}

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

NeuralModel::NeuralModel(const Parameters& parameters)
    : CortexModel(parameters, createCpuBackend()), inputs_(parameters.numScales)
{
    if (parameters.useInitialFlow)
        CV_Error(Error::StsBadArg,
                 "useInitialFlow is set, but DECODER_NEURAL does not warp and cannot use it");
}

void NeuralModel::measureInputs(const Window& window, int level)
{
    const Size size = window.at(0, level).luminance.size();
    const int cells = networkInputs(parameters_) / parameters_.numScales;
    backend_->clear(sized(flow_, size, 2));
    EnergyBank bank = bankFor(window);
    bank.epsilon = UNNORMALIZED;
    measure(window, level, bank, EnergyOutput::Cells, sized(cells_, size, cells));
    inputs_[level].create(size, cells, Memory::Host);
    backend_->blur(cells_, Taps::gaussian(std::max(3. - level, 1.)), inputs_[level]);
    normalizeAcrossCells(inputs_[level]);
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
    Backend& cpu = *backend_;
    const int cells = inputs_[0].count(), coarsest = parameters_.numScales - 1;
    backend_->clear(flow_);
    for (int first = 0; first < NETWORK_UNITS; first += UNIT_BLOCK)
    {
        const Range units(first, first + UNIT_BLOCK);
        sized(hidden_[coarsest % 2], inputs_[coarsest].size(), UNIT_BLOCK);
        for (int unit = 0; unit < UNIT_BLOCK; unit++)
            hidden_[coarsest % 2].mat(unit) = weights.bias.at<float>(first + unit);
        for (int level = coarsest; level >= 0; level--)
        {
            if (level < coarsest)
                resize(hidden_[(level + 1) % 2],
                       sized(hidden_[level % 2], inputs_[level].size(), UNIT_BLOCK));
            cpu.denseProduct(weights.hidden(units, Range(level * cells, (level + 1) * cells)), inputs_[level],
                             hidden_[level % 2]);
        }
        cpu.denseSigmoid(hidden_[0]);
        cpu.denseProduct(weights.output.colRange(units), hidden_[0], flow_);
    }
}

Mat NeuralModel::inputsAt(const Window& window, const std::vector<Point>& pixels)
{
    Mat1f rows(int(pixels.size()), networkInputs(parameters_));
    for (int level = 0, column = 0; level < parameters_.numScales; level++)
    {
        measureInputs(window, level);
        const Planes& cells = inputs_[level];
        Mat2f positions(rows.rows, 1);
        for (int i = 0; i < rows.rows; i++)
            positions(i) =
                Vec2f((float(pixels[i].x) + 0.5f) * float(cells.width()) / float(frameSize().width) - 0.5f,
                      (float(pixels[i].y) + 0.5f) * float(cells.height()) / float(frameSize().height) - 0.5f);
        for (int cell = 0; cell < cells.count(); cell++, column++)
            for (int first = 0; first < rows.rows; first += SHRT_MAX - 1)
            {
                // remap() takes no more positions than this at once.
                const Range part(first, std::min(first + SHRT_MAX - 1, rows.rows));
                remap(cells.mat(cell), rows.rowRange(part).col(column), positions.rowRange(part), noArray(),
                      INTER_LINEAR, BORDER_REPLICATE);
            }
    }
    return rows;
}

} // namespace bioflow
} // namespace cv
