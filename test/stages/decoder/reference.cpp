// SPDX-License-Identifier: Apache-2.0

// The MT nonlinearity and the readout of its population.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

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

void decoder(const Planes& drive, const Planes& reliable, const Readout& readout, const Planes& flow)
{
    define(flow, [&](int x, int y, int plane) {
        return at(flow, x, y, plane) +
               at(reliable, x, y) *
                   clamped(readPopulation(drive, readout, x, y)[plane], -LARGEST_STEP, LARGEST_STEP);
    });
}

} // namespace reference
} // namespace opencv_test
