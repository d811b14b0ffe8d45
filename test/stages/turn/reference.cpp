// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

Vec2d through(const float* homography, const Vec2d& place)
{
    const Vec3d mapped = Matx33d(Matx33f(homography)) * Vec3d(place[0], place[1], 1);
    return Vec2d(mapped.val) / std::max<double>(mapped[2], LEAST_DEPTH);
}

} // namespace

void turnTemplates(const Planes& reference, const Planes& spirals, const Planes& templates)
{
    const Vec2d middle = Vec2d(reference.width() - 1, reference.height() - 1) / 2;
    define(templates, [&](int spiral, int pixel, int) {
        const Vec2d factor = vectorAt(spirals, spiral, 0),
                    away = Vec2d(Vec2i(pixel % reference.width(), pixel / reference.width())) - middle,
                    place = middle + Matx22d(factor[0], -factor[1], factor[1], factor[0]) * away;
        return isInside(reference.size(), place) ? bilinear(reference, place) : 0;
    });
}

void turnResponses(const Planes& templates, const Planes& next, const Planes& responses)
{
    const int width = next.width() - SPIRAL_SHIFTS;
    define(responses, [&](int spiral, int shift, int) {
        double product = 0, energy = LEAST_SPIRAL_ENERGY;
        for (int pixel = 0; pixel < templates.height(); pixel++)
        {
            product += at(templates, spiral, pixel) *
                       at(next, pixel % width + shift % SPIRAL_SHIFTS, pixel / width + shift / SPIRAL_SHIFTS);
            energy += squared(at(templates, spiral, pixel));
        }
        return product / std::sqrt(energy);
    });
}

void turnFlow(const Planes& flow, const TurnPath& path, const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        Vec2d place = through(path.before, Vec2d(x, y));
        if (!flow.empty())
            place += Vec2d(bilinear(flow, place, 0), bilinear(flow, place, 1));
        return (through(path.after, place) - Vec2d(x, y))[map];
    });
}

void turnMarkLost(const Planes& flow, const Planes& present, float mark, const Planes& target)
{
    define(target, [&](int x, int y, int) {
        const Vec2d place = moved(flow, x, y);
        return isInside(flow.size(), place) && (present.empty() || bilinear(present, place) > 0.5)
                   ? at(target, x, y)
                   : mark;
    });
}

} // namespace reference
} // namespace opencv_test
