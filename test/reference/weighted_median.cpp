// SPDX-License-Identifier: Apache-2.0

// The median of the flow, weighted by similar luminance and by reliability.

#include "reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

double sampleWeight(const Planes& flow, const Planes& luminance, const Planes& residual,
                    const WeightedMedian& s, Point centre, Point sample)
{
    const int x = int(clamped(sample.x, 0, flow.width() - 1)),
              y = int(clamped(sample.y, 0, flow.height() - 1));
    const double compression = std::min(slopeAt(flow, x, y, 0)[0] + slopeAt(flow, x, y, 1)[1], 0.),
                 reliability = 1 / std::min<double>((1 + at(residual, x, y) / squared(s.residual)) *
                                                        (1 + squared(compression / s.compression)),
                                                    MOST_DISTRUST);
    const auto light = [&](Point p) {
        return cvRound(at(luminance, p.x, p.y) * MEDIAN_CONTRAST_STEPS / s.edgeContrast);
    };
    const double likeness =
        std::floor(std::pow(std::max(255 - std::abs(light(sample) - light(centre)), 0), 4) / 65536) +
        LEAST_LIKENESS;
    return std::floor(likeness * cvRound(s.largestWeight() * reliability) / 65536) + 1;
}

//! Samples are (value, weight). Finds the true median, and gives the middle of the samples in its bin of the
//! range.
int binnedMedian(std::vector<std::pair<int, double>> samples)
{
    std::sort(samples.begin(), samples.end());
    double remaining = 0;
    for (const auto& sample : samples)
        remaining += sample.second / 2;
    size_t first = 0;
    while ((remaining -= samples[first].second) > 0)
        first++;
    int low = samples.front().first, high = samples.back().first;
    for (int step = 0; step < MEDIAN_BISECTIONS; step++)
    {
        const int middle = cvFloor((low + high) / 2.);
        if (samples[first].first > middle)
            low = middle + 1;
        else
            high = middle;
    }
    size_t last = first;
    while (first > 0 && samples[first - 1].first >= low)
        first--;
    while (last + 1 < samples.size() && samples[last + 1].first <= high)
        last++;
    return cvFloor((samples[first].first + samples[last].first) / 2.);
}

} // namespace

void PlainBackend::weightedMedian(const Planes& flow, const Planes& luminance, const Planes& residual,
                                  const WeightedMedian& settings, const Planes& target)
{
    const int radius = settings.radius, reach = radius * settings.spacing;
    define(target, [&](int x, int y, int plane) {
        const auto difference = [&](Point d, int map) {
            return cvRound(at(flow, x + d.x, y + d.y, map) * settings.steps) -
                   cvRound(at(flow, x, y, map) * settings.steps);
        };
        int bend = 0;
        for (const Point& d : {Point(reach, 0), Point(0, reach), Point(reach, reach), Point(reach, -reach)})
            bend = std::max(bend, std::abs(difference(d, 0) + difference(-d, 0)) +
                                      std::abs(difference(d, 1) + difference(-d, 1)));
        if (bend <= settings.minJumpSteps())
            return at(flow, x, y, plane);
        std::vector<std::pair<int, double>> samples;
        for (int j = -radius; j <= radius; j++)
            for (int i = -radius + (j + radius) % 2; i <= radius; i += 2)
            {
                const Point centre(x, y), offset = Point(i, j) * settings.spacing;
                samples.emplace_back(
                    difference(offset, plane),
                    sampleWeight(flow, luminance, residual, settings, centre, centre + offset));
            }
        return at(flow, x, y, plane) + binnedMedian(samples) / double(settings.steps);
    });
}

} // namespace reference
} // namespace opencv_test
