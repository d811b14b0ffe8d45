// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_INTERPOLATION_HPP
#define OPENCV_BIOFLOW_CPU_INTERPOLATION_HPP

// Interpolation: each seed fits an affine motion to the matches that reach it through gated links.
//
// A recursive filter pools the moments of the fit down the columns, a vector of columns at a time, and stores
// them transposed. So the same code pools the rows next. Moments are about the seed that holds them, which
// keeps them exact enough in floats at any size of frame.

#include "../kernels/settings.hpp"
#include "sampling.hpp"
#include "stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

class Interpolator
{
public:
    void run(Stripes& stripes, const Planes& seeds, const Planes& votes, const Planes& pooledVotes,
             const Interpolation& settings, const Planes& interpolated)
    {
        const Size size = seeds.size(), turned(size.height, size.width);
        upright_.create(size, MOMENTS, Memory::Host);
        turned_.create(turned, MOMENTS, Memory::Host);
        links_.create(size, 2, Memory::Host);
        turnedLinks_.create(turned, 1, Memory::Host);
        for (int fit = 0; fit < settings.fits; fit++)
        {
            stripes.forRows(links_, 80,
                            [&](int y) { begin(seeds, votes, fit ? interpolated : Planes(), settings, y); });
            for (int y = 0; y < size.width; y++)
            {
                for (int x = 0; x < size.height; x++)
                    turnedLinks_.row(y)[x] = links_.row(x, RIGHT)[y];
                extendRows(turnedLinks_, y);
            }
            for (int round = 0; round < settings.rounds; round++)
            {
                pool(stripes, upright_, links_.slice(DOWN), turned_);
                pool(stripes, turned_, turnedLinks_, upright_);
            }
            stripes.forRows(interpolated, 80, [&](int y) {
                solve(settings, interpolated, y);
                judge(seeds, pooledVotes, settings, interpolated, y);
            });
        }
    }

private:
    //! Sums of the weight times these. Transposing swaps the members of each pair from X on.
    enum Moment
    {
        ONE,
        U,
        V,
        XY,
        X,
        Y,
        XX,
        YY,
        XU,
        YU,
        XV,
        YV,
        MOMENTS
    };
    enum Link
    {
        RIGHT,
        DOWN
    };

    //! The first fit cuts links between matches that differ, and later ones between the fitted velocities.
    void begin(const Planes& seeds, const Planes& votes, const Planes& fitted, const Interpolation& s,
               int y) const
    {
        const Planes& velocity = fitted.empty() ? seeds : fitted;
        for (int x = 0; x < seeds.width(); x += LANES)
        {
            const Vec weight = load(votes.row(y, VOTE_WEIGHT) + x);
            for (int down = 0; down < 2; down++)
            {
                const auto next = [&](const Planes& maps, int map) {
                    return load(maps.row(y + down, map) + x + 1 - down);
                };
                const auto step = [&](const Planes& maps, int map) {
                    return next(maps, map) - load(maps.row(y, map) + x);
                };
                const Vec edge = step(seeds, SEED_LIGHT) * (1 / s.edgeContrast),
                          jump = norm2(step(velocity, 0), step(velocity, 1)) * (1 / (s.jump * s.jump));
                const Vec known = fitted.empty() ? weight * next(votes, VOTE_WEIGHT) : Vec(1.f);
                store(links_.row(y, down) + x, (Vec(1 - s.edgeFloor) / fma(edge, edge, 1.f) + s.edgeFloor) *
                                                   lerp(1.f, falling(jump), known) * s.decay);
            }
            store(upright_.row(y, ONE) + x, weight + s.priorWeight);
            for (int k = 0; k < 2; k++)
                store(upright_.row(y, U + k) + x,
                      fma(weight, load(seeds.row(y, SEED_U + k) + x),
                          load(seeds.row(y, SEED_PRIOR_U + k) + x) * s.priorWeight));
            for (int moment = XY; moment < MOMENTS; moment++)
                store(upright_.row(y, moment) + x, 0.f);
        }
    }

