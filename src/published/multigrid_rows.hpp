// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PUBLISHED_MULTIGRID_ROWS_HPP
#define OPENCV_BIOFLOW_PUBLISHED_MULTIGRID_ROWS_HPP

// Pixel-by-pixel access for the multiscale network, in loops that the compiler vectorises.

#include "../maps/planes.hpp"

#include <algorithm>

// The maps of one stack lie in one buffer, so the compiler cannot see that they do not overlap.
#if defined(__GNUC__) && !defined(__clang__)
#define BIOFLOW_INDEPENDENT _Pragma("GCC ivdep")
#else
#define BIOFLOW_INDEPENDENT
#endif

namespace cv {
namespace bioflow {

enum DataMap
{
    A_XX,
    A_XY,
    A_YY,
    B_X,
    B_Y,
    RESIDUAL,
    DATA_MAPS
};

//! body(y) writes row y of the targets, whose padding is then renewed.
template <typename Body>
void forRows(std::initializer_list<const Planes*> targets, const Body& body)
{
    const Size size = (*targets.begin())->size();
    parallel_for_(
        Range(0, size.height),
        [&](const Range& rows) {
            for (int y = rows.start; y < rows.end; y++)
            {
                body(y);
                for (const Planes* target : targets)
                    for (int plane = 0; plane < target->count(); plane++)
                    {
                        float* row = target->row(y, plane);
                        std::fill(row - Planes::PAD, row, row[0]);
                        std::fill(row + size.width, row + target->stride() - Planes::PAD,
                                  row[size.width - 1]);
                    }
            }
        },
        std::max(1, size.area() >> 14));
}

//! One row of several maps.
struct Row
{
    Row(const Planes& planes, int y) : first(planes.row(y)), step(ptrdiff_t(planes.planeStep())) {}
    float& operator()(int plane, int x) const { return first[plane * step + x]; }
    Point2f vector(int x) const { return {first[x], first[step + x]}; }
    void set(int x, const Point2f& value) const
    {
        first[x] = value.x;
        first[step + x] = value.y;
    }
    Point2f times(int x, const Point2f& v) const
    {
        return {(*this)(A_XX, x) * v.x + (*this)(A_XY, x) * v.y,
                (*this)(A_XY, x) * v.x + (*this)(A_YY, x) * v.y};
    }
    //! (A + diagonal)^-1 right
    Point2f solve(int x, float diagonal, const Point2f& right) const
    {
        const float a = (*this)(A_XX, x) + diagonal, b = (*this)(A_XY, x), c = (*this)(A_YY, x) + diagonal;
        return Point2f(c * right.x - b * right.y, a * right.y - b * right.x) *
               (1 / std::max(a * c - b * b, diagonal * diagonal));
    }
    //! What pooled cells of the given weight agree on; slow where they cannot tell.
    Point2f velocity(int x, float weight) const
    {
        return solve(x, 0.02f * weight, Point2f((*this)(B_X, x), (*this)(B_Y, x)));
    }

    float* first;
    ptrdiff_t step;
};

} // namespace bioflow
} // namespace cv

#endif
