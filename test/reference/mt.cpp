// SPDX-License-Identifier: Apache-2.0

// MT's lateral connections and the decoders.

#include "reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

double similarity(double difference, double width)
{
    return std::exp(-squared(difference / width));
}

//! The mean of a map around (x, y) under weight(dx, dy); the map's own value where all weights are zero.
double weightedMean(const Planes& maps, int plane, int x, int y, int radius, int spacing,
                    const std::function<double(int, int)>& weight)
{
    double sum = 0, total = 0;
    for (int dy = -radius * spacing; dy <= radius * spacing; dy += spacing)
        for (int dx = -radius * spacing; dx <= radius * spacing; dx += spacing)
        {
            const double w = weight(dx, dy);
            sum += w * at(maps, x + dx, y + dy, plane);
            total += w;
        }
    return total > 0 ? sum / total : at(maps, x, y, plane);
}

Vec2d readPopulation(const Planes& drive, const Readout& readout, int x, int y)
{
    Vec2d linear;
    // The normal equations of the fit, which starts with the cells for zero speed.
    Matx33d left = Matx33d::diag(Vec3d(0, 0, readout.directions));
    Vec3d right;
    for (int cell = 0; cell < readout.directions * readout.speeds * 2; cell++)
    {
        const int d = cell / 2 / readout.speeds, speed = cell / 2 % readout.speeds;
        const double input = (cell % 2 ? -1 : 1) *
                             vectorAt(drive, x, y, 2 * speed).dot(Vec2d(readout.cosD[d], readout.sinD[d]));
        const Vec2d c = Vec2f(&readout.weights[size_t(2) * cell]);
        const Vec3d row(c[0], c[1], 1);
        linear += c * (std::exp(input) - 1);
        left += row * row.t() * std::exp(2 * input);
        right += row * std::exp(2 * input) * (readout.fitVariance * input + c.dot(c) / 2);
    }
    const Vec3d fit = left.solve(right, DECOMP_LU);
    return readout.fitVariance > 0 ? Vec2d(fit[0], fit[1]) : linear;
}

} // namespace

void PlainBackend::diffuse(const Planes& source, const Planes& luminance, const Planes& confidence,
                           const Diffusion& s, const Planes& target, const Planes& nextConfidence)
{
    define(target, [&](int x, int y, int plane) {
        return weightedMean(source, plane, x, y, s.radius, s.spacing, [&](int dx, int dy) {
            const double difference = at(source, x + dx, y + dy, plane) - at(source, x, y, plane);
            return atOr(confidence, x + dx, y + dy, 1) * similarity(std::hypot(dx, dy), s.alpha) *
                   similarity(atOr(confidence, x, y, 1) * difference, s.beta) *
                   similarity(at(luminance, x + dx, y + dy) - at(luminance, x, y), s.gamma);
        });
    });
    if (!confidence.empty())
        define(nextConfidence, [&](int x, int y, int) {
            double peak = 0;
            for (int i = 0; i < 9; i++)
                peak = std::max(peak, at(confidence, x + i % 3 - 1, y + i / 3 - 1));
            return at(confidence, x, y) + s.confidenceRate * (peak - at(confidence, x, y));
        });
}

void PlainBackend::fillIn(const Planes& flow, const Planes& reliable, const Planes& luminance,
                          const FillingIn& s, const Planes& target)
{
    define(target, [&](int x, int y, int plane) {
        return weightedMean(flow, plane, x, y, at(reliable, x, y) > 0 ? 0 : s.radius, 1, [&](int dx, int dy) {
            return at(reliable, x + dx, y + dy) * similarity(std::hypot(dx, dy), s.alpha) *
                   similarity(at(luminance, x + dx, y + dy) - at(luminance, x, y), s.gamma);
        });
    });
}

void PlainBackend::decode(const Planes& drive, const Planes& reliable, const Readout& readout,
                          const Planes& flow)
{
    define(flow, [&](int x, int y, int plane) {
        return at(flow, x, y, plane) +
               at(reliable, x, y) *
                   clamped(readPopulation(drive, readout, x, y)[plane], -LARGEST_STEP, LARGEST_STEP);
    });
}

void PlainBackend::addProduct(const Mat& weights, const Planes& source, const Planes& target)
{
    define(target, [&](int x, int y, int unit) {
        double sum = at(target, x, y, unit);
        for (int i = 0; i < weights.cols; i++)
            sum += weights.at<float>(unit, i) * at(source, x, y, i);
        return sum;
    });
}

void PlainBackend::sigmoid(const Planes& maps)
{
    define(maps, [&](int x, int y, int plane) { return 1 / (1 + std::exp(-at(maps, x, y, plane))); });
}

} // namespace reference
} // namespace opencv_test
