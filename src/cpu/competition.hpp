// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_COMPETITION_HPP
#define OPENCV_BIOFLOW_CPU_COMPETITION_HPP

// Winner-take-all between velocities, in tiles whose costs stay in the first-level cache.

#include "matching.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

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
                         tile.measure(Point(u, v), cost);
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

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
