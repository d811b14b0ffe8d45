// SPDX-License-Identifier: Apache-2.0

// V1 and V2 of the published models, with each cell computed as its paper writes it.

#include "reference.hpp"

#include <complex>

namespace opencv_test {
namespace reference {

namespace {

using Complex = std::complex<double>;

float* responseAt(const Planes& responses, int orientations, int x, int y, int theta)
{
    const int pairs = orientations / 2, quad = theta < pairs ? theta : (orientations - theta) % pairs;
    return responses.row(y) + 4 * (x * pairs + quad) + (theta < pairs ? 0 : 2);
}

double amplitudeAt(const Planes& responses, int orientations, int x, int y, int theta)
{
    const float* response = responseAt(responses, orientations, x, y, theta);
    return std::hypot(response[0], response[1]);
}

Complex tapOf(const Taps& cosine, const Taps& sine, int offset)
{
    return {cosine.weight[std::abs(offset)], offset < 0 ? -sine.weight[-offset] : sine.weight[offset]};
}

//! Equation 6 for all orientations (rows) and signed speeds (columns).
Mat1d normalizedEnergies(const Planes* responses, const Planes& flow, const EnergyBank& bank, int x, int y)
{
    Mat1d energy(bank.orientations, 2 * bank.speeds + 1);
    for (int theta = 0; theta < bank.orientations; theta++)
    {
        Complex warped[MAX_WINDOW];
        for (int t = 0; t < bank.frames; t++)
        {
            const auto part = [&](int index) {
                return bilinear(flow.size(), moved(flow, x, y, t - bank.reference), [&](int i, int j) {
                    return responseAt(responses[t], bank.orientations, i, j, theta)[index];
                });
            };
            warped[t] = Complex(part(0), part(1));
        }
        for (int speed = -bank.speeds; speed <= bank.speeds; speed++)
        {
            Complex sum;
            for (int t = 0; t < bank.frames; t++)
                sum += warped[t] * Complex(bank.cosT[std::abs(speed)][t],
                                           speed < 0 ? -bank.sinT[-speed][t] : bank.sinT[speed][t]);
            energy(theta, bank.speeds + speed) = std::pow(std::norm(sum), 1. / (1 << bank.roots));
        }
    }
    // The orientation theta + pi at one speed is theta at the opposite speed.
    Mat1d totals, mirrored;
    reduce(energy, totals, 0, REDUCE_SUM);
    flip(totals, mirrored, 1);
    return energy / repeat(totals + mirrored + bank.epsilon, energy.rows, 1);
}

double energyOutput(const Mat1d& cells, const EnergyBank& bank, EnergyOutput output, int map)
{
    const auto opponent = [&](int theta, int speed) {
        return cells(theta, bank.speeds + 1 + speed) - cells(theta, bank.speeds - 1 - speed);
    };
    if (output == EnergyOutput::Cells)
        return cells(map / cells.cols, map % cells.cols);
    if (output == EnergyOutput::Opponent)
        return opponent(map / bank.speeds, map % bank.speeds);
    double drive = 0;
    for (int theta = 0; theta < bank.orientations; theta++)
        drive += opponent(theta, map / 2) * std::cos(map % 2 * CV_PI / 2 - theta * CV_PI / bank.orientations);
    return drive;
}

} // namespace

void PlainBackend::gabor(const Planes& luminance, const GaborBank& bank, const Planes& responses)
{
    for (int theta = 0; theta < bank.orientations; theta++)
    {
        const int k = std::min(theta, bank.orientations - theta), mirror = k == theta ? 1 : -1;
        for (int y = 0; y < luminance.height(); y++)
            for (int x = 0; x < luminance.width(); x++)
            {
                Complex sum;
                for (int dy = -bank.radius; dy <= bank.radius; dy++)
                    for (int dx = -bank.radius; dx <= bank.radius; dx++)
                    {
                        const double dc = bank.dc[k] * bank.envelope.weight[std::abs(dx)] *
                                          bank.envelope.weight[std::abs(dy)];
                        sum += (tapOf(bank.cosX[k], bank.sinX[k], mirror * dx) *
                                    tapOf(bank.cosY[k], bank.sinY[k], dy) -
                                dc) *
                               at(luminance, x + dx, y + dy);
                    }
                responseAt(responses, bank.orientations, x, y, theta)[0] = float(sum.real());
                responseAt(responses, bank.orientations, x, y, theta)[1] = float(sum.imag());
            }
    }
}

void PlainBackend::motionEnergy(const Planes* responses, const Planes& flow, const EnergyBank& bank,
                                EnergyOutput output, const Planes& target, const Planes& reliable)
{
    define(reliable, [&](int x, int y, int) {
        const Mat1d cells = normalizedEnergies(responses, flow, bank, x, y);
        for (int map = 0; map < target.count(); map++)
            target.row(y, map)[x] = float(energyOutput(cells, bank, output, map));

        bool inside = std::min({x, y, flow.width() - 1 - x, flow.height() - 1 - y}) >= bank.border;
        for (int t = 0; t < bank.frames; t++)
            inside = inside && isInside(flow.size(), moved(flow, x, y, t - bank.reference));
        double energy = 0;
        for (int theta = 0; theta < bank.orientations; theta++)
            energy += squared(amplitudeAt(responses[bank.reference], bank.orientations, x, y, theta)) /
                      bank.orientations;
        return inside && energy > bank.threshold;
    });
}

void PlainBackend::v2(const Planes& responses, float threshold, const Planes& amplitudes, const Planes& maps)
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

void PlainBackend::poolAdaptively(const Planes& opponent, const Planes& amplitudes, const Planes& structure,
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
