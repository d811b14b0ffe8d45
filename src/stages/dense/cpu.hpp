// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DENSE_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_DENSE_CPU_HPP

// The layers of the neural decoder. A map is one unit's activity at every pixel.

#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! UNITS x 2 vectors of sums stay in registers. packed holds two vectors an input.
template <int UNITS>
CV_ALWAYS_INLINE void addBlock(const Mat& weights, int first, const float* packed, float* target,
                               size_t planeStep, bool both)
{
    Vec sums[UNITS][2];
    const float* rows[UNITS];
    for (int unit = 0; unit < UNITS; unit++)
    {
        rows[unit] = weights.ptr<float>(first + unit);
        sums[unit][0] = sums[unit][1] = 0.f;
    }
    for (int i = 0, inputs = weights.cols; i < inputs; i++, packed += size_t(2) * LANES)
    {
        const Vec left = load(packed), right = load(packed + LANES);
        for (int unit = 0; unit < UNITS; unit++)
        {
            sums[unit][0] = vfma(left, rows[unit][i], sums[unit][0]);
            sums[unit][1] = vfma(right, rows[unit][i], sums[unit][1]);
        }
    }
    for (int unit = 0; unit < UNITS; unit++)
    {
        float* row = target + (first + unit) * planeStep;
        store(row, load(row) + sums[unit][0]);
        if (both)
            store(row + LANES, load(row + LANES) + sums[unit][1]);
    }
}

inline void denseProduct(Stripes& stripes, const Mat& weights, const Planes& source, const Planes& target)
{
    const int span = 2 * LANES, chunks = divUp(target.width(), span), block = 5;
    // A training batch is a single row, so threads share the chunks of a row when there is no other.
    const int parts = target.height() == 1 ? chunks : 1,
              cost = int(std::min<size_t>(weights.total(), 1 << 20));
    stripes.run(Size(divUp(target.width(), parts), target.height() * parts), cost,
                [&](int begin, int end, Scratch& scratch) {
                    float* packed = scratch.rows(span * weights.cols, 1).row(0);
                    for (int chunk = begin * (chunks / parts); chunk < end * (chunks / parts); chunk++)
                    {
                        const int x = chunk % chunks * span, y = chunk / chunks;
                        for (int i = 0; i < weights.cols; i++)
                            std::copy_n(source.row(y, i) + x, span, packed + size_t(i) * span);
                        const bool both = x + LANES < target.width();
                        int unit = 0;
                        for (; unit + block <= weights.rows; unit += block)
                            addBlock<block>(weights, unit, packed, target.row(y) + x, target.planeStep(),
                                            both);
                        for (; unit < weights.rows; unit++)
                            addBlock<1>(weights, unit, packed, target.row(y) + x, target.planeStep(), both);
                        if (x + span >= target.width() && parts == 1)
                            extendRows(target, y);
                    }
                });
    if (parts > 1)
        extendRows(target, 0);
}

inline void denseSigmoid(Stripes& stripes, const Planes& maps)
{
    stripes.forRows(maps, 20 * maps.count(), [&](int y) {
        for (int plane = 0; plane < maps.count(); plane++)
        {
            float* row = maps.row(y, plane);
            for (int x = 0; x < maps.width(); x += LANES)
                store(row + x, 1.f / (vexp(0.f - load(row + x)) + 1.f));
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
