// SPDX-License-Identifier: Apache-2.0

// Competition and the medians.

#include "reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

double matchingCost(const Planes& reference, const Planes& next, const Competition& s, const Planes& flow,
                    int x, int y)
{
    double sum = 0;
    for (int row = std::max(y - 2, 0); row <= std::min(y + 2, next.height() - 1); row++)
        for (int column = std::max(x - 2, 0); column <= std::min(x + 2, next.width() - 1); column++)
        {
            const Vec2d p = moved(flow, column, row);
            sum += isInside(next.size(), p)
                       ? std::min<double>(std::abs(bilinear(next, p) - at(reference, column, row)), s.ceiling)
                       : s.outsideCost;
        }
    return sum / 25;
}

double middleOfFive(const std::function<double(int)>& sample)
{
    double values[5] = {sample(-2), sample(-1), sample(0), sample(1), sample(2)};
    std::sort(values, values + 5);
    return values[2];
}

//! Samples are (value, weight). Finds the true median, then averages the bin of the range that holds it.
double binnedMedian(std::vector<std::pair<double, double>> samples)
{
    std::sort(samples.begin(), samples.end());
    double remaining = 0;
    for (const auto& sample : samples)
        remaining += sample.second / 2;
    size_t middle = 0;
    while ((remaining -= samples[middle].second) > 0)
        middle++;
    const double least = samples.front().first,
                 width = (samples.back().first - least) / (1 << MEDIAN_BISECTIONS);
    const auto binOf = [&](double value) {
        return width > 0 ? std::max(std::ceil((value - least) / width), 1.) : 1;
    };
    double sum = 0, weight = 0;
    for (const auto& sample : samples)
        if (binOf(sample.first) == binOf(samples[middle].first))
        {
            sum += sample.first * sample.second;
            weight += sample.second;
        }
    return sum / weight;
}

} // namespace

void PlainBackend::bandPass(const Planes& luminance, const Planes& surround, float saturation,
                            const Planes& target)
{
    define(target, [&](int x, int y, int) {
        const double contrast = at(luminance, x, y) - at(surround, x, y);
        return contrast / (std::abs(contrast) + saturation);
    });
}

void PlainBackend::compete(const Planes& reference, const Planes& next, const Planes& flow,
                           const Planes& rivals, const Competition& settings, const Planes& target)
{
    define(target, [&](int x, int y, int plane) {
        const auto cost = [&](const Planes& field) {
            return matchingCost(reference, next, settings, field, x, y);
        };
        const bool wins = sumOfAbs(vectorAt(rivals, x, y) - vectorAt(flow, x, y)) > settings.minJump &&
                          cost(rivals) < settings.ratio * cost(flow) - settings.margin;
        return at(wins ? rivals : flow, x, y, plane);
    });
}

void PlainBackend::median(const Planes& source, const Planes& target)
{
    define(target, [&](int x, int y, int plane) {
        return middleOfFive(
            [&](int dx) { return middleOfFive([&](int dy) { return at(source, x + dx, y + dy, plane); }); });
    });
}

void PlainBackend::weightedMedian(const Planes& flow, const Planes& luminance, const Planes& reliability,
                                  const WeightedMedian& settings, const Planes& target)
{
    const int radius = settings.radius, reach = radius * settings.spacing;
    define(target, [&](int x, int y, int plane) {
        double bend = 0;
        for (const Point& d : {Point(reach, 0), Point(0, reach), Point(reach, reach), Point(reach, -reach)})
            bend = std::max(bend, sumOfAbs(vectorAt(flow, x + d.x, y + d.y) +
                                           vectorAt(flow, x - d.x, y - d.y) - 2 * vectorAt(flow, x, y)));
        if (bend <= settings.minJump)
            return at(flow, x, y, plane);
        std::vector<std::pair<double, double>> samples;
        for (int j = -radius; j <= radius; j++)
            for (int i = -radius + (j + radius) % 2; i <= radius; i += 2)
            {
                const int column = x + i * settings.spacing, row = y + j * settings.spacing;
                const double contrast =
                    (at(luminance, column, row) - at(luminance, x, y)) / settings.edgeContrast;
                samples.emplace_back(at(flow, column, row, plane),
                                     at(reliability, column, row) / (1 + squared(contrast)));
            }
        return binnedMedian(samples);
    });
}

} // namespace reference
} // namespace opencv_test
