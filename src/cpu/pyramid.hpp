// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_PYRAMID_HPP
#define OPENCV_BIOFLOW_CPU_PYRAMID_HPP

// Blurring, resampling and warping.

#include "../stages.hpp"
#include "sampling.hpp"
#include "stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void clear(Stripes& stripes, const Planes& target)
{
    stripes.forRows(target, 2 * target.count(), [&](int y) {
        for (int plane = 0; plane < target.count(); plane++)
            std::fill_n(target.row(y, plane), target.width(), 0.f);
    });
}

inline void blurColumns(const MapView& source, int y, const Taps& taps, float* target)
{
    const int radius = taps.radius;
    const float *above[MAX_RADIUS + 1], *below[MAX_RADIUS + 1], *centre = source.row(y);
    for (int i = 1; i <= radius; i++)
    {
        above[i] = source.row(y - i);
        below[i] = source.row(y + i);
    }
    for (int x = 0; x < source.size.width; x += LANES)
    {
        Vec sum = load(centre + x) * taps.weight[0];
        for (int i = 1; i <= radius; i++)
            sum = fma(load(below[i] + x) + load(above[i] + x), taps.weight[i], sum);
        store(target + x, sum);
    }
    extendRow(target, source.size.width);
}

inline void blurRow(const float* source, int width, const Taps& taps, float* target)
{
    for (int x = 0, radius = taps.radius; x < width; x += LANES)
    {
        Vec sum = load(source + x) * taps.weight[0];
        for (int i = 1; i <= radius; i++)
            sum = fma(load(source + x + i) + load(source + x - i), taps.weight[i], sum);
        store(target + x, sum);
    }
}

inline void blur(Stripes& stripes, const Planes& source, const Taps& taps, const Planes& target)
{
    stripes.run(source.size(), 6 * (taps.radius + 1) * source.count(),
                [&](int begin, int end, Scratch& scratch) {
                    float* row = scratch.rows(source.width(), 1).row(0);
                    for (int plane = 0; plane < source.count(); plane++)
                        for (int y = begin; y < end; y++)
                        {
                            blurColumns(MapView(source, plane), y, taps, row);
                            blurRow(row, source.width(), taps, target.row(y, plane));
                            extendRow(target.row(y, plane), target.width());
                        }
                });
}

//! Bilinear resampling of one map, row by row. It keeps the last two stretched source rows.
class RowResampler
{
public:
    RowResampler(const Planes& source, int plane, const Resampling& resampling, const Planes& rows,
                 int firstRow)
        : source_(source, plane), step_(resampling.step),
          gain_(plane % 2 ? resampling.gain.y : resampling.gain.x),
          width_(rows.width()), rows_{rows.row(firstRow), rows.row(firstRow + 1)}
    {
    }

    void write(int y, float* target)
    {
        const int lastRow = source_.size.height - 1;
        const float position = std::min(std::max((float(y) + 0.5f) * step_.y - 0.5f, 0.f), float(lastRow));
        const int top = int(position);
        const float *upper = stretched(top), *lower = stretched(std::min(top + 1, lastRow));
        const Vec fraction = position - float(top), gain = gain_;
        for (int x = 0, width = width_; x < width; x += LANES)
            store(target + x, lerp(load(upper + x), load(lower + x), fraction) * gain);
    }

private:
    const float* stretched(int y)
    {
        const float* source = source_.row(y);
        if (step_.x == 1.f && width_ <= source_.size.width)
            return source;
        float* row = rows_[y % 2];
        if (held_[y % 2] == y)
            return row;
        held_[y % 2] = y;
        if (!stretchByOctaves(source, row))
            stretch(source, row);
        return row;
    }

    //! The usual steps need no gather. The padding does the clamping, so the bits are those of stretch().
    bool stretchByOctaves(const float* source, float* row) const
    {
        const int from = source_.size.width;
        const auto between = [&](int x, float fraction) {
            return lerp(load(source + x), load(source + x + 1), fraction).v;
        };
        if (step_.x == 2.f && 2 * width_ <= from)
            for (int x = 0; x < width_; x += LANES)
            {
                Vec even, odd;
                v_load_deinterleave(source + 2 * x, even.v, odd.v);
                store(row + x, lerp(even, odd, 0.5f));
            }
        else if (step_.x == 0.5f && width_ <= 2 * from)
            for (int x = 0; 2 * x < width_; x += LANES)
                v_store_interleave(row + 2 * x, between(x - 1, 0.75f), between(x, 0.25f));
        else
            return false;
        return true;
    }

    void stretch(const float* source, float* row) const
    {
        const Vec step = step_.x, last = float(source_.size.width - 1);
        for (int x = 0, width = width_; x < width; x += LANES)
        {
            const Vec position = clamp((columns(x) + 0.5f) * step - 0.5f, 0.f, last);
            const IntVec left = truncate(position);
            Vec taps[4];
            Gather(left).read(source, taps);
            store(row + x, lerp(taps[0], taps[1], position - toFloat(left)));
        }
    }

    MapView source_;
    Point2f step_;
    float gain_;
    int width_;
    float* rows_[2];
    int held_[2] = {-1, -1};
};

inline void resample(Stripes& stripes, const Planes& source, const Resampling& resampling,
                     const Planes& target)
{
    stripes.run(target.size(), 30 * target.count(), [&](int begin, int end, Scratch& scratch) {
        const Planes& rows = scratch.rows(target.width(), 2);
        for (int plane = 0; plane < target.count(); plane++)
        {
            RowResampler resampler(source, plane, resampling, rows, 0);
            for (int y = begin; y < end; y++)
            {
                resampler.write(y, target.row(y, plane));
                extendRow(target.row(y, plane), target.width());
            }
        }
    });
}

inline void interleaveRow(const float* u, const float* v, int width, float* target)
{
    int x = 0;
    for (; x + LANES <= width; x += LANES)
        v_store_interleave(target + 2 * x, load(u + x).v, load(v + x).v);
    for (; x < width; x++)
    {
        target[2 * x] = u[x];
        target[2 * x + 1] = v[x];
    }
}

inline void emit(Stripes& stripes, const Planes& source, const Resampling& resampling, Mat image)
{
    stripes.run(image.size(), 20, [&](int begin, int end, Scratch& scratch) {
        const Planes& rows = scratch.rows(image.cols, 6);
        RowResampler first(source, 0, resampling, rows, 0),
            last(source, source.count() - 1, resampling, rows, 2);
        float *u = rows.row(4), *v = rows.row(5);
        for (int y = begin; y < end; y++)
        {
            first.write(y, u);
            if (source.count() == 1)
                std::copy_n(u, image.cols, image.ptr<float>(y));
            else
            {
                last.write(y, v);
                interleaveRow(u, v, image.cols, image.ptr<float>(y));
            }
        }
    });
}

inline void warp(Stripes& stripes, const Planes& source, const Planes& flow, const Planes& target)
{
    stripes.forRows(target, 120, [&](int y) {
        const MapView map(source);
        const float *u = flow.row(y, 0), *v = flow.row(y, 1);
        float* row = target.row(y);
        for (int x = 0; x < map.size.width; x += LANES)
            store(row + x,
                  bicubic(map, Position(load(u + x) + columns(x), load(v + x) + float(y), map.size)));
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
