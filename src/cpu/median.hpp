// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_MEDIAN_HPP
#define OPENCV_BIOFLOW_CPU_MEDIAN_HPP

// The plain median of the flow.

#include "../kernels/settings.hpp"
#include "sampling.hpp"
#include "stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Vec medianOfFive(const Vec& a, const Vec& b, const Vec& c, const Vec& d, const Vec& e)
{
    const Vec low = max(min(a, b), min(c, d)), high = min(max(a, b), max(c, d));
    return max(min(low, high), min(max(low, high), e));
}

inline void median(Stripes& stripes, const Planes& source, const Planes& target)
{
    stripes.run(source.size(), 30 * source.count(), [&](int begin, int end, Scratch& scratch) {
        const int width = source.width();
        float* line = scratch.rows(width, 1).row(0);
        for (int plane = 0; plane < source.count(); plane++)
            for (int y = begin; y < end; y++)
            {
                const MapView map(source, plane);
                const float *a = map.row(y - 2), *b = map.row(y - 1), *c = map.row(y), *d = map.row(y + 1),
                            *e = map.row(y + 2);
                for (int x = 0; x < width; x += LANES)
                    store(line + x,
                          medianOfFive(load(a + x), load(b + x), load(c + x), load(d + x), load(e + x)));
                extendRow(line, width);
                float* row = target.row(y, plane);
                for (const float* p = line; p < line + width; p += LANES)
                    store(row + (p - line),
                          medianOfFive(load(p - 2), load(p - 1), load(p), load(p + 1), load(p + 2)));
                extendRow(row, width);
            }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
