// SPDX-License-Identifier: Apache-2.0

// The weights of the matches, and the templates that are fitted to them.

#include "reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

//! The four seeds around a position on their grid.
std::vector<Point> seedsAround(Size grid, const Vec2d& position)
{
    const Point corner(int(clamped(position[0], 0, grid.width - 1)),
                       int(clamped(position[1], 0, grid.height - 1)));
    return {corner, corner + Point(1, 0), corner + Point(0, 1), corner + Point(1, 1)};
}

bool isConfirmed(const Planes& seeds, const Planes& opposite, Size level, const Agreement& s, int x, int y)
{
    const Point from = SeedGrid{level, s.spacing}.pixel(x, y);
    const int middle = s.spacing / 2;
    const Vec2d velocity = vectorAt(seeds, x, y), to = Vec2d(from.x, from.y) + velocity;
    bool returns = false;
    for (const Point& back : seedsAround(seeds.size(), (to - Vec2d::all(middle)) / s.spacing))
        returns = returns || norm(velocity + vectorAt(opposite, back.x, back.y)) <
                                 std::hypot(s.tolerance, s.relativeTolerance * norm(velocity));
    return returns && isInside(level - Size(2, 2), to - Vec2d(1, 1));
}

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

void agreeOneWay(const Planes& seeds, const Planes& opposite, Size level, const Agreement& s,
                 const Planes& votes)
{
    const Planes confirmed = hostMaps(seeds.size(), 1);
    define(confirmed, [&](int x, int y, int) { return isConfirmed(seeds, opposite, level, s, x, y); });
    define(votes, [&](int x, int y, int map) {
        if (at(confirmed, x, y) == 0)
            return 0.;
        double neighbours = 0;
        for (int j = std::max(y - AGREEMENT_RADIUS, 0);
             j <= std::min(y + AGREEMENT_RADIUS, seeds.height() - 1); j++)
            for (int i = std::max(x - AGREEMENT_RADIUS, 0);
                 i <= std::min(x + AGREEMENT_RADIUS, seeds.width() - 1); i++)
                neighbours +=
                    at(confirmed, i, j) * (norm(vectorAt(seeds, i, j) - vectorAt(seeds, x, y)) < s.likeness);
        const auto seed = [&](int index) { return at(seeds, x, y, index); };
        const double peak = seed(SEED_PEAK) + 1, cost = seed(SEED_COST) + COST_FLOOR,
                     sharpness = seed(SEED_SHARPNESS) + COST_FLOOR, energy = seed(SEED_ENERGY),
                     matched = seed(SEED_MATCHED_ENERGY);
        const double odds = std::exp(s.bias) * std::pow(neighbours, s.perNeighbours) *
                            std::pow(peak, s.perPeak) * std::pow(cost, s.perCost) *
                            std::pow(sharpness, s.perSharpness) * std::pow(energy + 1, s.perEnergy);
        const double trust = seed(SEED_SUPPORT) / (seed(SEED_SUPPORT) + s.halfTrust),
                     surprise = sumOfAbs(vectorAt(seeds, x, y) - vectorAt(seeds, x, y, SEED_PRIOR_U)) + 0.5;
        const double weight =
            std::max(1 / (1 + 1 / (odds * std::pow(surprise, s.perSurprise * trust))) - s.leastWeight, 0.);
        const double suspicion = (1 - trust) * sumOfAbs(vectorAt(seeds, x, y)) / s.suspectSpeed;
        const double steep =
            std::pow(neighbours / CLEAR_NEIGHBOURS * seed(SEED_PEAK) / cost / (1 + suspicion), 4);
        const double values[VOTE_MAPS] = {
            weight, weight * (matched - energy) / ((matched + energy) / 2 + LEAST_ENERGY),
            squared(steep / (1 + steep)),
            std::max(std::log(odds * std::pow(peak / sharpness, s.perRoundness)) + s.rivalBias, 0.)};
        return values[map];
    });
}

void fitOneWay(const Planes& seeds, const Planes& votes, const Planes& pooledVotes, const Filling& s,
               const Planes& templates)
{
    const int width = seeds.width();
    const Planes links = hostMaps(seeds.size(), 2);
    for (int fit = 0; fit < s.fits; fit++)
    {
        define(links, [&](int x, int y, int down) {
            const Planes& velocity = fit ? templates : seeds;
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
        define(templates.slice(TEMPLATE_U, 6), [&](int x, int y, int map) {
            const Moments& m = moments[y * width + x];
            const Vec3d plane =
                (m.get_minor<3, 3>(0, 0) + Matx33d::diag(Vec3d(0, 1, 1)) * (s.ridge * m(0, 0))).inv() *
                Vec3d(m.row(3 + map % 2).val);
            return map < 2 ? plane.dot(Vec3d(1, x, y)) : plane[map / 2];
        });
    }
    define(templates.slice(TEMPLATE_SUPPORT, 3), [&](int x, int y, int map) {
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

void PlainBackend::agree(const Planes& seeds, Size level, const Agreement& settings, const Planes& votes)
{
    for (int i = 0; i < votes.count() / VOTE_MAPS; i++)
        agreeOneWay(seeds.part(i, SEED_MAPS), seeds.part(1 - i, SEED_MAPS), level, settings,
                    votes.part(i, VOTE_MAPS));
}

void PlainBackend::fitTemplates(const Planes& seeds, const Planes& votes, const Planes& pooledVotes,
                                const Filling& settings, const Planes& templates)
{
    for (int i = 0; i < templates.count() / TEMPLATE_MAPS; i++)
        fitOneWay(seeds.part(i, SEED_MAPS), votes.part(i, VOTE_MAPS),
                  pooledVotes.slice(i * VOTE_MAPS, POOLED_VOTES), settings, templates.part(i, TEMPLATE_MAPS));
}

void PlainBackend::offerRivals(const Planes& seeds, const Planes& votes, const Rivalry& s, const Planes& flow,
                               const Planes& rivals)
{
    define(rivals, [&](int x, int y, int map) {
        Vec2d rival = vectorAt(flow, x, y);
        double best = 0;
        for (const Point& p : seedsAround(seeds.size(), {(x + 0.5) / s.growthX / s.spacing - 0.5,
                                                         (y + 0.5) / s.growthY / s.spacing - 0.5}))
        {
            const Vec2d velocity = vectorAt(seeds, p.x, p.y).mul(Vec2d(s.growthX, s.growthY));
            if (at(votes, p.x, p.y, VOTE_RIVAL) > best && sumOfAbs(velocity - vectorAt(flow, x, y)) > s.jump)
            {
                best = at(votes, p.x, p.y, VOTE_RIVAL);
                rival = velocity;
            }
        }
        return rival[map];
    });
}

} // namespace reference
} // namespace opencv_test
