// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_BLUR_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_BLUR_CPU_HPP

// Separable blurring, alone and before a reduction.

#include "../resample/cpu.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! COUNT vectors at once, so that their sums hide each other's latency.
template <int COUNT, typename Pair>
CV_ALWAYS_INLINE void symmetricSums(const float* centre, const Taps& taps, const Pair& pair, int x,
                                    float* target)
{
    Vec sums[COUNT];
    for (int j = 0; j < COUNT; j++)
        sums[j] = load(centre + x + j * LANES) * taps.weight[0];
    for (int i = 1; i <= taps.radius; i++)
        for (int j = 0; j < COUNT; j++)
            sums[j] = vfma(pair(i, x + j * LANES), taps.weight[i], sums[j]);
    for (int j = 0; j < COUNT; j++)
        store(target + x + j * LANES, sums[j]);
}

template <typename Pair>
BIOFLOW_FLATTEN void symmetricFilter(const float* centre, int width, const Taps& taps, const Pair& pair,
                                     float* target)
{
    int x = 0;
    for (; x + 3 * LANES < width; x += 4 * LANES)
        symmetricSums<4>(centre, taps, pair, x, target);
    for (; x < width; x += LANES)
        symmetricSums<1>(centre, taps, pair, x, target);
}

inline void blurColumns(const Maps& source, int y, const Taps& taps, float* target)
{
    const float *above[MAX_RADIUS + 1], *below[MAX_RADIUS + 1];
    for (int i = 1; i <= taps.radius; i++)
    {
        above[i] = source.row(y - i);
        below[i] = source.row(y + i);
    }
    symmetricFilter(
        source.row(y), source.width, taps,
        [&](int i, int x) { return load(below[i] + x) + load(above[i] + x); }, target);
    extendRow(target, source.width);
}

inline void blurRow(const float* source, int width, const Taps& taps, float* target)
{
    symmetricFilter(
        source, width, taps, [=](int i, int x) { return load(source + x + i) + load(source + x - i); },
        target);
}

//! With a known radius the weights stay in registers. The columns are one row ahead, since a load that
//! straddles two fresh stores must wait for both.
template <int RADIUS>
BIOFLOW_FLATTEN void blurNarrowly(const Maps source, const Taps& taps, Range rows, const Planes& lines,
                                  float* target)
{
    Vec weights[RADIUS + 1];
    std::copy_n(taps.weight, RADIUS + 1, weights);
    const int width = source.width;
    float *ahead = lines.row(0), *line = lines.row(1);
    for (int y = rows.start; y <= rows.end; y++, std::swap(ahead, line))
    {
        const float* around[2 * RADIUS + 1];
        for (int i = 0; i <= 2 * RADIUS; i++)
            around[i] = source.row(y + i - RADIUS);
        // The source's padding gives that of the line.
        for (int x = -divUp(RADIUS, LANES) * LANES; y < rows.end && x < width + RADIUS; x += LANES)
        {
            Vec sum = load(around[RADIUS] + x) * weights[0];
            for (int i = 1; i <= RADIUS; i++)
                sum = vfma(load(around[RADIUS + i] + x) + load(around[RADIUS - i] + x), weights[i], sum);
            store(ahead + x, sum);
        }
        if (y == rows.start)
            continue;
        float* row = target + ptrdiff_t(y - 1) * source.stride;
        for (int x = 0; x < width; x += LANES)
        {
            Vec sum = load(line + x) * weights[0];
            for (int i = 1; i <= RADIUS; i++)
                sum = vfma(load(line + x + i) + load(line + x - i), weights[i], sum);
            store(row + x, sum);
        }
        extendRow(row, width);
    }
}

inline void blur(Stripes& stripes, const Planes& source, const Taps& taps, const Planes& target)
{
    using Form = decltype(&blurNarrowly<1>);
    const Form forms[] = {nullptr,         blurNarrowly<1>, blurNarrowly<2>,
                          blurNarrowly<3>, blurNarrowly<4>, blurNarrowly<5>},
               narrow = taps.radius <= 5 ? forms[taps.radius] : nullptr;
    const auto stripe = [&](int begin, int end, Scratch& scratch) {
        const Planes& lines = scratch.rows(source.width(), 2);
        for (int plane = 0; plane < source.count(); plane++)
            if (narrow)
                narrow(Maps(source, plane), taps, {begin, end}, lines, target.row(0, plane));
            else
                for (int y = begin; y <= end; y++)
                {
                    if (y < end)
                        blurColumns(Maps(source, plane), y, taps, lines.row(y % 2));
                    if (y == begin)
                        continue;
                    blurRow(lines.row(1 - y % 2), source.width(), taps, target.row(y - 1, plane));
                    extendRow(target.row(y - 1, plane), target.width());
                }
    };
    stripes.run(source.size(), 6 * (taps.radius + 1) * source.count(), stripe);
}

template <int COUNT>
CV_ALWAYS_INLINE void sumRows(const float* const* rows, const float* weights, int count, int x, float* target)
{
    Vec sums[COUNT];
    std::fill_n(sums, COUNT, Vec(0.f));
    for (int i = 0; i < count; i++)
        for (int j = 0; j < COUNT; j++)
            sums[j] = vfma(load(rows[i] + x + j * LANES), weights[i], sums[j]);
    for (int j = 0; j < COUNT; j++)
        store(target + x + j * LANES, sums[j]);
}

//! Blurring down the columns and interpolating between two rows are one filter, so only the target's rows are
//! made.
inline void shrink(Stripes& stripes, const Planes& source, const Taps& taps, const Planes& target)
{
    const Point2f step = Resampling::between(source.size(), target.size()).step;
    const int width = source.width(), count = 2 * taps.radius + 2;
    const auto tap = [&](int i) { return std::abs(i) <= taps.radius ? taps.weight[std::abs(i)] : 0.f; };
    stripes.run(target.size(), 10 * count, [&](int begin, int end, Scratch& scratch) {
        const Planes& lines = scratch.rows(width, 2);
        float *tall = lines.row(0), *blurred = lines.row(1);
        for (int y = begin; y < end; y++)
        {
            const RowPosition at(y, step.y, source.height());
            const float* rows[2 * MAX_RADIUS + 2];
            float weights[2 * MAX_RADIUS + 2];
            for (int i = 0, offset = -taps.radius; i < count; i++, offset++)
            {
                rows[i] = source.row(at.top + offset);
                weights[i] = tap(offset) * (1 - at.fraction) + tap(offset - 1) * at.fraction;
            }
            int x = 0;
            for (; x + 3 * LANES < width; x += 4 * LANES)
                sumRows<4>(rows, weights, count, x, tall);
            for (; x < width; x += LANES)
                sumRows<1>(rows, weights, count, x, tall);
            extendRow(tall, width);
            blurRow(tall, width, taps, blurred);
            extendRow(blurred, width);
            stretch(blurred, width, step.x, target.width(), target.row(y));
            extendRows(target, y);
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
