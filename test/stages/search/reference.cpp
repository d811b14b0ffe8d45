// SPDX-License-Identifier: Apache-2.0

// The search for the best match of each seed.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

double costOf(const Planes& cells, Point p, const Planes& other, Point q)
{
    double sum = 0;
    for (int dy = -3; dy <= 3; dy += 2)
        for (int dx = -3; dx <= 3; dx += 2)
            for (int direction = 0; direction < ComplexCells::DIRECTIONS; direction++)
                sum += std::abs(cellAt(cells, p.x + dx, p.y + dy)[direction] -
                                cellAt(other, q.x + dx, q.y + dy)[direction]);
    return sum;
}

Point whole(const Vec2d& v)
{
    return {cvRound(v[0]), cvRound(v[1])};
}

class Seed
{
public:
    Seed(const SearchInput& input, const SearchInput& other, const Search& settings, Point index)
        : in_(&input), other_(&other), s_(&settings), level_(Point(), input.luminance.size()),
          at_(SeedGrid{level_.size(), settings.spacing}.pixel(index.x, index.y))
    {
        const auto own = [&](Point offset) { return costOf(input.cells, at_, input.cells, at_ + offset); };
        sharpness_ = (own(Point(1, 0)) + own(Point(0, 1))) / 2;
        if (!input.coarserInterpolated.empty())
            inherit();
        offer(Point(), settings.restSlack);
        if (cost_ > settings.poorCost * (sharpness_ + COST_FLOOR))
            offer(cheapestOfLattice(index), settings.slack);
    }

    void learnFrom(const Seed& neighbour) { offer(whole(neighbour.velocity_), s_->slack); }

    double map(int index) const
    {
        const Point v = whole(velocity_);
        const auto c = [&](int dx, int dy) { return squared(cost(v + Point(dx, dy))); };
        if (index == SEED_PEAK)
        {
            const double xy = (c(1, 1) + c(-1, -1) - c(1, -1) - c(-1, 1)) / 8;
            Vec2d curvatures;
            eigen(Matx22d((c(-1, 0) + c(1, 0)) / 2 - c(0, 0), xy, xy, (c(0, -1) + c(0, 1)) / 2 - c(0, 0)),
                  curvatures);
            return std::sqrt(std::max(curvatures[1], 0.));
        }
        const double maps[SEED_MAPS] = {velocity_[0],
                                        velocity_[1],
                                        cost_,
                                        score_,
                                        sharpness_,
                                        prior_[0],
                                        prior_[1],
                                        support_,
                                        change_,
                                        0,
                                        at(in_->luminance, at_.x, at_.y),
                                        at(in_->energy, at_.x, at_.y),
                                        at(other_->energy, at_.x + v.x, at_.y + v.y)};
        return maps[index];
    }

private:
    double cost(Point velocity) const { return costOf(in_->cells, at_, other_->cells, at_ + velocity); }

    double penalty(const Vec2d& velocity) const
    {
        const double trust = support_ / (support_ + s_->halfTrust), distance = sumOfAbs(velocity - prior_),
                     speed = sumOfAbs(velocity);
        return (sharpness_ + COST_FLOOR) *
               (s_->contextPrior * trust * distance / (distance + s_->contextKnee) +
                (s_->slowPrior * (1 - trust) + s_->trustedSlowPrior * trust) * speed /
                    (speed + s_->slowKnee));
    }

    void inherit()
    {
        const Planes& interpolated = in_->coarserInterpolated;
        const Vec2d growth(double(level_.width) / in_->coarserLevel.width,
                           double(level_.height) / in_->coarserLevel.height);
        const int middle = s_->spacing / 2;
        const Vec2d p =
            Vec2d((at_.x + 0.5) / growth[0] - 0.5 - middle, (at_.y + 0.5) / growth[1] - 0.5 - middle) /
            s_->spacing;
        const Point i =
            whole({clamped(p[0], 0, interpolated.width() - 1), clamped(p[1], 0, interpolated.height() - 1)});
        prior_ = (vectorAt(interpolated, i.x, i.y, INTERPOLATION_U) +
                  vectorAt(interpolated, i.x, i.y, INTERPOLATION_UX) * (p[0] - i.x) +
                  vectorAt(interpolated, i.x, i.y, INTERPOLATION_UY) * (p[1] - i.y))
                     .mul(growth);
        support_ = at(interpolated, i.x, i.y, INTERPOLATION_SUPPORT);
        change_ = at(interpolated, i.x, i.y, INTERPOLATION_CHANGE);
        offer(whole(prior_), 0);
        for (int k = 0; k < 4; k++)
            offer(
                whole(vectorAt(in_->coarserSeeds, cvFloor(p[0]) + k % 2, cvFloor(p[1]) + k / 2).mul(growth)),
                s_->slack);
    }

