// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_COMPETITION_HPP
#define OPENCV_BIOFLOW_CPU_COMPETITION_HPP

// Winner-take-all between two velocity fields, in tiles whose costs stay in the first-level cache.

#include "blur.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void competitionBand(Stripes& stripes, const Planes& luminance, const Taps& surround, float saturation,
                            const Planes& target)
{
    stripes.run(target.size(), 30, [&](int begin, int end, Scratch& scratch) {
        const int width = target.width();
        float* line = scratch.rows(width, 1).row(0);
        for (int y = begin; y < end; y++)
        {
            const float* centres = luminance.row(y);
            float* row = target.row(y);
            blurColumns(MapView(luminance), y, surround, line);
            blurRow(line, width, surround, row);
            for (int x = 0; x < width; x += LANES)
            {
                const Vec contrast = load(centres + x) - load(row + x);
                store(row + x, contrast / (abs(contrast) + saturation));
            }
            extendRow(row, width);
        }
    });
}

//! The pooled mismatches of the flow and of its rivals over one tile.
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

    BIOFLOW_FLATTEN MatchingTile(const Planes& reference, const Planes& next, const Competition& settings,
                                 const Planes& flow, const Planes& rivals, Rect area)
    {
        const MapView own(reference), other(next);
        const float* fields[2][2] = {{flow.row(0, 0), flow.row(0, 1)}, {rivals.row(0, 0), rivals.row(0, 1)}};
        alignas(64) float mismatch[2][HEIGHT + 2 * HALO][LANES];
        for (int column = 0; column < area.width + 2 * HALO; column += LANES)
        {
            const int x = std::min(area.x - HALO + column, own.size.width);
            const Vec counts = (columns(x) >= 0.f) & (columns(x) < float(own.size.width));
            for (int row = 0; row < area.height + 2 * HALO; row++)
            {
                const int y = area.y - HALO + row;
                const ptrdiff_t i = ptrdiff_t(y) * own.stride + x;
                // Pixels of the pool that lie outside the frame add nothing.
                Vec value = 0.f, lastU = 0.f, lastV = 0.f;
                for (int field = 0; field < 2; field++)
                {
                    if (unsigned(y) < unsigned(own.size.height))
                    {
                        const Vec u = load(fields[field][0] + i), v = load(fields[field][1] + i);
                        if (field == 0 || any(abs(u - lastU) + abs(v - lastV) > 0.f))
                        {
                            const Position at(u + columns(x), v + float(y), own.size);
                            value = counts & select(at.inside,
                                                    min(abs(bilinear(other, at) - load(own.data + i)),
                                                        settings.ceiling),
                                                    settings.outsideCost);
                        }
                        lastU = u;
                        lastV = v;
                    }
                    store(mismatch[field][row], value);
                }
            }
            for (int field = 0; field < 2; field++)
                for (int row = 0; row < area.height; row++)
                    store(tall_[field][row] + column, sumOfFive(mismatch[field][row], LANES));
        }
    }

    //! field is 0 for the flow, and 1 for the rivals.
    Vec cost(int field, int column, int row) const
    {
        return sumOfFive(tall_[field][row] + column, 1) * (1.f / 25);
    }

private:
    static Vec sumOfFive(const float* p, int step)
    {
        return (load(p) + load(p + step)) + (load(p + 2 * step) + load(p + 3 * step)) + load(p + 4 * step);
    }

    alignas(64) float tall_[2][HEIGHT][SPAN] = {};
};

