// SPDX-License-Identifier: Apache-2.0

// The uncertainty and the occlusion: what the pooling's last network makes of the flow in both directions.

#include "../competition/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

double cornerAt(const Planes& light, int x, int y)
{
    Matx22d tensor(1e-6, 0, 0, 0);
    for (const Point& side : {Point(0, 0), Point(1, 0), Point(-1, 0), Point(0, 1), Point(0, -1)})
    {
        const Vec2d slope = slopeAt(light, x + side.x * CORNER_REACH, y + side.y * CORNER_REACH);
        tensor += slope * slope.t();
    }
    return std::sqrt(std::max(determinant(tensor), 0.) / trace(tensor));
}

} // namespace

void uncertaintyCoverage(const Planes& backward, const Planes& target)
{
    Mat1i counts(target.size(), 0);
    forPixels(target.size(), [&](int x, int y) {
        const Vec2d place = moved(backward, x, y);
        const Point pixel(cvFloor(place[0] + 0.5), cvFloor(place[1] + 0.5));
        if (Rect(Point(), counts.size()).contains(pixel))
            counts(pixel)++;
    });
    forPixels(target.size(),
              [&](int x, int y) { std::memcpy(target.row(y) + x, &counts(y, x), sizeof(int)); });
}

void uncertaintyClues(const Planes& first, const Planes& warped, const Planes& flow, const Planes& measured,
                      const Planes& coverage, const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        const Vec2d there = moved(flow, x, y), light = slopeAt(first, x, y), u = slopeAt(flow, x, y, 0),
                    v = slopeAt(flow, x, y, 1);
        const Vec2d back(bilinear(measured, there, 0), bilinear(measured, there, 1));
        int count = 0;
        std::memcpy(&count, coverage.row(y) + x, sizeof(count));
        double clues[CLUE_MAPS];
        clues[CLUE_RETURN] = std::min<double>(norm(vectorAt(flow, x, y) + back), LONGEST_RETURN);
        const Vec2d rival = there + back, forth(bilinear(flow, rival, 0), bilinear(flow, rival, 1));
        clues[CLUE_RIVAL_RETURN] = std::min<double>(norm(back + forth), LONGEST_RETURN);
        clues[CLUE_RIVAL_LIGHT] = std::abs(at(warped, x, y) - bilinear(first, rival));
        clues[CLUE_RESIDUAL] = sumOfAbs(slopeAt(warped, x, y) - light);
        clues[CLUE_STEEPNESS] = sumOfAbs(u) + sumOfAbs(v);
        clues[CLUE_CONTRAST] = sumOfAbs(light);
        clues[CLUE_CORNER] = cornerAt(first, x, y);
        clues[CLUE_COVERAGE] = count;
        clues[CLUE_LIGHT] = std::abs(at(warped, x, y) - at(first, x, y));
        clues[CLUE_CONVERGENCE] = std::max(-u[0] - v[1], 0.);
        return clues[map];
    });
}

void uncertaintyRepetition(const Planes& luminance, const Planes& target)
{
    define(target, [&](int x, int y, int) {
        const Point corner(repetitionStart(x, target.width(), luminance.width()),
                           repetitionStart(y, target.height(), luminance.height()));
        const auto difference = [&](int dx, int dy) {
            double sum = LEAST_DIFFERENCE;
            for (int row = corner.y; row < corner.y + REPETITION_SIDE; row += 2)
                for (int column = corner.x; column < std::min(corner.x + REPETITION_SIDE, luminance.width());
                     column++)
                    sum += squared(at(luminance, column + dx, row + dy) - at(luminance, column, row));
            return sum;
        };
        double least = 1;
        for (int dy = 0; dy <= REPETITION_REACH; dy++)
            for (int dx = -REPETITION_REACH; dx < REPETITION_REACH; dx++)
                least = std::min(least, difference(dx, dy) / difference(dx / 2, dy / 2));
        return least;
    });
}

void uncertainty(const UncertaintyInput& input, const Network& network, const Planes& target, const Planes&)
{
    define(target, [&](int x, int y, int map) {
        std::vector<double> features(input.model.val, input.model.val + MODEL_FEATURES);
        for (const Planes& clues :
             {input.clues.slice(0, SHARP_CLUES), input.narrow, input.wide, input.repetition})
            for (int clue = 0; clue < clues.count(); clue++)
                features.push_back(octaves(at(clues, x, y, clue) + LEAST_CLUE));
        for (int finding = 0; finding < POOLING_FINDINGS; finding++)
            features.push_back(input.findings.empty() ? 0 : at(input.findings, x, y, finding));
        const bool leaves = !isInside(target.size(), moved(input.flow, x, y));
        features.push_back(octaves(squared(norm(vectorAt(input.flow, x, y))) + LEAST_CLUE));
        features.push_back(leaves);
        features.push_back(atOr(input.presence, x, y, 1));
        const double output = networkOutputs(network, features)[map];
        if (map == UNCERTAINTY_ERROR)
            return std::exp(clamped(output, -LARGEST_LOG_ERROR, LARGEST_LOG_ERROR));
        return leaves ? std::max<double>(output, HIDDEN_OUTSIDE) : output;
    });
}

} // namespace reference
} // namespace opencv_test
