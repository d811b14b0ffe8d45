// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_BARS_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_BARS_CPU_HPP

// Finds the flat margins whose outline stays in place.

#include "../../kernels/settings.hpp"
#include "../../lanes/sampling.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! How far a vector of lines stays flat, and where it meets a step. A lane that finds neither keeps the
//! depth.
struct Margins
{
    Vec light, flat, step; //!< the first is the luminance on the border
};

//! Each lane is a column.
inline Margins columnMargins(const Maps& frame, int x, bool fromBottom, float tolerance)
{
    const int depth = frame.height;
    const auto pixels = [&](int i) { return load(frame.row(fromBottom ? depth - 1 - i : i) + x); };
    const Vec first = pixels(0), none = float(depth);
    Margins found{first, none, none};
    for (int i = 1; i < depth; i++)
    {
        const Vec open = (found.step >= none) & (found.flat + float(BAR_RINGING) >= float(i)),
                  change = fabs(pixels(i) - first);
        // A line that is too thin to be a bar needs no step.
        if (!anyLane(open & (found.flat >= float(THINNEST_BAR))))
            break;
        found.flat = vmin(found.flat, where(change > tolerance, float(i), none));
        found.step = where(open & (change > 1.5f * tolerance + BAR_STEP), float(i), found.step);
    }
    return found;
}

//! Each lane is a row.
inline Margins rowMargins(const Maps& frame, int y, bool fromRight, float tolerance)
{
    const int depth = frame.width, direction = fromRight ? -1 : 1;
    float light[LANES], flat[LANES], step[LANES];
    for (int lane = 0; lane < LANES; lane++)
    {
        const float* first = frame.row(y + lane) + (fromRight ? depth - 1 : 0);
        const auto change = [&](int i) { return std::abs(first[ptrdiff_t(i) * direction] - *first); };
        int i = 0;
        while (i < depth &&
               !anyLane(fabs(load(fromRight ? first - i - (LANES - 1) : first + i) - *first) > tolerance))
            i += LANES;
        while (i < depth && change(i) <= tolerance)
            i++;
        light[lane] = *first;
        flat[lane] = float(std::min(i, depth));
        const int end = i < THINNEST_BAR ? i : std::min(i + BAR_RINGING + 1, depth);
        while (i < end && change(i) <= 1.5f * tolerance + BAR_STEP)
            i++;
        step[lane] = float(i < end ? i : depth);
    }
    return {load(light), load(flat), load(step)};
}

inline void barsOfSide(const Planes& reference, const Planes& next, float tolerance, int side,
                       const Planes& bars)
{
    const bool alongRows = side < BAR_TOP;
    const int lines = alongRows ? reference.height() : reference.width();
    const Vec depth = float(alongRows ? reference.width() : reference.height());
    const auto margins = alongRows ? rowMargins : columnMargins;
    float* lengths = bars.row(side);
    std::fill_n(lengths, bars.width(), 0.f);
    // A bar has one luminance, which the corner of the frame has too.
    const Vec corner =
        side % 2 ? reference.row(reference.height() - 1)[reference.width() - 1] : reference.row(0)[0];
    Vec stepped = 0.f, sameFlat = 0.f, sameStep = 0.f;
    for (int line = 0; line < lines; line += LANES)
    {
        const Margins a = margins(Maps(reference), line, side % 2 == 1, tolerance);
        const Vec suits = (columns(line) < float(lines)) & (a.flat >= float(THINNEST_BAR)) &
                          (fabs(a.light - corner) <= tolerance);
        if (!anyLane(suits))
            continue;
        const Margins b = margins(Maps(next), line, side % 2 == 1, tolerance);
        const Vec counts = suits & (b.flat >= float(THINNEST_BAR)),
                  ends = counts & (vmax(a.step, b.step) < depth) & 1.f;
        stepped = stepped + ends;
        sameFlat = sameFlat + (ends & (fabs(a.flat - b.flat) < 0.5f));
        sameStep = sameStep + (ends & (fabs(a.step - b.step) < 0.5f));
        store(lengths + line,
              counts & vmin(where(a.step < depth, a.step, a.flat), where(b.step < depth, b.step, b.flat)));
    }
    const float kept = std::max(v_reduce_sum(sameFlat.v), v_reduce_sum(sameStep.v));
    if (kept <= BAR_MAJORITY * v_reduce_sum(stepped.v) || kept <= BAR_COVERAGE * float(lines))
        std::fill_n(lengths, lines, 0.f);
    extendRow(lengths, bars.width());
}

inline void bars(Stripes& stripes, const Planes& reference, const Planes& next, const Planes& scene,
                 const Planes& target)
{
    const float tolerance = BAR_FLATNESS * std::sqrt(scene.row(0)[SCENE_NOISE]);
    stripes.run(target.size(), 40, [&](int begin, int end, Scratch&) {
        // The rows and the columns take turns, so that each of two threads has one of each.
        for (int i = begin; i < end; i++)
            barsOfSide(reference, next, tolerance, i / 2 + i % 2 * 2, target);
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
