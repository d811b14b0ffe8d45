// SPDX-License-Identifier: Apache-2.0

// The complex cells of the published models: warping, motion energy and divisive normalisation.

#include "../gabor/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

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

void motionEnergy(const Planes* responses, const Planes& flow, const EnergyBank& bank, EnergyOutput output,
                  const Planes& target, const Planes& reliable)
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

} // namespace reference
} // namespace opencv_test
