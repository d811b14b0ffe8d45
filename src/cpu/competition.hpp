// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_COMPETITION_HPP
#define OPENCV_BIOFLOW_CPU_COMPETITION_HPP

// Winner-take-all between velocities, in tiles whose costs stay in the first-level cache.

#include "../stages.hpp"
#include "sampling.hpp"
#include "stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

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

    //! read.row(map, time, y)(x, inside) gives a frame's values as seen from the pixels x, x + 1, ... of row
    //! y.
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
    //! Pixels of the pool that lie outside the frame add nothing.
    template <typename Read>
    void pool(const MapView other, float time, const Read read, float* cost) const
    {
        alignas(64) float mismatch[(HEIGHT + 2 * HALO) * SPAN], tall[CELLS + Planes::PAD];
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
        const auto sumOfFive = [](const float* p, int step) {
            return (load(p) + load(p + step)) + (load(p + 2 * step) + load(p + 3 * step)) +
                   load(p + 4 * step);
        };
        for (int cell = 0; cell < rows * SPAN; cell += LANES)
            store(tall + cell, sumOfFive(mismatch + cell, SPAN));
        store(tall + rows * SPAN, 0.f);
        for (int cell = 0; cell < rows * SPAN; cell += LANES)
            store(cost + cell, sumOfFive(tall + cell, 1) * (1.f / 25));
    }

    const FrameTriple& frames_;
    const Matching settings_;
};

//! The leading velocity of each pixel of a tile, and its cost.
struct Leaders
{
    alignas(64) float u[MatchingTile::CELLS], v[MatchingTile::CELLS], cost[MatchingTile::CELLS];

    void challenge(int cell, const Vec& wins, const Vec& rivalU, const Vec& rivalV, const Vec& rivalCost)
    {
        store(u + cell, select(wins, rivalU, load(u + cell)));
        store(v + cell, select(wins, rivalV, load(v + cell)));
        store(cost + cell, select(wins, rivalCost, load(cost + cell)));
    }
};

//! body(tile, leaders) fills the leaders of one tile.
template <typename Body>
void forTiles(Stripes& stripes, const FrameTriple& frames, const Matching& settings, int cost,
              const Planes& target, const Body& body)
{
    // An even number of equal rows of tiles, since the levels here are too small to balance otherwise.
    const int tileHeight = divUp(target.height(), 2 * divUp(target.height(), 2 * MatchingTile::HEIGHT));
    stripes.run(
        Size(target.width(), divUp(target.height(), tileHeight)), cost * tileHeight,
        [&](int begin, int end, Scratch&) {
            for (int top = begin * tileHeight; top < end * tileHeight; top += tileHeight)
            {
                for (int left = 0; left < target.width(); left += MatchingTile::WIDTH)
                {
                    const MatchingTile tile(frames, settings, left, top, tileHeight);
                    Leaders leaders;
                    body(tile, leaders);
                    tile.copyTo(leaders.u, target, 0);
                    tile.copyTo(leaders.v, target, 1);
                }
                for (int y = top; y < std::min(top + tileHeight, target.height()); y++)
                    extendRows(target, y);
            }
        },
        Stripes::UNEVEN);
}

//! A flow field read at an offset.
struct ShiftedFlow
{
    ShiftedFlow(const Planes& flow, Point shift) : mapU(flow, 0), mapV(flow, 1), offset(shift) {}

    Vec u(int x, int y) const { return loadClamped(mapU.row(y + offset.y), x + offset.x, mapU.size.width); }
    Vec v(int x, int y) const { return loadClamped(mapV.row(y + offset.y), x + offset.x, mapV.size.width); }

    struct Row
    {
        CV_ALWAYS_INLINE Vec operator()(int x, Vec& inside) const
        {
            const Position at(fma(loadClamped(u, x + shift, frame.size.width), time, columns(x)),
                              fma(loadClamped(v, x + shift, frame.size.width), time, y), frame.size);
            inside = at.inside;
            return bilinear(frame, at);
        }

        Vec time, y;
        const MapView& frame;
        const float *u, *v;
        int shift;
    };

