// SPDX-License-Identifier: Apache-2.0

// The median of the flow, weighted by similar luminance and by reliability.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

double sampleWeight(const WeightedMedianInput& in, const WeightedMedian& s, Point centre, Point sample)
{
    const Planes &flow = in.flow, &luminance = in.luminance;
    const int x = int(clamped(sample.x, 0, flow.width() - 1)),
              y = int(clamped(sample.y, 0, flow.height() - 1));
    const double residual = isMoving(in.still, x, y) ? at(in.residual, x, y - y % in.residualRowStep) : 0,
                 compression = std::min(slopeAt(flow, x, y, 0)[0] + slopeAt(flow, x, y, 1)[1], 0.),
                 reliability = 1 / std::min<double>((1 + residual / squared(s.residual)) *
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

void filterAll(const WeightedMedianInput& in, const WeightedMedian& settings, const Planes& target)
{
    const Planes& flow = in.flow;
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
        if (bend <= settings.minJumpSteps() || !isMoving(in.still, x, y))
            return at(flow, x, y, plane);
        std::vector<std::pair<int, double>> samples;
        for (int j = -radius; j <= radius; j++)
            for (int i = -radius + (j + radius) % 2; i <= radius; i += 2)
            {
                const Point centre(x, y), offset = Point(i, j) * settings.spacing;
                samples.emplace_back(difference(offset, plane),
                                     sampleWeight(in, settings, centre, centre + offset));
            }
        return at(flow, x, y, plane) + binnedMedian(samples) / double(settings.steps);
    });
}

} // namespace

void weightedMedian(const WeightedMedianInput& in, const WeightedMedian& settings, const Planes& target)
{
    const Planes filtered = hostMaps(target.size(), 2);
    filterAll(in, settings, filtered);
    define(target, [&](int x, int y, int plane) {
        if (y % settings.rowStep == 0)
            return at(filtered, x, y, plane);
        const int above = y - 1, below = y + 1 < target.height() ? y + 1 : above;
        const auto stays = [&](int row) { return vectorAt(filtered, x, row) == vectorAt(in.flow, x, row); };
        const auto likeness = [&](int row) {
            return 1 / (FOLLOWING_CONTRAST + squared(at(in.luminance, x, row) - at(in.luminance, x, y)));
        };
        if (!isMoving(in.still, x, y) || (stays(above) && stays(below)) ||
            std::max(likeness(above), likeness(below)) < 1 / MOST_UNLIKENESS)
            return at(in.flow, x, y, plane);
        return (likeness(above) * at(filtered, x, above, plane) +
                likeness(below) * at(filtered, x, below, plane)) /
               (likeness(above) + likeness(below));
    });
}

} // namespace reference
} // namespace opencv_test
