// SPDX-License-Identifier: Apache-2.0

// Finds the blocks in which nothing moves.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

double sumAround(const Planes& maps, int x, int y, int map)
{
    double sum = 0;
    for (int i = 0; i < 9; i++)
        sum += at(maps, x + i % 3 - 1, y + i / 3 - 1, map);
    return sum;
}

int voteFor(double shift, double least)
{
    return int(shift > least) - int(shift < -least);
}

} // namespace

void PlainBackend::stillnessEvidence(const Planes& reference, const Planes& next, const Planes& flow,
                                     const Stillness& s, const Planes& target)
{
    define(target, [&](int column, int row, int map) {
        const double share = 1. / (BLOCK_SIDE * BLOCK_SIDE);
        Matx31d mean;
        Matx33d products;
        double light = 0, squaredSpeed = 0;
        for (int y = BLOCK_SIDE * row; y < BLOCK_SIDE * (row + 1); y++)
            for (int x = BLOCK_SIDE * column; x < BLOCK_SIDE * (column + 1); x++)
            {
                const Vec2d slope = slopeAt(reference, x, y);
                const Matx31d terms(slope[0], slope[1], at(next, x, y) - at(reference, x, y));
                mean += terms * share;
                products += terms * terms.t() * share;
                light += at(reference, x, y) * share;
                squaredSpeed += squared(norm(vectorAt(flow, x, BLOCK_SIDE * row + 1))) * share;
            }
        const Matx33d c = products - mean * mean.t();
        if (squaredSpeed > squared(s.fastest) ||
            c(2, 2) > s.leastChange + squared(s.lightShare * light) + s.textureShare * (c(0, 0) + c(1, 1)))
            return double(map == STILLNESS_STIRS);
        const double values[STILLNESS_MAPS] = {
            c(0, 0), c(0, 1), c(1, 1),
            c(0, 2), c(1, 2), c(2, 2) + s.leastShifted + squared(s.shiftedLightShare * light),
            0};
        return values[map];
    });
}

void defineRuns(const Planes& moving, const Planes& runs)
{
    define(runs, [&](int x, int y, int map) {
        const auto isOfKind = [&](int column) {
            return (map == RUNS_MOVING ? at(moving, column, y) : sumAround(moving, column, y, 0)) > 0;
        };
        int end = x;
        while (end < runs.width() && isOfKind(end) == isOfKind(x))
            end++;
        return (end == runs.width() ? double(ENDLESS_RUN) : end - x) * (isOfKind(x) ? 1 : -1);
    });
}

bool PlainBackend::stillness(const Planes& evidence, const Stillness& s, const Planes& runs,
                             const Planes& flow)
{
    int counts[STILLNESS_COUNTS] = {};
    const Planes moving = hostMaps(runs.size(), 1);
    define(moving, [&](int x, int y, int) {
        const auto pooled = [&](int map) { return sumAround(evidence, x, y, map); };
        if (pooled(STILLNESS_STIRS) > 0)
            return true;
        const double ridge =
            STILLNESS_RIDGE * (pooled(STILLNESS_XX) + pooled(STILLNESS_YY)) + LEAST_STILLNESS_RIDGE;
        const Matx22d texture(pooled(STILLNESS_XX) + ridge, pooled(STILLNESS_XY), pooled(STILLNESS_XY),
                              pooled(STILLNESS_YY) + ridge);
        const Vec2d pull(pooled(STILLNESS_XT), pooled(STILLNESS_YT));
        const bool shifts = pull.dot(texture.inv() * pull) > s.shiftedShare * pooled(STILLNESS_CHANGE);
        counts[COUNT_QUIET]++;
        counts[COUNT_SHIFTED] += shifts;
        counts[COUNT_DRIFT_X] += voteFor(pull[0] / texture(0, 0), s.leastDrift);
        counts[COUNT_DRIFT_Y] += voteFor(pull[1] / texture(1, 1), s.leastDrift);
        return shifts;
    });
    if (!isFixedView(s, counts, runs.size().area()))
        return false;
    defineRuns(moving, runs);
    define(flow, [&](int x, int y, int plane) {
        return isMoving({runs, BLOCK_SHIFT}, x, y) ? at(flow, x, y, plane) : 0;
    });
    return true;
}

} // namespace reference
} // namespace opencv_test
