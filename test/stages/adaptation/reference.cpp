// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

FrameStatistics statisticsOf(const Planes& raw)
{
    FrameStatistics statistics{FLT_MAX, -FLT_MAX, 0, 0, 0, 0};
    double sum = 0, roughness = 0, deviation = 0;
    for (float value : Mat1f(raw.mat()))
        if (isPresent(value))
        {
            statistics.low = std::min(statistics.low, value);
            statistics.high = std::max(statistics.high, value);
        }
    std::vector<double> levels;
    for (int y = 0; y < raw.height(); y += statisticsRowStep(raw.height()))
        for (int x = 0; x < raw.width(); x++)
        {
            const double left = at(raw, x - 1, y), centre = at(raw, x, y), right = at(raw, x + 1, y);
            if (!isPresent(left) || !isPresent(centre) || !isPresent(right))
                continue;
            levels.push_back((centre - statistics.low) * levelsPerUnit(statistics));
            sum += cvRound(levels.back());
            roughness += cvRound(std::abs(left + right - 2 * centre) * levelsPerUnit(statistics));
        }
    for (double level : levels)
        deviation += cvRound(std::abs(level - sum / double(levels.size())));
    return {statistics.low, statistics.high,  float(levels.size()),
            float(sum),     float(deviation), float(roughness)};
}

double presentPixel(const Planes& raw, int x, int y, double fallback)
{
    const int radius = isPresent(at(raw, x, y)) ? 0 : 1;
    double sum = 0, count = 0;
    for (int dy = -radius; dy <= radius; dy++)
        for (int dx = -radius; dx <= radius; dx++)
            if (isPresent(at(raw, x + dx, y + dy)))
            {
                sum += at(raw, x + dx, y + dy);
                count++;
            }
    return count > 0 ? sum / count : fallback;
}

} // namespace

void adaptationGlobal(const Planes& grey, bool integerPixels, const Planes& luminance)
{
    const Adaptation adaptation = adapt(statisticsOf(grey), integerPixels);
    define(luminance, [&](int x, int y, int) {
        return (presentPixel(grey, x, y, adaptation.mean) - adaptation.mean) * adaptation.gain;
    });
}

void adaptationRobust(const Planes& grey, const RobustAdaptation& settings, const Planes& luminance,
                      const Planes& exposure)
{
    std::vector<double> levels, values;
    for (int x = 0; x < grey.width(); x++)
        for (int y = 0, measured = -1; y < grey.height(); y++)
        {
            const double value = at(grey, x, y),
                         contrast = std::abs(at(grey, x + settings.distance, y) - value) +
                                    std::abs(at(grey, x, y + settings.distance) - value);
            if (y / settings.rows > measured && contrast > 1 / LARGEST_PIXEL && isPresent(contrast) &&
                isPresent(value))
            {
                measured = y / settings.rows;
                levels.push_back(std::log(contrast));
                values.push_back(value);
            }
        }
    exposure.row(0)[EXPOSURE_GAIN] = 0;
    if (levels.empty())
        return clear(luminance);
    const double centre = mean(levels)[0];
    double black = DBL_MAX;
    for (size_t i = 0; i < levels.size(); i++)
    {
        if (levels[i] < centre + ORDINARY_CONTRAST)
            black = std::min(black, values[i]);
        levels[i] = clamped(levels[i], centre - ORDINARY_CONTRAST, centre + ORDINARY_CONTRAST);
    }
    const double gain = settings.contrast / std::exp(mean(levels)[0]);
    exposure.row(0)[EXPOSURE_GAIN] = float(gain);
    define(luminance, [&](int x, int y, int) {
        const double linear = (presentPixel(grey, x, y, black) - black) * gain / LINEAR_LIGHT;
        return LINEAR_LIGHT *
               (std::abs(linear) > 1 ? std::copysign(1 + std::log(std::abs(linear)), linear) : linear);
    });
}

} // namespace reference
} // namespace opencv_test
