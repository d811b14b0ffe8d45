// SPDX-License-Identifier: Apache-2.0

// The competition between the flow and the clear matches nearby.

#include "reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

double matchingCost(const Planes& reference, const Planes& next, const Competition& s, const Planes& flow,
                    int x, int y)
{
    double sum = 0;
    for (int row = std::max(y - 2, 0); row <= std::min(y + 2, next.height() - 1); row++)
        for (int column = std::max(x - 2, 0); column <= std::min(x + 2, next.width() - 1); column++)
        {
            const Vec2d p = moved(flow, column, row);
            sum += isInside(next.size(), p)
                       ? std::min<double>(std::abs(bilinear(next, p) - at(reference, column, row)), s.ceiling)
                       : s.outsideCost;
        }
    return sum / 25;
}

} // namespace

void PlainBackend::competitionRivals(const Planes& seeds, const Planes& votes, const CompetitionRivals& s,
                                     const Planes& flow, const Planes& rivals)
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

void PlainBackend::competitionBand(const Planes& luminance, const Taps& surround, float saturation,
                                   const Planes& target)
{
    const Planes mean = hostMaps(target.size(), 1);
    blur(luminance, surround, mean);
    define(target, [&](int x, int y, int) {
        const double contrast = at(luminance, x, y) - at(mean, x, y);
        return contrast / (std::abs(contrast) + saturation);
    });
}

void PlainBackend::competition(const Planes& reference, const Planes& next, const Planes& flow,
                               const Planes& rivals, const Competition& settings, const Planes& target)
{
    define(target, [&](int x, int y, int plane) {
        const auto cost = [&](const Planes& field) {
            return matchingCost(reference, next, settings, field, x, y);
        };
        const bool wins = sumOfAbs(vectorAt(rivals, x, y) - vectorAt(flow, x, y)) > settings.minJump &&
                          cost(rivals) < settings.ratio * cost(flow) - settings.margin;
        return at(wins ? rivals : flow, x, y, plane);
    });
}

} // namespace reference
} // namespace opencv_test
