// SPDX-License-Identifier: Apache-2.0

// The bytes that the doubt and the competition compare.

#include "../competition/reference.hpp"

namespace opencv_test {
namespace reference {

void coloursExposure(const Planes& reference, const Planes& next, const Planes& flow, const Planes& votes,
                     const Planes& referenceExposure, const Planes& nextExposure)
{
    const auto light = [](const Planes& luminance, const Vec2d& place) {
        return clamped(at(luminance, cvRound(place[0]), cvRound(place[1])), 0, BRIGHTEST_EXPOSURE);
    };
    Mat1d all, before, after;
    std::vector<Vec4d> matches; // weighted: 1, the change of contrast, and the light in both frames
    forPixels(Size(EXPOSURE_SAMPLES, EXPOSURE_SAMPLES), [&](int i, int j) {
        const int x = int((i + 0.5) * flow.width() / EXPOSURE_SAMPLES),
                  y = int((j + 0.5) * flow.height() / EXPOSURE_SAMPLES);
        const Vec2d place = moved(flow, x, y);
        all.push_back(light(reference, Vec2d(x, y)));
        const Vec2d vote = vectorAt(votes, int((i + 0.5) * votes.width() / EXPOSURE_SAMPLES),
                                    int((j + 0.5) * votes.height() / EXPOSURE_SAMPLES), VOTE_WEIGHT);
        matches.emplace_back(vote[0], vote[1], vote[0] * light(reference, Vec2d(x, y)),
                             vote[0] * light(next, place));
        if (place[0] < 0 || place[1] < 0 || place[0] > flow.width() - 1 || place[1] > flow.height() - 1)
            return;
        before.push_back(light(reference, Vec2d(x, y)));
        after.push_back(light(next, place));
    });
    const double centre = mean(all)[0],
                 deviation = std::max<double>(mean(abs(all - centre))[0], LEAST_DEVIATION);
    const Scalar sums = sum(matches),
                 matched = (sums + Scalar(1, 0, centre, centre) * double(UNCHANGED_EXPOSURE_WEIGHT)) *
                           (1 / (sums[0] + UNCHANGED_EXPOSURE_WEIGHT));
    const double matchedGain =
        clamped((2 + matched[1]) / (2 - matched[1]), 1 / LARGEST_EXPOSURE_CHANGE, LARGEST_EXPOSURE_CHANGE);
    double gain = matchedGain, offset = matched[3] - centre - gain * (matched[2] - centre);
    for (int round = 0; round < EXPOSURE_ROUNDS && !before.empty(); round++)
    {
        const Mat1d a = before - centre, b = after - centre - offset,
                    residuals = (b - gain * a) * ((1 << round) / deviation);
        Mat1d weights;
        pow(residuals.mul(residuals) + 1, -2, weights);
        weights /= sum(weights)[0] + 1e-3;
        const auto spread = [&](const Mat1d& values, double contrast) {
            return std::sqrt(weights.dot(values.mul(values)) - squared(weights.dot(values)) +
                             squared(LEAST_DEVIATION * contrast));
        };
        gain = clamped(spread(b, matchedGain) / spread(a, 1), 1 / LARGEST_EXPOSURE_CHANGE,
                       LARGEST_EXPOSURE_CHANGE);
        offset += weights.dot(b) - gain * weights.dot(a);
    }
    referenceExposure.row(0)[EXPOSURE_MEAN] = float(centre);
    referenceExposure.row(0)[EXPOSURE_DEVIATION] = float(deviation);
    referenceExposure.row(0)[EXPOSURE_CONTRAST] = 1;
    nextExposure.row(0)[EXPOSURE_MEAN] = float(centre + offset);
    nextExposure.row(0)[EXPOSURE_DEVIATION] = float(deviation * gain);
    nextExposure.row(0)[EXPOSURE_CONTRAST] = float(gain);
}

void colours(const Planes& luminance, const Planes& chroma, const Planes& exposure, const Taps& surround,
             const Planes& target)
{
    const Planes blurred = hostMaps(target.size(), 1);
    blur(luminance, surround, blurred);
    forPixels(target.size(), [&](int x, int y) {
        const double unit = at(exposure, EXPOSURE_DEVIATION, 0) * COLOUR_DEVIATIONS,
                     light = at(luminance, x, y), z = (light - at(exposure, EXPOSURE_MEAN, 0)) / unit,
                     contrast = (light - at(blurred, x, y)) / at(exposure, EXPOSURE_CONTRAST, 0);
        const Vec2d hue =
            chroma.empty() ? Vec2d() : vectorAt(chroma, x, y) * (at(exposure, EXPOSURE_GAIN, 0) / unit);
        Vec4d values = Vec4d(z, hue[0], hue[1], 0) / std::hypot(1, z);
        values[COLOUR_BAND] = contrast / (std::abs(contrast) + BAND_SATURATION);
        for (double& value : values.val)
            value = 128 + 127 * clamped(value, -1, 1);
        putPacked(target, x, y, 0, Vec4b(values));
    });
    if (target.count() == 1)
        return;
    // The mean of two bytes is rounded up.
    const auto between = [&](int from, int dx, int dy, int phase) {
        forPixels(target.size(), [&](int x, int y) {
            putPacked(target, x, y, phase,
                      Vec4b(Vec4d(colourAt(target, x, y, from) + colourAt(target, x + dx, y + dy, from)) / 2 +
                            Vec4d::all(0.25)));
        });
    };
    between(0, 1, 0, 1);
    between(0, 0, 1, 2);
    between(1, 0, 1, 3);
}

} // namespace reference
} // namespace opencv_test