    //! Takes moments across a link, to a seed from which they lie dy further down.
    static CV_ALWAYS_INLINE void carry(Vec* m, const Vec& link, float dy)
    {
        const Vec y = fma(m[ONE], dy, m[Y]);
        m[YY] = fma(m[Y] + y, dy, m[YY]);
        m[Y] = y;
        m[XY] = fma(m[X], dy, m[XY]);
        m[YU] = fma(m[U], dy, m[YU]);
        m[YV] = fma(m[V], dy, m[YV]);
        for (int i = 0; i < MOMENTS; i++)
            m[i] = m[i] * link;
    }

    static void pool(Stripes& stripes, const Planes& source, const Planes& links, const Planes& target)
    {
        const int rows = source.height();
        const size_t step = source.planeStep();
        stripes.run(
            Size(rows * LANES, divUp(source.width(), LANES)), 200, [&](int begin, int end, Scratch& scratch) {
                const int rowFloats = MOMENTS * LANES;
                float* strip = scratch.rows(rowFloats * int(alignSize(rows, 4)), 1).row(0);
                for (int x = begin * LANES; x < end * LANES; x += LANES)
                {
                    Vec sum[MOMENTS];
                    std::fill_n(sum, int(MOMENTS), Vec(0.f));
                    for (int y = 0; y < rows; y++)
                    {
                        const float* own = source.row(y) + x;
                        for (int i = 0; i < MOMENTS; i++)
                        {
                            store(strip + y * rowFloats + i * LANES, sum[i]);
                            sum[i] = sum[i] + load(own + i * step);
                        }
                        carry(sum, load(links.row(y) + x), -1.f);
                    }
                    std::fill_n(sum, int(MOMENTS), Vec(0.f));
                    for (int y = rows - 1; y >= 0; y--)
                    {
                        const float* own = source.row(y) + x;
                        for (int i = 0; i < MOMENTS; i++)
                        {
                            float* total = strip + y * rowFloats + i * LANES;
                            sum[i] = sum[i] + load(own + i * step);
                            store(total, sum[i] + load(total));
                        }
                        carry(sum, load(links.row(y - 1) + x), 1.f);
                    }
                    for (int i = 0; i < MOMENTS; i++)
                        storeTransposed(strip + i * LANES, rowFloats, target.row(x, i < X ? i : i ^ 1),
                                        target.stride(), Size(rows, std::min(LANES, source.width() - x)));
                }
            });
    }

    void solve(const Interpolation& s, const Planes& interpolated, int row) const
    {
        for (int column = 0; column < interpolated.width(); column += LANES)
        {
            const Vec share = Vec(1.f) / load(upright_.row(row, ONE) + column);
            const auto mean = [&](int moment) { return load(upright_.row(row, moment) + column) * share; };
            const Vec x = mean(X), y = mean(Y), xx = max(mean(XX) - x * x, 0.f) + s.ridge,
                      yy = max(mean(YY) - y * y, 0.f) + s.ridge, xy = mean(XY) - x * y;
            const Vec inverse = Vec(1.f) / max(xx * yy - xy * xy, s.ridge * s.ridge);
            for (int k = 0; k < 2; k++)
            {
                const Vec w = mean(U + k), xw = mean(XU + 2 * k) - x * w, yw = mean(YU + 2 * k) - y * w;
                const Vec alongX = (yy * xw - xy * yw) * inverse, alongY = (xx * yw - xy * xw) * inverse;
                store(interpolated.row(row, INTERPOLATION_U + k) + column, w - fma(alongX, x, alongY * y));
                store(interpolated.row(row, INTERPOLATION_UX + k) + column, alongX);
                store(interpolated.row(row, INTERPOLATION_UY + k) + column, alongY);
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
