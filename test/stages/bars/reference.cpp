// SPDX-License-Identifier: Apache-2.0

// Finds the flat margins whose outline stays in place.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

//! The frame, turned so that the side is on the left.
Mat1f seenFrom(const Planes& frame, int side)
{
    Mat1f lines = side < BAR_TOP ? frame.mat().clone() : Mat(frame.mat().t());
    if (side % 2)
        flip(lines, lines, 1);
    return lines;
}

struct Margin
{
    Margin(const Mat1f& line, double tolerance)
        : flat(firstBeyond(line, tolerance)), step(firstBeyond(line, 1.5 * tolerance + BAR_STEP)),
          hasStep(step < line.cols && step <= flat + BAR_RINGING)
    {
    }

    static int firstBeyond(const Mat1f& line, double change)
    {
        return int(std::find_if(line[0], line[0] + line.cols,
                                [&](float light) { return std::abs(light - line(0)) > change; }) -
                   line[0]);
    }
    int length() const { return hasStep ? step : flat; }

    int flat, step;
    bool hasStep;
};

} // namespace

void bars(const Planes& reference, const Planes& next, const Planes& scene, const Planes& target)
{
    const double tolerance = BAR_FLATNESS * std::sqrt(at(scene, SCENE_NOISE, 0));
    target.mat() = 0;
    for (int side = 0; side < BAR_SIDES; side++)
    {
        const Mat1f first = seenFrom(reference, side), second = seenFrom(next, side);
        const float corner = first(side % 2 ? first.rows - 1 : 0, 0);
        int stepped = 0, sameFlat = 0, sameStep = 0;
        for (int line = 0; line < first.rows; line++)
        {
            const Margin a(first.row(line), tolerance), b(second.row(line), tolerance);
            if (std::min(a.flat, b.flat) < THINNEST_BAR || std::abs(first(line, 0) - corner) > tolerance)
                continue;
            target.row(side)[line] = float(std::min(a.length(), b.length()));
            const bool ends = a.hasStep && b.hasStep;
            stepped += ends;
            sameFlat += ends && a.flat == b.flat;
            sameStep += ends && a.step == b.step;
        }
        if (float(std::max(sameFlat, sameStep)) <=
            std::max(BAR_MAJORITY * float(stepped), BAR_COVERAGE * float(first.rows)))
            target.mat().row(side) = 0;
    }
}

} // namespace reference
} // namespace opencv_test
