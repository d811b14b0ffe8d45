// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_STAGES_DOMINANT_MOTION_REFERENCE_HPP
#define OPENCV_BIOFLOW_TEST_STAGES_DOMINANT_MOTION_REFERENCE_HPP

// The dominant motion's coordinates and flow.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

using Vec8d = Vec<double, 8>;

inline double ramp(double value, double from, double to)
{
    return clamped((value - from) / (to - from), 0, 1);
}
inline double ramp(double value, double from)
{
    return ramp(value, from, 2 * from);
}

inline Vec8d homographyAt(const Planes& scene, int first = SCENE_HOMOGRAPHY)
{
    return Vec<float, 8>(scene.row(0) + first);
}

inline Vec2d centreOf(int column, int row)
{
    return Vec2d(column, row) * BLOCK_SIDE + Vec2d::all((BLOCK_SIDE - 1) / 2.);
}

inline double radiusOf(const BlockGrid& grid)
{
    return std::max(grid.width, grid.height) / 2.;
}

inline Vec2d coordinatesOf(const BlockGrid& grid, const Vec2d& pixel)
{
    return (pixel - Vec2d(grid.width - 1, grid.height - 1) / 2) / radiusOf(grid);
}

//! The flow is about this times the parameters.
inline Matx<double, 2, 8> jacobianAt(const BlockGrid& grid, const Vec2d& pixel)
{
    const double x = coordinatesOf(grid, pixel)[0], y = coordinatesOf(grid, pixel)[1];
    return {1, x, y, 0, 0, 0, -x * x, -x * y, 0, 0, 0, 1, x, y, -x * y, -y * y};
}

inline Vec2d flowAt(const BlockGrid& grid, const Vec8d& p, const Vec2d& pixel)
{
    const double depth = 1 + Vec2d(p[6], p[7]).dot(coordinatesOf(grid, pixel)) / radiusOf(grid);
    return Vec2d(jacobianAt(grid, pixel) * p) / std::max(depth, 0.25);
}

//! Of the maps XX, XY and YY, which come first in BlockMap and in ResidualMap.
inline Matx22d slopeCovariance(const Planes& maps, int x, int y)
{
    return {at(maps, x, y, 0), at(maps, x, y, 1), at(maps, x, y, 1), at(maps, x, y, 2)};
}

inline void forBlocks(const Planes& blocks, const std::function<void(int, int)>& body)
{
    for (int y = 0; y < blocks.height(); y++)
        for (int x = 0; x < blocks.width(); x++)
            body(x, y);
}

} // namespace reference
} // namespace opencv_test

#endif
