// SPDX-License-Identifier: Apache-2.0

// The complex cells that the search compares.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

//! Directions 2 k and 2 k + 1 are opposite: along x, along y, and along the two diagonals.
double halfWave(const Planes& luminance, int x, int y, int direction)
{
    const double root = std::sqrt(0.5);
    const Vec2d axes[4] = {{1, 0}, {0, 1}, {root, root}, {root, -root}};
    const Vec2d slope = slopeAt(luminance, int(clamped(x, 0, luminance.width() - 1)),
                                int(clamped(y, 0, luminance.height() - 1)));
    return std::max(slope.dot(axes[direction / 2]) * (direction % 2 ? -1 : 1), 0.);
}

} // namespace

void complexCellsEnergy(const Planes& luminance, const Taps& pool, const Planes& target)
{
    const Planes energy = hostMaps(target.size(), 1);
    define(energy, [&](int x, int y, int) {
        double sum = 0;
        for (int direction = 0; direction < ComplexCells::DIRECTIONS; direction++)
            sum += halfWave(luminance, x, y, direction);
        return sum;
    });
    blur(energy, pool, target);
}

void complexCells(const Planes& luminance, const Planes& energy, const Planes& finerEnergy,
                  const ComplexCells& settings, const Planes& cells)
{
    const Planes finer = finerEnergy.empty() ? Planes() : hostMaps(energy.size(), 1);
    if (!finer.empty())
        resample(finerEnergy, Resampling::between(finerEnergy.size(), energy.size()), finer);
    for (int row = -ComplexCells::MARGIN; row < luminance.height() + ComplexCells::MARGIN; row++)
        for (int column = -ComplexCells::MARGIN; column < luminance.width() + ComplexCells::MARGIN; column++)
            for (int direction = 0; direction < ComplexCells::DIRECTIONS; direction++)
            {
                const int x = int(clamped(column, 0, luminance.width() - 1)),
                          y = int(clamped(row, 0, luminance.height() - 1));
                double pooled = 0;
                for (int dy = -1; dy <= 1; dy++)
                    for (int dx = -1; dx <= 1; dx++)
                        pooled += halfWave(luminance, x + dx, y + dy, direction) * (2 - std::abs(dx)) *
                                  (2 - std::abs(dy)) / 16;
                const double own = at(energy, x, y) + settings.semiSaturation;
                cellAt(cells, column, row)[direction] = saturate_cast<uchar>(
                    CELL_GAIN * pooled / (own + settings.finerWeight * squared(atOr(finer, x, y, 0)) / own));
            }
}

} // namespace reference
} // namespace opencv_test