inline void competition(Stripes& stripes, const Planes& reference, const Planes& next, const Planes& flow,
                        const Planes& rivals, const Competition& settings, const Planes& target)
{
    const float *u = flow.row(0, 0), *v = flow.row(0, 1), *rivalU = rivals.row(0, 0),
                *rivalV = rivals.row(0, 1);
    float *targetU = target.row(0, 0), *targetV = target.row(0, 1);
    const size_t stride = flow.stride();
    const auto differs = [=](size_t i) {
        return abs(load(rivalU + i) - load(u + i)) + abs(load(rivalV + i) - load(v + i)) > settings.minJump;
    };
    const auto contest = [&](Rect area) {
        Vec contested = 0.f;
        for (int y = area.y; y < area.br().y; y++)
            for (int x = area.x; x < area.br().x; x += LANES)
                contested = contested | differs(y * stride + x);
        if (!any(contested))
            return;
        const MatchingTile tile(reference, next, settings, flow, rivals, area);
        for (int row = 0; row < area.height; row++)
            for (int column = 0; column < area.width; column += LANES)
            {
                const size_t i = (area.y + row) * stride + area.x + column;
                const Vec wins =
                    differs(i) & (tile.cost(1, column, row) <
                                  fma(tile.cost(0, column, row), settings.ratio, -settings.margin));
                store(targetU + i, select(wins, load(rivalU + i), load(u + i)));
                store(targetV + i, select(wins, load(rivalV + i), load(v + i)));
            }
    };
    const Size tile(MatchingTile::WIDTH, MatchingTile::HEIGHT);
    stripes.run(
        Size(target.width(), divUp(target.height(), tile.height)), 60 * tile.height,
        [&](int begin, int end, Scratch&) {
            for (int top = begin * tile.height; top < end * tile.height; top += tile.height)
            {
                const int bottom = std::min(top + tile.height, target.height());
                for (int plane = 0; plane < 2; plane++)
                    std::copy(flow.row(top, plane), flow.row(bottom - 1, plane) + flow.width(),
                              target.row(top, plane));
                for (int left = 0; left < target.width(); left += tile.width)
                    contest(Rect(Point(left, top), tile) & Rect(Point(), target.size()));
                for (int y = top; y < bottom; y++)
                    extendRows(target, y);
            }
        },
        Stripes::UNEVEN);
}

//! The velocity and the claim of the four seeds around each pixel of a row, which serve several rows.
inline void spreadSeeds(const Planes& seeds, const Planes& votes, const CompetitionRivals& settings, int top,
                        int width, float* spread)
{
    const float step = 1 / (settings.growthX * float(settings.spacing));
    for (int x = 0; x < width; x += LANES, spread += 12 * LANES)
    {
        const IntVec left = truncate(clamp((columns(x) + 0.5f) * step - 0.5f, 0.f, float(seeds.width() - 1)));
        for (int down = 0; down < 2; down++)
        {
            Vec u[4], v[4], claim[4];
            readNearby(seeds.row(top + down, SEED_U), left, u);
            readNearby(seeds.row(top + down, SEED_V), left, v);
            readNearby(votes.row(top + down, VOTE_RIVAL), left, claim);
            for (int i = 0; i < 2; i++)
            {
                float* seed = spread + 3 * LANES * (2 * down + i);
                store(seed, u[i] * settings.growthX);
                store(seed + LANES, v[i] * settings.growthY);
                store(seed + 2 * LANES, claim[i]);
            }
        }
    }
}

inline void competitionRivals(Stripes& stripes, const Planes& seeds, const Planes& votes,
                              const CompetitionRivals& settings, const Planes& flow, const Planes& rivals)
{
    stripes.run(rivals.size(), 50, [&](int begin, int end, Scratch& scratch) {
        const int width = flow.width();
        const Vec jump = settings.jump;
        float* spread = scratch.rows(12 * int(alignSize(width, LANES)), 1).row(0);
        for (int y = begin, held = -1; y < end; y++)
        {
            const int top =
                RowPosition(y, 1 / (settings.growthY * float(settings.spacing)), seeds.height()).top;
            if (top != held)
                spreadSeeds(seeds, votes, settings, held = top, width, spread);
            const float *flowU = flow.row(y, 0), *flowV = flow.row(y, 1), *seed = spread;
            float *targetU = rivals.row(y, 0), *targetV = rivals.row(y, 1);
            for (int x = 0; x < width; x += LANES)
            {
                const Vec ownU = load(flowU + x), ownV = load(flowV + x);
                Vec rivalU = ownU, rivalV = ownV, best = 0.f;
                for (int i = 0; i < 4; i++, seed += 3 * LANES)
                {
                    const Vec u = load(seed), v = load(seed + LANES), claim = load(seed + 2 * LANES);
                    const Vec wins = (claim > best) & (abs(u - ownU) + abs(v - ownV) > jump);
                    rivalU = select(wins, u, rivalU);
                    rivalV = select(wins, v, rivalV);
                    best = select(wins, claim, best);
                }
                store(targetU + x, rivalU);
                store(targetV + x, rivalV);
            }
            extendRows(rivals, y);
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