    Point cheapestOfLattice(Point index) const
    {
        Point winner = whole(velocity_);
        double best = DBL_MAX;
        for (int dy = index.y % 2 * LATTICE_STEP / 2 - s_->range; dy <= s_->range; dy += LATTICE_STEP)
            for (int dx = index.x % 2 * LATTICE_STEP / 2 - s_->range; dx <= s_->range; dx += LATTICE_STEP)
            {
                const Point velocity = whole(prior_) + Point(dx, dy);
                if (level_.contains(at_ + velocity) && cost(velocity) < best)
                {
                    best = cost(velocity);
                    winner = velocity;
                }
            }
        return winner;
    }

    void offer(Point v, double slack)
    {
        const Point change = v - whole(velocity_);
        if (std::max(std::abs(change.x), std::abs(change.y)) <= 1 || !level_.contains(at_ + v) ||
            cost(v) + penalty(Vec2d(v.x, v.y)) > score_ + slack * sharpness_)
            return;
        const Point sides[4] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};
        for (int step = 0; step < DESCENT_STEPS; step++)
        {
            const Point next = v + *std::min_element(sides, sides + 4, [&](Point a, Point b) {
                                   return cost(v + a) < cost(v + b);
                               });
            if (cost(next) < cost(v) && level_.contains(at_ + next))
                v = next;
        }
        const double centre = squared(cost(v));
        Vec2d velocity(v.x, v.y);
        double lowest = centre;
        for (int axis = 0; axis < 2; axis++)
        {
            const double before = squared(cost(v + sides[2 * axis])),
                         after = squared(cost(v + sides[2 * axis + 1]));
            const double curvature = std::max((before + after) / 2 - centre, 1.),
                         most = std::min<double>(std::sqrt(centre / curvature), LARGEST_FRACTION),
                         fraction = clamped((before - after) / (4 * curvature), -most, most);
            velocity[axis] += fraction;
            lowest -= curvature * squared(fraction);
        }
        const double refined = std::sqrt(std::max(lowest, centre * squared(LEAST_COST_SHARE)));
        if (refined + penalty(velocity) < score_)
        {
            velocity_ = velocity;
            cost_ = refined;
            score_ = refined + penalty(velocity);
        }
    }

    const SearchInput *in_, *other_;
    const Search* s_;
    Rect level_;
    Point at_;
    Vec2d velocity_{OUT_OF_REACH, OUT_OF_REACH}, prior_;
    double cost_ = 0, score_ = DBL_MAX, sharpness_ = 0, support_ = 0, change_ = 0;
};

void searchOneWay(const SearchInput& input, const SearchInput& other, const Search& settings,
                  const Planes& seeds)
{
    const Size size = seeds.size();
    std::vector<Seed> all;
    all.reserve(size.area());
    for (int i = 0; i < size.area(); i++)
        all.emplace_back(input, other, settings, Point(i % size.width, i / size.width));
    const auto thereAndBack = [&](int first, int step, int count) {
        for (int i = 1; i < count; i++)
            all[first + i * step].learnFrom(all[first + (i - 1) * step]);
        for (int i = count - 2; i >= 0; i--)
            all[first + i * step].learnFrom(all[first + (i + 1) * step]);
    };
    for (int row = 0; row < size.height; row++)
        thereAndBack(row * size.width, 1, size.width);
    for (int column = 0; column < size.width; column++)
        thereAndBack(column, size.width, size.height);
    define(seeds, [&](int x, int y, int map) { return all[y * size.width + x].map(map); });
}

} // namespace

void search(const SearchInput& forward, const SearchInput& backward, const Search& settings,
            const Planes& seeds)
{
    searchOneWay(forward, backward, settings, seeds.part(0, SEED_MAPS));
    searchOneWay(backward, forward, settings, seeds.part(1, SEED_MAPS));
}

} // namespace reference
} // namespace opencv_test
