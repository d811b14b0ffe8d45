// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_INTERPOLATION_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_INTERPOLATION_CPU_HPP

// Interpolation: each seed fits an affine motion to the matches that reach it through gated links.
//
// A recursive filter pools the moments of the fit down the columns, a vector of columns at a time, and stores
// them transposed. So the same code pools the rows next. Moments are about the seed that holds them, which
// keeps them exact enough in floats at any size of frame.

#include "../../kernels/settings.hpp"
#include "../../cpu/sampling.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

class Interpolator
{
public:
    //! All the stacks hold one or two directions of time.
    void run(Stripes& stripes, const Planes& seeds, const Planes& votes, const Planes& pooledVotes,
             const Interpolation& settings, const Planes& interpolated)
    {
        const int directions = interpolated.count() / INTERPOLATION_MAPS;
        const Size size = seeds.size(), turned(size.height, size.width);
        upright_.create(size, directions * MOMENTS, Memory::Host);
        turned_.create(turned, directions * MOMENTS, Memory::Host);
        links_.create(size, directions * LINKS, Memory::Host);
        turnedLinks_.create(turned, directions * LINKS, Memory::Host);
        const auto mapsOf = [&](int i) {
            return Direction{seeds.part(i, SEED_MAPS),
                             votes.part(i, VOTE_MAPS),
                             pooledVotes.slice(i * VOTE_MAPS, POOLED_VOTES),
                             upright_.part(i, MOMENTS),
                             links_.part(i, LINKS),
                             interpolated.part(i, INTERPOLATION_MAPS)};
        };
        // A thread keeps its direction, or its group of moments, and so finds them in its cache.
        for (int fit = 0; fit < settings.fits; fit++)
        {
            stripes.forStacks(size, directions, 80, [&](int direction, Range rows) {
                const Direction maps = mapsOf(direction);
                for (int y = rows.start; y < rows.end; y++)
                    begin(maps, fit > 0, settings, y);
            });
            for (int round = 0; round < settings.rounds; round++)
            {
                pool(stripes, upright_, DOWN, round == 0, turned_);
                pool(stripes, turned_, RIGHT, false, upright_);
            }
            const bool isLast = fit + 1 == settings.fits;
            stripes.forStacks(size, directions, 80, [&](int direction, Range rows) {
                const Direction maps = mapsOf(direction);
                const Planes written =
                    isLast ? maps.interpolated : maps.interpolated.slice(INTERPOLATION_U, 2);
                for (int y = rows.start; y < rows.end; y++)
                {
                    solve(maps, settings, y);
                    if (isLast)
                        judge(maps.seeds, maps.pooledVotes, settings, maps.interpolated, y);
                    extendRows(written, y);
                }
            });
        }
    }

private:
    //! Sums of the weight times these. The two groups are pooled apart.
    enum Moment
    {
        ONE,
        XY,
        X,
        Y,
        XX,
        YY,
        U,
        V,
        XU,
        YU,
        XV,
        YV,
        MOMENTS,
        GROUP = U //!< in each group, transposing swaps the members of the last two pairs
    };
    enum Link
    {
        RIGHT,
        DOWN,
        LINKS
    };
    struct Direction
    {
        Planes seeds, votes, pooledVotes, moments, links, interpolated;
    };

    //! The first fit cuts links between matches that differ, and later ones between the fitted velocities.
    BIOFLOW_FLATTEN static void begin(const Direction& maps, bool isFitted, const Interpolation s, int y)
    {
        const Planes &seeds = maps.seeds, &velocity = isFitted ? maps.interpolated : seeds;
        const size_t map = seeds.planeStep(), below = y + 1 < seeds.height() ? seeds.stride() : 0;
        const float *own = seeds.row(y), *u = velocity.row(y), *weights = maps.votes.row(y, VOTE_WEIGHT);
        float *links = maps.links.row(y), *moments = maps.moments.row(y);
        for (int x = 0, width = seeds.width(); x < width; x += LANES)
        {
            const Vec weight = load(weights + x);
            for (int link = 0; link < LINKS; link++)
            {
                const size_t next = x + (link == DOWN ? below : 1);
                const auto step = [&](const float* row) { return load(row + next) - load(row + x); };
                const Vec edge = step(own + SEED_LIGHT * map) * (1 / s.edgeContrast),
                          jump = norm2(step(u), step(u + map)) * (1 / (s.jump * s.jump));
                const Vec known = isFitted ? Vec(1.f) : weight * load(weights + next);
                store(links + link * map + x, (Vec(1 - s.edgeFloor) / fma(edge, edge, 1.f) + s.edgeFloor) *
                                                  lerp(1.f, falling(jump), known) * s.decay);
            }
            store(moments + ONE * map + x, weight + s.priorWeight);
            for (int k = 0; k < 2; k++)
                store(moments + (U + k) * map + x,
                      fma(weight, load(own + (SEED_U + k) * map + x),
                          load(own + (SEED_PRIOR_U + k) * map + x) * s.priorWeight));
        }
    }

    //! Takes a group of moments across a link, to a seed from which they lie dy further down.
    template <int FIRST>
    static CV_ALWAYS_INLINE void carry(Vec* group, const Vec& link, float dy)
    {
        const auto m = [&](int moment) -> Vec& { return group[moment % GROUP]; };
        if (FIRST == ONE)
        {
            const Vec y = fma(m(ONE), dy, m(Y));
            m(YY) = fma(m(Y) + y, dy, m(YY));
            m(Y) = y;
            m(XY) = fma(m(X), dy, m(XY));
        }
        else
        {
            m(YU) = fma(m(U), dy, m(YU));
            m(YV) = fma(m(V), dy, m(YV));
        }
        for (int i = 0; i < GROUP; i++)
            group[i] = group[i] * link;
    }