    Row row(const MapView& frame, float time, int y) const
    {
        return {time, float(y), frame, mapU.row(y + offset.y), mapV.row(y + offset.y), offset.x};
    }

    MapView mapU, mapV;
    Point offset;
};

inline void compete(Stripes& stripes, const FrameTriple& frames, const Planes& flow, const Planes& rivals,
                    const Competition& settings, const Planes& target)
{
    forTiles(stripes, frames, settings.matching, 60 * int(settings.offsets.size()), target,
             [&](const MatchingTile& tile, Leaders& leaders) {
                 const ShiftedFlow incumbent(flow, Point());
                 tile.forCells([&](int cell, int x, int y) {
                     store(leaders.u + cell, incumbent.u(x, y));
                     store(leaders.v + cell, incumbent.v(x, y));
                 });
                 bool measured = false;
                 for (const Point& offset : settings.offsets)
                 {
                     const ShiftedFlow rival(rivals, offset);
                     const Vec jump = settings.jumpAt(offset), right = float(tile.area.br().x);
                     const auto differs = [&](int cell, int x, int y) {
                         return abs(rival.u(x, y) - load(leaders.u + cell)) +
                                    abs(rival.v(x, y) - load(leaders.v + cell)) >
                                jump;
                     };
                     Vec contested = 0.f;
                     tile.forCells([&](int cell, int x, int y) {
                         contested = contested | (differs(cell, x, y) & (columns(x) < right));
                     });
                     if (!any(contested))
                         continue;
                     if (!measured)
                     {
                         tile.measure(incumbent, leaders.cost);
                         tile.forCells([&](int cell, int, int) {
                             store(leaders.cost + cell,
                                   fma(load(leaders.cost + cell), settings.ratio, -settings.margin));
                         });
                         measured = true;
                     }
                     alignas(64) float cost[MatchingTile::CELLS];
                     tile.measure(rival, cost);
                     tile.forCells([&](int cell, int x, int y) {
                         const Vec rivalCost = load(cost + cell),
                                   cheaper = rivalCost < load(leaders.cost + cell);
                         if (any(cheaper))
                             leaders.challenge(cell, cheaper & differs(cell, x, y), rival.u(x, y),
                                               rival.v(x, y), rivalCost);
                     });
                 }
             });
}

//! One whole velocity everywhere, which needs no interpolation.
struct UniformFlow
{
    struct Row
    {
        Vec operator()(int x, Vec& inside) const
        {
            inside = abs(columns(x + shift) - centre) < reach;
            return loadClamped(pixels, x + shift, width);
        }

        Vec centre, reach;
        const float* pixels;
        int shift, width;
    };

    Row row(const MapView& frame, float time, int y) const
    {
        const int source = y + int(time) * velocity.y, width = frame.size.width;
        const bool inside = source >= 0 && source < frame.size.height;
        return {0.5f * float(width - 1), inside ? 0.5f * float(width) : 0.f, frame.row(source),
                int(time) * velocity.x, width};
    }

    Point velocity;
};

inline void search(Stripes& stripes, const FrameTriple& frames, const Matching& settings, Size range,
                   const Planes& target)
{
    forTiles(stripes, frames, settings, 80 * (range.area() + 1), target,
             [&](const MatchingTile& tile, Leaders& leaders) {
                 tile.forCells([&](int cell, int, int) {
                     store(leaders.u + cell, 0.f);
                     store(leaders.v + cell, 0.f);
                     store(leaders.cost + cell, FLT_MAX);
                 });
                 for (int v = -range.height; v <= range.height; v++)
                     for (int u = -range.width; u <= range.width; u++)
                     {
                         alignas(64) float cost[MatchingTile::CELLS];
                         tile.measure(UniformFlow{Point(u, v)}, cost);
                         const Vec prior = SLOW_SPEED_PRIOR * float(std::abs(u) + std::abs(v));
                         tile.forCells([&](int cell, int, int) {
                             const Vec rivalCost = load(cost + cell) + prior,
                                       cheaper = rivalCost < load(leaders.cost + cell);
                             if (any(cheaper))
                                 leaders.challenge(cell, cheaper, float(u), float(v), rivalCost);
                         });
                     }
             });
}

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

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
