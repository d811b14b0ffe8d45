// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

void thirdFrameMismatch(const Planes& reference, const Planes& warped, const CoarseMap& change,
                        const CoarseMap& presence, float semiSaturation, const Planes& target)
{
    define(target, [&](int x, int y, int) {
        const double half = atOr(change, x, y, 0) / 2;
        const Vec2d own = slopeAt(reference, x, y) * (1 + half), seen = slopeAt(warped, x, y) * (1 - half);
        const double unlike = squared((at(warped, x, y) - at(reference, x, y)) / HALF_UNLIKE);
        return std::max(sumOfAbs(own - seen) / (sumOfAbs(own) + sumOfAbs(seen) + semiSaturation) +
                            UNLIKE_MISMATCH * unlike / (1 + unlike),
                        1 - atOr(presence, x, y, 1));
    });
}

void thirdFrameArrivals(const Planes& flow, const Planes& cost, const Planes& arrivals)
{
    define(arrivals, [](int, int, int map) { return map == ARRIVAL_COST ? NO_ARRIVAL : 0; });
    const Rect frame(Point(), flow.size());
    Mat1i ranks(flow.size(), INT_MAX);
    for (int i = 0; i < frame.area(); i++)
        for (int corner = 0; corner < 4; corner++)
        {
            const int x = i % frame.width, y = i / frame.width;
            const int rank = int(std::min(at(cost, x, y), 1.) * ArrivalKey(flow.size()).levels);
            const Vec2d lands = moved(flow, x, y);
            const Point to(cvFloor(lands[0]) + corner % 2, cvFloor(lands[1]) + corner / 2);
            if (!frame.contains(to) || rank >= ranks(to))
                continue;
            ranks(to) = rank;
            for (int map = 0; map < ARRIVAL_MAPS; map++)
                arrivals.row(to.y, map)[to.x] =
                    float(map == ARRIVAL_COST ? at(cost, x, y) : at(flow, x, y, map));
        }
}

void thirdFrameSight(const Planes& flow, const Planes& cost, const Planes& arrivals, const Planes& past,
                     const ThirdFrameSight& s, const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        const auto matches = [&](double mismatch) {
            return 1 / (1 + std::pow(mismatch / s.halfMismatch, 4));
        };
        const Vec2d velocity = vectorAt(flow, x, y), to = moved(flow, x, y);
        const int i = cvRound(to[0]), j = cvRound(to[1]);
        const double differs = std::pow(norm(velocity - vectorAt(arrivals, i, j)) /
                                            std::hypot(s.tolerance, s.relativeTolerance * norm(velocity)),
                                        4),
                     loses = squared((at(cost, x, y) - at(arrivals, i, j, ARRIVAL_COST)) / s.margin);
        const double ahead = isInside(flow.size(), to) * (1 - differs / (1 + differs) * loses / (1 + loses)) *
                             matches(at(cost, x, y)),
                     behind = matches(at(past, x, y, ARRIVAL_COST));
        return (map == SIGHT_BEHIND ? 1 : ahead) * (map == SIGHT_AHEAD ? 1 : behind);
    });
}

void thirdFrameFill(const Planes& flow, const Planes& past, const Planes& sight, const StillBlocks& still,
                    const std::vector<Point>& samples, const ThirdFrameFill& s, const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        const Vec2d own = vectorAt(flow, x, y), was = vectorAt(past, x, y);
        const double ahead = at(sight, x, y, SIGHT_AHEAD), behind = at(sight, x, y, SIGHT_BEHIND);
        if (!isMoving(still, x, y) || ahead >= s.supported || behind <= ahead + LEAST_SIGHT)
            return own[map];
        const double likeness = std::hypot(s.likeness, s.relativeLikeness * norm(was));
        double total = 0, squares = 0, kin = 0, backing = 0;
        Vec2d sum;
        for (const Point& sample : samples)
        {
            const int i = x + sample.x, j = y + sample.y;
            const Vec2d acceleration = vectorAt(flow, i, j) - vectorAt(past, i, j);
            const double kinship = at(sight, i, j, SIGHT_BOTH) /
                                   (1 + std::pow(norm(vectorAt(past, i, j) - was) / likeness, 4)),
                         weight = kinship / (1 + squared(norm(acceleration) / (s.steadiness * likeness)));
            kin += kinship;
            backing += kinship * std::max(1 - squared(norm(was + acceleration - own) / s.tolerance), 0.);
            total += weight;
            sum += acceleration * weight;
            squares += acceleration.dot(acceleration) * weight;
        }
        const Vec2d mean = sum / total, change = was + mean - own;
        const double variance = squares / total - mean.dot(mean);
        // After a start from rest or a jolt, the past says little about the present.
        const double steady = 1 / (1 + squared(mean.dot(mean) / (was.dot(was) + squared(s.likeness))));
        const double share = steady * change.dot(change) / (change.dot(change) + s.doubt * variance + 1e-6) *
                             total / (total + s.leastWeight) * behind / (behind + ahead + LEAST_SIGHT) /
                             (1 + squared(backing / kin / s.halfBacking));
        return own[map] + share * change[map];
    });
}

} // namespace reference
} // namespace opencv_test