    //! Down a vector of columns and back. Only the first GIVEN moments of the source are read; the rest are
    //! 0.
    template <int FIRST, int GIVEN>
    BIOFLOW_FLATTEN static void poolColumns(const float* source, const float* links, const Planes& shape,
                                            float* strip)
    {
        const int rows = shape.height();
        const size_t map = shape.planeStep(), stride = shape.stride();
        Vec sum[GROUP];
        std::fill_n(sum, int(GROUP), Vec(0.f));
        for (int y = 0; y < rows; y++)
        {
            for (int i = 0; i < GROUP; i++)
                store(strip + (y * GROUP + i) * LANES, sum[i]);
            for (int i = 0; i < GIVEN; i++)
                sum[i] = sum[i] + load(source + y * stride + i * map);
            carry<FIRST>(sum, load(links + y * stride), -1.f);
        }
        std::fill_n(sum, int(GROUP), Vec(0.f));
        for (int y = rows - 1; y >= 0; y--)
        {
            for (int i = 0; i < GIVEN; i++)
                sum[i] = sum[i] + load(source + y * stride + i * map);
            float* totals = strip + y * GROUP * LANES;
            for (int i = 0; i < GROUP; i++)
                store(totals + i * LANES, sum[i] + load(totals + i * LANES));
            carry<FIRST>(sum, load(links + std::max(y - 1, 0) * stride), 1.f);
        }
    }

    //! The first pass of a fit also transposes the links to the right, once for each group.
    void pool(Stripes& stripes, const Planes& source, Link along, bool isFirst, const Planes& target) const
    {
        const int rows = source.height(), vectors = divUp(source.width(), LANES);
        stripes.run(
            Size(rows * LANES, source.count() / GROUP * vectors), 100,
            [&](int begin, int end, Scratch& scratch) {
                float* strip = scratch.rows(GROUP * LANES * int(alignSize(rows, LANES)), 1).row(0);
                for (int part = begin; part < end; part++)
                {
                    const int group = part / vectors, x = part % vectors * LANES, first = group * GROUP,
                              links = group / 2 * LINKS;
                    const auto columns = group % 2 == 0
                                             ? (isFirst ? poolColumns<ONE, 1> : poolColumns<ONE, GROUP>)
                                             : (isFirst ? poolColumns<U, 2> : poolColumns<U, GROUP>);
                    columns(source.row(0, first) + x,
                            (along == DOWN ? links_.row(0, links + DOWN) : turnedLinks_.row(0, group)) + x,
                            source, strip);
                    const Size turned(rows, std::min(LANES, source.width() - x));
                    for (int i = 0; i < GROUP; i++)
                        storeTransposed(strip + i * LANES, GROUP * LANES,
                                        target.row(x, first + (i < 2 ? i : i ^ 1)), target.stride(), turned);
                    for (int y = 0; isFirst && y < rows; y += LANES)
                        transposeSquare([&](int i) { return links_.row(y + i, links + RIGHT) + x; },
                                        [&](int i) { return turnedLinks_.row(x + i, group) + y; },
                                        turned.height);
                }
            });
    }

    BIOFLOW_FLATTEN static void solve(const Direction& maps, const Interpolation s, int row)
    {
        const size_t map = maps.moments.planeStep();
        const float* moments = maps.moments.row(row);
        float* target = maps.interpolated.row(row);
        for (int column = 0, width = maps.moments.width(); column < width; column += LANES)
        {
            const Vec share = Vec(1.f) / load(moments + ONE * map + column);
            const auto mean = [&](int moment) { return load(moments + moment * map + column) * share; };
            const Vec x = mean(X), y = mean(Y), xx = max(mean(XX) - x * x, 0.f) + s.ridge,
                      yy = max(mean(YY) - y * y, 0.f) + s.ridge, xy = mean(XY) - x * y;
            const Vec inverse = Vec(1.f) / max(xx * yy - xy * xy, s.ridge * s.ridge);
            for (int k = 0; k < 2; k++)
            {
                const Vec w = mean(U + k), xw = mean(XU + 2 * k) - x * w, yw = mean(YU + 2 * k) - y * w;
                const Vec alongX = (yy * xw - xy * yw) * inverse, alongY = (xx * yw - xy * xw) * inverse;
                store(target + (INTERPOLATION_U + k) * map + column, w - fma(alongX, x, alongY * y));
                store(target + (INTERPOLATION_UX + k) * map + column, alongX);
                store(target + (INTERPOLATION_UY + k) * map + column, alongY);
            }
        }
    }

    static void judge(const Planes& seeds, const Planes& pooled, const Interpolation& s,
                      const Planes& interpolated, int y)
    {
        for (int x = 0; x < interpolated.width(); x += LANES)
        {
            const Vec support =
                max(load(pooled.row(y, VOTE_CLARITY) + x), load(seeds.row(y, SEED_SUPPORT) + x));
            store(interpolated.row(y, INTERPOLATION_SUPPORT) + x, support);
            store(interpolated.row(y, INTERPOLATION_CHANGE) + x,
                  fma(load(seeds.row(y, SEED_CHANGE) + x), INHERITED_CHANGE_WEIGHT,
                      load(pooled.row(y, VOTE_CHANGE) + x)) /
                      (load(pooled.row(y, VOTE_WEIGHT) + x) + INHERITED_CHANGE_WEIGHT));
            store(interpolated.row(y, INTERPOLATION_PRESENCE) + x,
                  clamp((support - s.absentSupport) * (1 / (s.presentSupport - s.absentSupport)), 0.f, 1.f));
        }
    }

    Planes upright_, turned_, links_, turnedLinks_;
};

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
