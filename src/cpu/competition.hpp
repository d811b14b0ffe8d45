// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_COMPETITION_HPP
#define OPENCV_BIOFLOW_CPU_COMPETITION_HPP

// Winner-take-all between two velocity fields, in tiles whose costs stay in the first-level cache.

#include "sampling.hpp"
#include "stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void bandPass(Stripes& stripes, const Planes& luminance, const Planes& surround, float saturation,
                     const Planes& target)
{
    stripes.forRows(target, 15, [&](int y) {
        const float *centres = luminance.row(y), *means = surround.row(y);
        float* row = target.row(y);
        for (int x = 0, width = target.width(); x < width; x += LANES)
        {
            const Vec contrast = load(centres + x) - load(means + x);
            store(row + x, contrast / (abs(contrast) + saturation));
        }
    });
}

//! The pooled mismatch of a velocity field over one tile.
class MatchingTile
{
public:
    enum
    {
        HALO = COMPETITION_RADIUS,
        WIDTH = 16,
        SPAN = 2 * WIDTH,
        HEIGHT = 8
    };

    MatchingTile(const Planes& reference, const Planes& next, const Competition& settings, const Planes& flow,
                 Rect area)
    {
        const MapView own(reference), other(next), u(flow, 0), v(flow, 1);
        alignas(64) float mismatch[HEIGHT + 2 * HALO][SPAN];
        for (int column = 0; column < area.width + 2 * HALO; column += LANES)
        {
            const int x = std::min(area.x - HALO + column, own.size.width);
            const Vec counts = (columns(x) >= 0.f) & (columns(x) < float(own.size.width));
            for (int row = 0; row < area.height + 2 * HALO; row++)
            {
                // Pixels of the pool that lie outside the frame add nothing.
                const int y = area.y - HALO + row;
                const Position at(load(u.row(y) + x) + columns(x), load(v.row(y) + x) + float(y), own.size);
                const Vec value = min(abs(bilinear(other, at) - load(own.row(y) + x)), settings.ceiling);
                store(mismatch[row] + column, unsigned(y) < unsigned(own.size.height)
                                                  ? counts & select(at.inside, value, settings.outsideCost)
                                                  : Vec(0.f));
            }
            for (int row = 0; row < area.height; row++)
                store(tall_[row] + column, sumOfFive(mismatch[row] + column, SPAN));
        }
    }

    Vec cost(int column, int row) const { return sumOfFive(tall_[row] + column, 1) * (1.f / 25); }

private:
    static Vec sumOfFive(const float* p, int step)
    {
        return (load(p) + load(p + step)) + (load(p + 2 * step) + load(p + 3 * step)) + load(p + 4 * step);
    }

    alignas(64) float tall_[HEIGHT][SPAN] = {};
};

inline void compete(Stripes& stripes, const Planes& reference, const Planes& next, const Planes& flow,
                    const Planes& rivals, const Competition& settings, const Planes& target)
{
    const auto differs = [&](int x, int y) {
        return abs(load(rivals.row(y, 0) + x) - load(flow.row(y, 0) + x)) +
                   abs(load(rivals.row(y, 1) + x) - load(flow.row(y, 1) + x)) >
               settings.minJump;
    };
    const auto contest = [&](Rect area) {
        Vec contested = 0.f;
        for (int y = area.y; y < area.br().y; y++)
            for (int x = area.x; x < area.br().x; x += LANES)
            {
                contested = contested | differs(x, y);
                for (int plane = 0; plane < 2; plane++)
                    store(target.row(y, plane) + x, load(flow.row(y, plane) + x));
            }
        if (!any(contested))
            return;
        const MatchingTile incumbent(reference, next, settings, flow, area),
            rival(reference, next, settings, rivals, area);
        for (int y = area.y; y < area.br().y; y++)
            for (int x = area.x; x < area.br().x; x += LANES)
            {
                const Vec wins = differs(x, y) & (rival.cost(x - area.x, y - area.y) <
                                                  fma(incumbent.cost(x - area.x, y - area.y), settings.ratio,
                                                      -settings.margin));
                for (int plane = 0; plane < 2; plane++)
                    store(target.row(y, plane) + x,
                          select(wins, load(rivals.row(y, plane) + x), load(flow.row(y, plane) + x)));
            }
    };
    const Size tile(MatchingTile::WIDTH, MatchingTile::HEIGHT);
    stripes.run(
        Size(target.width(), divUp(target.height(), tile.height)), 60 * tile.height,
        [&](int begin, int end, Scratch&) {
            for (int top = begin * tile.height; top < end * tile.height; top += tile.height)
            {
                for (int left = 0; left < target.width(); left += tile.width)
                    contest(Rect(Point(left, top), tile) & Rect(Point(), target.size()));
                for (int y = top; y < std::min(top + tile.height, target.height()); y++)
                    extendRows(target, y);
            }
        },
        Stripes::UNEVEN);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
