// SPDX-License-Identifier: Apache-2.0

// Area V2 and the pooling that it modulates.

#include "../gabor/reference.hpp"

namespace opencv_test {
namespace reference {

void v2(const Planes& responses, float threshold, const Planes& amplitudes, const Planes& maps)
{
    define(amplitudes,
           [&](int x, int y, int theta) { return amplitudeAt(responses, amplitudes.count(), x, y, theta); });
    Mat1d average(maps.size(), 0.), squares(maps.size(), 0.);
    for (int theta = 0; theta < amplitudes.count(); theta++)
    {
        const Mat1d amplitude = amplitudes.mat(theta);
        average += amplitude / amplitudes.count();
        squares += amplitude.mul(amplitude);
    }
    const Mat1d variance = squares / amplitudes.count() - average.mul(average);
    const double mostVariance = norm(variance, NORM_INF, average > threshold),
                 mostSquares = norm(squares, NORM_INF);
    define(maps, [&](int x, int y, int map) {
        if (map == V2_STRUCTURE)
            return squares(y, x) / mostSquares;
        return average(y, x) > threshold ? 1 - variance(y, x) / mostVariance : 0;
    });
}

void v2Pooling(const Planes& opponent, const Planes& amplitudes, const Planes& structure,
               const EnergyBank& bank, const AdaptivePooling& s, const Planes& drive)
{
    define(drive, [&](int x, int y, int map) {
        const double variance = std::max(squared(s.maxSigma * std::exp(-s.eta * at(structure, x, y))), 0.05);
        double result = 0;
        for (int theta = 0; theta < bank.orientations; theta++)
        {
            const Vec2d gradient = slopeAt(amplitudes, x, y, theta);
            double sum = 0, total = 0;
            for (int dy = -s.radius; dy <= s.radius; dy++)
                for (int dx = -s.radius; dx <= s.radius; dx++)
                {
                    double weight = std::exp(-(dx * dx + dy * dy) / (2 * variance));
                    if (norm(gradient) > s.gradientThreshold)
                        weight /=
                            1 + std::exp(-s.slope *
                                         (-gradient.dot(Vec2d(dx, dy)) / (norm(gradient) + 1e-6) - s.shift));
                    sum += weight * at(opponent, x + dx, y + dy, theta * bank.speeds + map / 2);
                    total += weight;
                }
            result += sum / total * (map % 2 ? bank.sinTheta[theta] : bank.cosTheta[theta]);
        }
        return result;
    });
}

} // namespace reference
} // namespace opencv_test
