// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_MEDIAN_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_MEDIAN_CPU_HPP

// The plain median of the flow.

#include "../../kernels/settings.hpp"
#include "../../cpu/moving_row.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Vec medianOfFive(const Vec& a, const Vec& b, const Vec& c, const Vec& d, const Vec& e)
{
    const Vec low = vmax(vmin(a, b), vmin(c, d)), high = vmin(vmax(a, b), vmax(c, d));
    return vmax(vmin(low, high), vmin(vmax(low, high), e));
}

BIOFLOW_FLATTEN inline void medianRow(const Maps map, const MovingRow moving, const MovingRow nearby, int y,
                                      float* line, float* row)
{
    const float *a = map.row(y - 2), *b = map.row(y - 1), *c = map.row(y), *d = map.row(y + 1),
                *e = map.row(y + 2);
    const int width = map.width;
    nearby.forSteps<LANES>(width, [&](int x) {
        store(line + x, medianOfFive(load(a + x), load(b + x), load(c + x), load(d + x), load(e + x)));
    });
    extendRow(line, width);
    moving.forSteps<LANES>(width, [&](int x) {
        const float* p = line + x;
        store(row + x,
              moving.choose(x, medianOfFive(load(p - 2), load(p - 1), load(p), load(p + 1), load(p + 2)),
                            load(c + x)));
    });
    extendRow(row, width);
}

inline void median(Stripes& stripes, const Planes& source, const StillBlocks& still, const Planes& target)
{
    stripes.run(source.size(), 30 * source.count(), [&](int begin, int end, Scratch& scratch) {
        float* line = scratch.rows(source.width(), 1).row(0);
        for (int y = begin; y < end; y++)
        {
            const MovingRow moving(still, y);
            const MovingRow nearby(still, y, RUNS_NEARBY);
            for (int plane = 0; plane < source.count(); plane++)
                medianRow(Maps(source, plane), moving, nearby, y, line, target.row(y, plane));
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
