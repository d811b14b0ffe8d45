// SPDX-License-Identifier: Apache-2.0

#include "reference.hpp"
#include "../../src/adaptation.hpp"

#include <opencv2/imgproc.hpp>

namespace opencv_test {
namespace reference {

namespace {

bool isPresent(double value)
{
    return std::abs(value) <= LARGEST_PIXEL;
}

FrameStatistics statisticsOf(const Planes& raw)
{
    FrameStatistics statistics;
    for (float value : Mat1f(raw.mat()))
        if (isPresent(value))
        {
            statistics.low = std::min(statistics.low, value);
            statistics.high = std::max(statistics.high, value);
        }
    std::vector<double> levels;
    for (int y = 0; y < raw.height(); y += FrameStatistics::rowStep(raw.height()))
        for (int x = 0; x < raw.width(); x++)
        {
            const double left = at(raw, x - 1, y), centre = at(raw, x, y), right = at(raw, x + 1, y);
            if (!isPresent(left) || !isPresent(centre) || !isPresent(right))
                continue;
            levels.push_back((centre - statistics.low) * statistics.levelsPerUnit());
            statistics.count++;
            statistics.sum += cvRound(levels.back());
            statistics.roughness += cvRound(std::abs(left + right - 2 * centre) * statistics.levelsPerUnit());
        }
    for (double level : levels)
        statistics.deviation += cvRound(std::abs(level - statistics.meanLevel()));
    return statistics;
}

double keys(double distance)
{
    const double a = CUBIC_SLOPE, d = std::abs(distance);
    return d < 1 ? (a + 2) * d * d * d - (a + 3) * d * d + 1 : a * (d * d * d - 5 * d * d + 8 * d - 4);
}

} // namespace

void PlainBackend::ingest(InputArray frame, int reduction, const Planes& luminance)
{
    Mat grey;
    frame.getMat().convertTo(grey, CV_32F);
    if (grey.channels() > 1)
        cvtColor(grey, grey, COLOR_BGR2GRAY);
    Planes raw;
    raw.create(luminance.size(), 1, Memory::Host);
    define(raw, [&](int x, int y, int) {
        double sum = 0;
        for (int i = 0; i < reduction * reduction; i++)
            sum += grey.at<float>(std::min(y * reduction + i / reduction, grey.rows - 1),
                                  std::min(x * reduction + i % reduction, grey.cols - 1));
        return sum / squared(reduction);
    });
    const Adaptation adaptation = adapt(statisticsOf(raw), reduction, frame.depth() != CV_32F);
    define(luminance, [&](int x, int y, int) {
        const int radius = isPresent(at(raw, x, y)) ? 0 : 1;
        double sum = 0, count = 0;
        for (int dy = -radius; dy <= radius; dy++)
            for (int dx = -radius; dx <= radius; dx++)
                if (isPresent(at(raw, x + dx, y + dy)))
                {
                    sum += at(raw, x + dx, y + dy) - adaptation.mean;
                    count++;
                }
        return sum / std::max(count, 1.) * adaptation.gain;
    });
}

void PlainBackend::load(InputArray image, const Planes& target)
{
    const Mat values = image.getMat();
    define(target, [&](int x, int y, int plane) {
        const float value = values.ptr<float>(y, x)[plane];
        return std::abs(value) <= LARGEST_FLOW ? value : 0;
    });
}

void PlainBackend::emit(const Planes& source, const Resampling& resampling, OutputArray image)
{
    Planes maps;
    maps.create(image.size(), source.count(), Memory::Host);
    resample(source, resampling, maps);
    for (int plane = 0; plane < maps.count(); plane++)
        insertChannel(maps.mat(plane), image.getMat(), plane);
}

void PlainBackend::clear(const Planes& target)
{
    define(target, [](int, int, int) { return 0; });
}

void PlainBackend::blur(const Planes& source, const Taps& taps, const Planes& target)
{
    define(target, [&](int x, int y, int plane) {
        double sum = 0;
        for (int dy = -taps.radius; dy <= taps.radius; dy++)
            for (int dx = -taps.radius; dx <= taps.radius; dx++)
                sum +=
                    at(source, x + dx, y + dy, plane) * taps.weight[std::abs(dx)] * taps.weight[std::abs(dy)];
        return sum;
    });
}

void PlainBackend::resample(const Planes& source, const Resampling& resampling, const Planes& target)
{
    define(target, [&](int x, int y, int plane) {
        const Vec2d position((x + 0.5) * resampling.step.x - 0.5, (y + 0.5) * resampling.step.y - 0.5);
        return bilinear(source, position, plane) * (plane % 2 ? resampling.gain.y : resampling.gain.x);
    });
}

void PlainBackend::warp(const Planes& source, const Planes& flow, float time, const Planes& target)
{
    define(target, [&](int x, int y, int) {
        const Vec2d position = moved(flow, x, y, time);
        const double px = clamped(position[0], 0, source.width() - 1),
                     py = clamped(position[1], 0, source.height() - 1);
        double sum = 0;
        for (int row = int(py) - 1; row <= int(py) + 2; row++)
            for (int column = int(px) - 1; column <= int(px) + 2; column++)
                sum += at(source, column, row) * keys(px - column) * keys(py - row);
        return sum;
    });
}

} // namespace reference
} // namespace opencv_test
