// SPDX-License-Identifier: Apache-2.0

#include "reference.hpp"

#include <opencv2/imgproc.hpp>

namespace opencv_test {
namespace reference {

namespace {

double limitedPixel(const Planes& pixels, int x, int y)
{
    std::vector<double> around;
    for (int i : {0, 1, 2, 3, 5, 6, 7, 8})
        around.push_back(at(pixels, x + i % 3 - 1, y + i / 3 - 1));
    const double value = at(pixels, x, y);
    if (!(norm(around, NORM_L1) + std::abs(value) <= LARGEST_PIXEL))
        return value;
    std::sort(around.begin(), around.end());
    const double allowed = SPECK_RANGES * (around.back() - around.front());
    return allowed > 0 ? clamped(value, around.front() - allowed, around.back() + allowed) : value;
}

double keys(double distance)
{
    const double a = CUBIC_SLOPE, d = std::abs(distance);
    return d < 1 ? (a + 2) * d * d * d - (a + 3) * d * d + 1 : a * (d * d * d - 5 * d * d + 8 * d - 4);
}

} // namespace

void PlainBackend::grey(InputArray frame, const Retina& settings, const Planes& target)
{
    Mat grey;
    frame.getMat().convertTo(grey, CV_32F);
    if (grey.channels() > 1)
        cvtColor(grey, grey, COLOR_BGR2GRAY);
    const Planes pixels = hostMaps(grey.size(), 1), limited = hostMaps(grey.size(), 1);
    subtract(grey, settings.limitsSpecks && frame.depth() == CV_16U ? *frame.getMat().ptr<ushort>() : 0,
             pixels.mat());
    define(limited, [&](int x, int y, int) {
        return settings.limitsSpecks ? limitedPixel(pixels, x, y) : at(pixels, x, y);
    });
    const int reduction = settings.reduction;
    define(target, [&](int x, int y, int) {
        const auto tent = [&](int pixel, int centre) {
            return 1 - std::abs((pixel + 0.5) / reduction - centre - 0.5);
        };
        double sum = 0;
        for (int row = (y - 1) * reduction; row < (y + 2) * reduction; row++)
            for (int column = (x - 1) * reduction; column < (x + 2) * reduction; column++)
                if (tent(row, y) > 0 && tent(column, x) > 0)
                    sum += tent(row, y) * tent(column, x) * at(limited, column, row);
        return sum / squared(reduction);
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
    const Planes maps = hostMaps(image.size(), source.count());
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

void PlainBackend::shrink(const Planes& source, const Taps& taps, const Planes& target)
{
    const Planes blurred = hostMaps(source.size(), 1);
    blur(source, taps, blurred);
    resample(blurred, Resampling::between(source.size(), target.size()), target);
}

void PlainBackend::warp(const Planes& source, const Planes& flow, const Planes& target)
{
    define(target, [&](int x, int y, int) {
        const Vec2d position = moved(flow, x, y);
        const double px = clamped(position[0], 0, source.width() - 1),
                     py = clamped(position[1], 0, source.height() - 1);
        double sum = 0;
        for (int row = int(py) - 1; row <= int(py) + 2; row++)
            for (int column = int(px) - 1; column <= int(px) + 2; column++)
                sum += at(source, column, row) * keys(px - column) * keys(py - row);
        return sum;
    });
}

void PlainBackend::scale(const Planes& factor, const Resampling& resampling, const Planes& maps)
{
    const Planes gain = hostMaps(maps.size(), 1);
    resample(factor, resampling, gain);
    define(maps, [&](int x, int y, int plane) { return at(maps, x, y, plane) * at(gain, x, y); });
}

} // namespace reference
} // namespace opencv_test
