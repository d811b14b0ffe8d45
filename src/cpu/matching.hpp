// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_MATCHING_HPP
#define OPENCV_BIOFLOW_CPU_MATCHING_HPP

// How well a velocity explains the band-passed frames.

#include "sampling.hpp"
#include "stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void bandPass(Stripes& stripes, const Planes& luminance, const Planes& surround,
                     const BandPass& settings, const Planes& target)
{
    stripes.forRows(target, 15, [&](int y) {
        const float *centres = luminance.row(y), *means = surround.row(y);
        float* row = target.row(y);
        for (int x = 0, width = target.width(); x < width; x += LANES)
        {
            const Vec centre = load(centres + x), contrast = centre - load(means + x);
            store(row + x,
                  fma(centre, settings.luminanceWeight, contrast / (abs(contrast) + settings.saturation)));
        }
    });
}

//! The pooled mismatch of one velocity field over one tile.
class MatchingTile
{
public:
    enum
    {
        HALO = COMPETITION_RADIUS,
        SPAN = 32,
        WIDTH = SPAN - 2 * HALO,
        HEIGHT = 24,
        CELLS = SPAN * HEIGHT
    };

    MatchingTile(const FrameTriple& frames, const Matching& settings, int left, int top, int height)
        : area(Rect(left, top, WIDTH, height) & Rect(Point(), frames.reference.size())), frames_(frames),
          settings_(settings)
    {
    }

    //! read is one whole velocity as a Point, or a field: read.row(map, time, y)(x, inside) gives a frame's
    //! values as seen from the pixels x, x + 1, ... of row y.
    template <typename Read>
    void measure(const Read& read, float* cost) const
    {
        pool(MapView(frames_.next), 1.f, read, cost);
        if (frames_.previous.empty())
            return;
        alignas(64) float past[CELLS];
        pool(MapView(frames_.previous), -1.f, read, past);
        forCells([&](int cell, int, int) {
            store(cost + cell, min(load(cost + cell), load(past + cell) + settings_.pastPenalty));
        });
    }

    //! body(cell, x, y) for each vector of the tile. The last lanes of a row lie outside it.
    template <typename Body>
    void forCells(const Body& body) const
    {
        const Rect cells = area;
        for (int y = 0; y < cells.height; y++)
            for (int x = 0; x < cells.width; x += LANES)
                body(y * SPAN + x, cells.x + x, cells.y + y);
    }

    void copyTo(const float* cells, const Planes& target, int plane) const
    {
        for (int y = 0; y < area.height; y++)
            std::copy_n(cells + y * SPAN, area.width, target.row(area.y + y, plane) + area.x);
    }

    const Rect area;

private:
    static Vec sumOfFive(const float* p, int step)
    {
        return (load(p) + load(p + step)) + (load(p + 2 * step) + load(p + 3 * step)) + load(p + 4 * step);
    }

    //! Pixels of the pool that lie outside the frame add nothing.
    template <typename Read>
    void pool(const MapView other, float time, const Read read, float* cost) const
    {
        alignas(64) float tall[CELLS + Planes::PAD];
        const int cells = area.height * SPAN;
        sumColumns(other, time, read, tall);
        store(tall + cells, 0.f);
        for (int cell = 0; cell < cells; cell += LANES)
            store(cost + cell, sumOfFive(tall + cell, 1) * (1.f / 25));
    }

    //! A whole velocity needs no interpolation, and which lanes leave the frame is the same down a column.
    void sumColumns(const MapView other, float time, Point velocity, float* tall) const
    {
        const MapView reference(frames_.reference);
        const Point shift = velocity * int(time);
        const int width = other.size.width, height = other.size.height, rows = area.height,
                  top = area.y - HALO;
        const auto within = [&](int x) { return (columns(x) >= 0.f) & (columns(x) < float(width)); };
        for (int column = 0; column < SPAN; column += LANES)
        {
            const int x = std::min(area.x - HALO + column, width);
            const Vec counts = within(x), inside = within(x + shift.x),
                      outside = counts & settings_.outsideCost;
            const Vec most = select(inside, counts & settings_.ceiling, outside),
                      least = select(inside, 0.f, outside);
            const float *own = reference.data + x, *seen = other.data + clampColumn(x + shift.x, width);
            const auto mismatch = [&](int y) -> Vec {
                if (unsigned(y) >= unsigned(height))
                    return 0.f;
                if (unsigned(y + shift.y) >= unsigned(height))
                    return outside;
                return clamp(abs(load(seen + ptrdiff_t(y + shift.y) * other.stride) -
                                 load(own + ptrdiff_t(y) * other.stride)),
                             least, most);
            };
            const Vec second = mismatch(top + 1), third = mismatch(top + 2);
            Vec last = mismatch(top + 3), pairs[3] = {mismatch(top) + second, second + third, third + last};
            for (int row = 0; row < rows; row++)
            {
                const Vec next = mismatch(top + row + 2 * HALO);
                store(tall + row * SPAN + column, pairs[0] + pairs[2] + next);
                pairs[0] = pairs[1];
                pairs[1] = pairs[2];
                pairs[2] = last + next;
                last = next;
            }
        }
    }

    template <typename Read>
    void sumColumns(const MapView other, float time, const Read read, float* tall) const
    {
        alignas(64) float mismatch[(HEIGHT + 2 * HALO) * SPAN];
        const MapView reference(frames_.reference);
        const Size size = reference.size;
        const Vec ceiling = settings_.ceiling, outsideCost = settings_.outsideCost;
        const int rows = area.height, left = area.x - HALO, top = area.y - HALO;
        const int span = std::min<int>(SPAN, size.width - left);
        Vec counts[SPAN / LANES];
        for (int i = 0; i < SPAN / LANES; i++)
            counts[i] = (columns(left + i * LANES) >= 0.f) & (columns(left + i * LANES) < float(size.width));
        for (int row = 0; row < rows + 2 * HALO; row++)
        {
            const int y = top + row;
            float* target = mismatch + row * SPAN;
            int column = 0;
            if (y >= 0 && y < size.height)
            {
                const auto readRow = read.row(other, time, y);
                const float* own = reference.row(y) + left;
                for (; column < span; column += LANES)
                {
                    Vec inside;
                    const Vec value = abs(readRow(left + column, inside) - load(own + column));
                    store(target + column,
                          counts[column / LANES] & select(inside, min(value, ceiling), outsideCost));
                }
            }
            for (; column < SPAN; column += LANES)
                store(target + column, 0.f);
        }
        for (int cell = 0; cell < rows * SPAN; cell += LANES)
            store(tall + cell, sumOfFive(mismatch + cell, SPAN));
    }

    const FrameTriple& frames_;
    const Matching settings_;
};

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
