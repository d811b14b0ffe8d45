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

} // namespace

void PlainBackend::stillnessEvidence(const Planes& reference, const Planes& next, const Planes& flow,
                                     const Planes& target)
{
    define(target, [&](int column, int row, int) {
        const double share = 1. / (BLOCK_SIDE * BLOCK_SIDE);
        double slopes = 0, mean = 0, square = 0, squaredSpeed = 0;
        for (int y = BLOCK_SIDE * row; y < BLOCK_SIDE * (row + 1); y++)
            for (int x = BLOCK_SIDE * column; x < BLOCK_SIDE * (column + 1); x++)
            {
                const double difference = at(next, x, y) - at(reference, x, y);
                slopes += squared(norm(slopeAt(reference, x, y))) * share;
                mean += difference * share;
                square += squared(difference) * share;
                squaredSpeed += squared(norm(vectorAt(flow, x, BLOCK_SIDE * row + 1))) * share;
            }
        return squaredSpeed > squared(FASTEST_STILL_FLOW) ||
               square - squared(mean) > STILL_SLOPE_SHARE * slopes + LEAST_STIRRING;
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

bool PlainBackend::stillness(const Planes& stirs, const Planes& runs, const Planes& flow)
{
    const Planes moving = hostMaps(runs.size(), 1);
    define(moving, [&](int x, int y, int) { return sumAround(stirs, x, y, 0) > 0; });
    if (float(countNonZero(moving.mat())) > MOST_MOVING * float(runs.size().area()))
        return false;
    defineRuns(moving, runs);
    define(flow, [&](int x, int y, int plane) {
        return isMoving({runs, BLOCK_SHIFT}, x, y) ? at(flow, x, y, plane) : 0;
    });
    return true;
}

} // namespace reference
} // namespace opencv_test
