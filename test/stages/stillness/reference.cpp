// SPDX-License-Identifier: Apache-2.0

// Finds the blocks in which nothing moves.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

double mostAround(const Planes& map, int x, int y)
{
    double most = REPEATS;
    for (int i = 0; i < 9; i++)
        most = std::max<double>(most, at(map, x + i % 3 - 1, y + i / 3 - 1));
    return most;
}

} // namespace

void stillnessEvidence(const Planes& reference, const Planes& next, const Planes& flow, float tolerance,
                       const Planes& target)
{
    define(target, [&](int column, int row, int) {
        const double share = 1. / (BLOCK_SIDE * BLOCK_SIDE);
        double slopes = 0, mean = 0, square = 0, squaredSpeed = 0, light = 0;
        for (int y = BLOCK_SIDE * row; y < BLOCK_SIDE * (row + 1); y++)
            for (int x = BLOCK_SIDE * column; x < BLOCK_SIDE * (column + 1); x++)
            {
                const double difference = at(next, x, y) - at(reference, x, y);
                slopes += squared(norm(slopeAt(reference, x, y))) * share;
                light += at(reference, x, y) * share;
                mean += difference * share;
                square += squared(difference) * share;
                squaredSpeed += squared(norm(vectorAt(flow, x, BLOCK_SIDE * row + 1))) * share;
            }
        const double change = square - squared(mean),
                     weber = squared(clamped(light, 0, WEBER_LIMIT) * WEBER_SHARE);
        const double repeating = REPEATING_SHARE * (1 + slopes);
        if (squaredSpeed > squared(FASTEST_STILL_FLOW))
            return STIRS;
        if (change <= repeating)
            return REPEATS;
        return std::max(change, slopes * squaredSpeed / 2) > repeating + (weber + LEAST_STIRRING) * tolerance
                   ? STIRS
                   : 0.f;
    });
}

void defineRuns(const Planes& moving, const Planes& runs)
{
    define(runs, [&](int x, int y, int map) {
        const auto isOfKind = [&](int column) {
            return (map == RUNS_MOVING ? at(moving, column, y) : mostAround(moving, column, y)) > 0;
        };
        int end = x;
        while (end < runs.width() && isOfKind(end) == isOfKind(x))
            end++;
        return (end == runs.width() ? double(ENDLESS_RUN) : end - x) * (isOfKind(x) ? 1 : -1);
    });
}

bool stillness(const Planes& evidence, const Planes& runs, const Planes& flow)
{
    const Planes around = hostMaps(runs.size(), 1);
    define(around, [&](int x, int y, int) { return mostAround(evidence, x, y); });
    defineRuns(around, runs);
    define(flow, [&](int x, int y, int plane) {
        return at(around, x / BLOCK_SIDE, y / BLOCK_SIDE) < 0 ? 0 : at(flow, x, y, plane);
    });
    return true;
}

} // namespace reference
} // namespace opencv_test
