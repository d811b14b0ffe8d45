// SPDX-License-Identifier: Apache-2.0

// Interpolation: each seed fits an affine motion to the matches around it.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

//! Rows 0 to 2 are the normal equations of (1, x, y), and rows 3 and 4 their right-hand sides for u and v.
using Moments = Matx<double, 5, 3>;

//! Each seed sums all seeds of its column, or row, weighted by the product of the links between them.
std::vector<Moments> pooled(const std::vector<Moments>& moments, const Planes& links, int down)
{
    const Rect grid(Point(), links.size());
    const Point along(1 - down, down);
    std::vector<Moments> sums = moments;
    for (int i = 0; i < grid.area(); i++)
        for (int sign : {-1, 1})
        {
            double weight = 1;
            for (Point p = Point(i % grid.width, i / grid.width) + along * sign; grid.contains(p);
                 p += along * sign)
            {
                const Point link = sign > 0 ? p - along : p;
                weight *= at(links, link.x, link.y, down);
                sums[i] += moments[p.y * grid.width + p.x] * weight;
            }
        }
    return sums;
}

void fitOneWay(const Planes& seeds, const Planes& votes, const Planes& pooledVotes, const Interpolation& s,
               const Planes& interpolated)
{
    const int width = seeds.width();
    const Planes links = hostMaps(seeds.size(), 2);
    for (int fit = 0; fit < s.fits; fit++)
    {
        define(links, [&](int x, int y, int down) {
            const Planes& velocity = fit ? interpolated : seeds;
            const int i = x + 1 - down, j = y + down;
            const double edge = (at(seeds, i, j, SEED_LIGHT) - at(seeds, x, y, SEED_LIGHT)) / s.edgeContrast,
                         jump = norm(vectorAt(velocity, i, j) - vectorAt(velocity, x, y)) / s.jump,
                         known = fit ? 1 : at(votes, x, y, VOTE_WEIGHT) * at(votes, i, j, VOTE_WEIGHT);
            return s.decay * (s.edgeFloor + (1 - s.edgeFloor) / (1 + squared(edge))) *
                   (1 - known + known / (1 + std::pow(jump, 4)));
        });
        std::vector<Moments> moments;
        for (int i = 0; i < seeds.size().area(); i++)
        {
            const int x = i % width, y = i / width;
            const double own = at(votes, x, y, VOTE_WEIGHT), weight = own + s.priorWeight;
            const Vec2d sum =
                vectorAt(seeds, x, y) * own + vectorAt(seeds, x, y, SEED_PRIOR_U) * double(s.priorWeight);
            moments.push_back(Matx<double, 5, 1>(weight, weight * x, weight * y, sum[0], sum[1]) *
                              Matx13d(1, x, y));
        }
        for (int pass = 0; pass < 2 * s.rounds; pass++)
            moments = pooled(moments, links, 1 - pass % 2);
        define(interpolated.slice(INTERPOLATION_U, 6), [&](int x, int y, int map) {
            const Moments& m = moments[y * width + x];
            const Vec3d plane =
                (m.get_minor<3, 3>(0, 0) + Matx33d::diag(Vec3d(0, 1, 1)) * (s.ridge * m(0, 0))).inv() *
                Vec3d(m.row(3 + map % 2).val);
            return map < 2 ? plane.dot(Vec3d(1, x, y)) : plane[map / 2];
        });
    }
    define(interpolated.slice(INTERPOLATION_SUPPORT, 3), [&](int x, int y, int map) {
        const double support = std::max(at(pooledVotes, x, y, VOTE_CLARITY), at(seeds, x, y, SEED_SUPPORT));
        const double values[3] = {
            support,
            (at(pooledVotes, x, y, VOTE_CHANGE) + INHERITED_CHANGE_WEIGHT * at(seeds, x, y, SEED_CHANGE)) /
                (at(pooledVotes, x, y, VOTE_WEIGHT) + INHERITED_CHANGE_WEIGHT),
            clamped((support - s.absentSupport) / (s.presentSupport - s.absentSupport), 0, 1)};
        return values[map];
    });
}

} // namespace

void interpolation(const Planes& seeds, const Planes& votes, const Planes& pooledVotes,
                   const Interpolation& settings, const Planes& interpolated)
{
    for (int i = 0; i < interpolated.count() / INTERPOLATION_MAPS; i++)
        fitOneWay(seeds.part(i, SEED_MAPS), votes.part(i, VOTE_MAPS),
                  pooledVotes.slice(i * VOTE_MAPS, POOLED_VOTES), settings,
                  interpolated.part(i, INTERPOLATION_MAPS));
}

} // namespace reference
} // namespace opencv_test
