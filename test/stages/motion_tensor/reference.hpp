// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_STAGES_MOTION_TENSOR_REFERENCE_HPP
#define OPENCV_BIOFLOW_TEST_STAGES_MOTION_TENSOR_REFERENCE_HPP

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

//! One simple cell of the recurrent model: its response to (d/dx, d/dy, d/dt), and its channel's gain.
struct SimpleCell
{
    Vec3d z;
    double gain;

    //! The energy of the complex cell that is silenced by the given velocity.
    double energy(const Vec2d& velocity) const
    {
        return gain * squared(z.dot(Vec3d(velocity[0], velocity[1], 1)));
    }
};

inline Vec3d derivativesAt(const Planes& first, const Planes& second, int x, int y, double change)
{
    x = int(clamped(x, 0, first.width() - 1));
    y = int(clamped(y, 0, first.height() - 1));
    const double slope[5] = {1, -8, 0, 8, -1};
    Vec3d d(0, 0, at(second, x, y) * (1 - change / 2) - at(first, x, y) * (1 + change / 2));
    for (int i = -2; i <= 2; i++)
        d +=
            Vec3d(at(first, x + i, y) + at(second, x + i, y), at(first, x, y + i) + at(second, x, y + i), 0) *
            (slope[i + 2] / 24);
    return d;
}

//! The even and the odd cell along x, and the same along y. change is that of the contrast.
inline std::vector<SimpleCell> simpleCellsAt(const Planes& first, const Planes& second, int x, int y,
                                             double change, const QuadratureBank& bank)
{
    const Vec3d envelope(bank.side, 1 - 2 * bank.side, bank.side), even = Vec3d(-1, 2, -1) * bank.evenGain,
                                                                   odd(-0.5, 0, 0.5);
    const Vec3d alongX[4] = {even, odd, envelope, envelope}, alongY[4] = {envelope, envelope, even, odd};
    std::vector<SimpleCell> cells(4);
    const double darkness =
        clamped(std::abs(at(first, x, y) + at(second, x, y)) / 2 / DARK_LIGHT, DARKEST_SHARE, 1);
    double contrast[2] = {};
    for (int c = 0; c < 4; c++)
    {
        for (int i = 0; i < 9; i++)
            cells[c].z += derivativesAt(first, second, x + i % 3 - 1, y + i / 3 - 1, change) *
                          (alongX[c][i % 3] * alongY[c][i / 3]);
        contrast[c / 2] += squared(cells[c].z[0]) + squared(cells[c].z[1]);
    }
    for (int c = 0; c < 4; c++)
        cells[c].gain = 1 / (contrast[c / 2] + squared(bank.semiSaturation * darkness));
    return cells;
}

} // namespace reference
} // namespace opencv_test

#endif
