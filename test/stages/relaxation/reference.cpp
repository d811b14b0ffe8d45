// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

Matx33d tensorAt(const Planes& tensor, int x, int y)
{
    const auto j = [&](int map) { return at(tensor, x, y, map); };
    return {j(J_XX), j(J_XY), j(J_XT), j(J_XY), j(J_YY), j(J_YT), j(J_XT), j(J_YT), j(J_TT)};
}

Vec2d saturated(const Vec2d& change)
{
    const double most = 32768 / RELAXATION_STEPS;
    return {clamped(change[0], -most, most), clamped(change[1], -most, most)};
}

//! Moves the change at one pixel past the one that solves its equations, given the changes of its neighbours.
Vec2d relaxCell(const RelaxationInput& in, const Relaxation& s, const Mat2d& change, Point p)
{
    const Vec2d offset =
        in.origin.empty() ? Vec2d() : vectorAt(in.flow, p.x, p.y) - vectorAt(in.origin, p.x, p.y);
    const Matx33d tensor = p.y % s.rowStep == 0 ? tensorAt(in.tensor, p.x, p.y) : Matx33d();
    const Vec3d velocity(offset[0], offset[1], 1), gradient = tensor * velocity;
    const double energy = std::max(velocity.dot(gradient), 0.);
    const double data =
        s.rowStep / std::sqrt(energy + squared(s.dataEpsilon) + squared(energy / s.outlierResidual));
    Matx22d left = tensor.get_minor<2, 2>(0, 0) * data + Matx22d::eye() * double(s.damping);
    Vec2d right = Vec2d(gradient[0], gradient[1]) * -data, pull;
    for (const Point& step : {Point(1, 0), Point(-1, 0), Point(0, 1), Point(0, -1)})
    {
        const Point q = p + step, start = step.x + step.y > 0 ? p : q;
        if (!q.inside(Rect(Point(), change.size())))
            continue;
        Vec2d difference = vectorAt(in.flow, q.x, q.y) - vectorAt(in.flow, p.x, p.y);
        if (!in.trend.empty())
            difference -= vectorAt(in.trend, start.x, start.y, step.y ? 2 : 0) * (step.x + step.y);
        const double gate =
            s.edgeFloor +
            (1 - s.edgeFloor) /
                (1 + squared((at(in.luminance, q.x, q.y) - at(in.luminance, p.x, p.y)) / s.edgeContrast));
        const double weight =
            s.smoothness * gate / std::sqrt(difference.dot(difference) + squared(s.smoothnessEpsilon));
        left += Matx22d::eye() * weight;
        right += difference * weight;
        pull += change(q) * weight;
    }
    const Matx22d inverse = left.inv() * double(s.overRelaxation);
    return saturated(saturated(inverse * pull) +
                     saturated(saturated(inverse * right) + change(p) * (1. - s.overRelaxation)));
}

} // namespace

void relaxation(const RelaxationInput& input, const Relaxation& settings, const Planes& target)
{
    Mat2d change(target.size(), Vec2d());
    for (int halfSweep = 0; halfSweep < 2 * settings.sweeps; halfSweep++)
        for (int y = 0; y < change.rows; y++)
            for (int x = (y + halfSweep) % 2; x < change.cols; x += 2)
                if (isMoving(input.still, x, y))
                    change(y, x) = relaxCell(input, settings, change, Point(x, y));
    define(target, [&](int x, int y, int plane) {
        return at(input.flow, x, y, plane) + clamped(change(y, x)[plane], -LARGEST_STEP, LARGEST_STEP);
    });
}

} // namespace reference
} // namespace opencv_test
