// SPDX-License-Identifier: Apache-2.0

// Agreement: how far each match of the search can be believed.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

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

} // namespace

void agreement(const Planes& seeds, Size level, const Agreement& settings, const Planes& votes)
{
    for (int i = 0; i < votes.count() / VOTE_MAPS; i++)
        agreeOneWay(seeds.part(i, SEED_MAPS), seeds.part(1 - i, SEED_MAPS), level, settings,
                    votes.part(i, VOTE_MAPS));
}

} // namespace reference
} // namespace opencv_test
