// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_INTERPOLATION_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_INTERPOLATION_CPU_HPP

// Interpolation: each seed fits an affine motion to the matches that reach it through gated links.
//
// A recursive filter pools the moments of the fit down the columns, a vector of columns at a time, and stores
// them transposed. So the same code pools the rows next.

#include "shared.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The moments before SUM_U, and those from it on, are pooled apart.
const int HALF_MOMENTS = SUM_U;

enum Link
{
    LINK_RIGHT,
    LINK_DOWN,
    LINKS
};

KERNEL void beginFit(Maps seeds, Maps votes, Maps interpolated, bool isFitted, Interpolation s, Maps links,
                     Maps moments)
{
    seeds = ownPart(seeds, SEED_MAPS);
    votes = ownPart(votes, VOTE_MAPS);
    links = ownPart(links, LINKS);
    const Maps velocity = isFitted ? ownPart(interpolated, INTERPOLATION_MAPS) : seeds,
               unpadded = sliceOf(links, 0, 0);
    FOR_PIXELS(unpadded)
    {
        for (int link = 0; link < LINKS; link++)
            put(links, link, x, y, linkOf(seeds, votes, velocity, isFitted, s, x, y, link));
        startMoments(seeds, votes, s, x, y, ownPart(moments, MOMENTS));
    }
}

//! Takes a group of moments across a link, to a seed from which they lie dy further down.
template <int FIRST>
CV_ALWAYS_INLINE void carry(Vec* group, const Vec& link, float dy)
{
    const auto m = [&](int moment) -> Vec& { return group[moment % HALF_MOMENTS]; };
    if (FIRST == SUM_ONE)
    {
        const Vec y = vfma(m(SUM_ONE), dy, m(SUM_Y));
        m(SUM_YY) = vfma(m(SUM_Y) + y, dy, m(SUM_YY));
        m(SUM_Y) = y;
        m(SUM_XY) = vfma(m(SUM_X), dy, m(SUM_XY));
    }
    else
    {
        m(SUM_YU) = vfma(m(SUM_U), dy, m(SUM_YU));
        m(SUM_YV) = vfma(m(SUM_V), dy, m(SUM_YV));
    }
    for (int i = 0; i < HALF_MOMENTS; i++)
        group[i] = group[i] * link;
}

//! Down a vector of columns and back. Only the first GIVEN moments of the source are read; the rest are
//! 0.
template <int FIRST, int GIVEN>
BIOFLOW_FLATTEN void poolColumns(const float* source, const float* links, const Planes& shape, float* strip)
{
    const int rows = shape.height();
    const size_t map = shape.planeStep(), stride = shape.stride();
    Vec sum[HALF_MOMENTS];
    std::fill_n(sum, int(HALF_MOMENTS), Vec(0.f));
    for (int y = 0; y < rows; y++)
    {
        for (int i = 0; i < HALF_MOMENTS; i++)
            store(strip + (y * HALF_MOMENTS + i) * LANES, sum[i]);
        for (int i = 0; i < GIVEN; i++)
            sum[i] = sum[i] + load(source + y * stride + i * map);
        carry<FIRST>(sum, load(links + y * stride), -1.f);
    }
    std::fill_n(sum, int(HALF_MOMENTS), Vec(0.f));
    for (int y = rows - 1; y >= 0; y--)
    {
        for (int i = 0; i < GIVEN; i++)
            sum[i] = sum[i] + load(source + y * stride + i * map);
        float* totals = strip + y * HALF_MOMENTS * LANES;
        for (int i = 0; i < HALF_MOMENTS; i++)
            store(totals + i * LANES, sum[i] + load(totals + i * LANES));
        carry<FIRST>(sum, load(links + std::max(y - 1, 0) * stride), 1.f);
    }
}

//! The first pass of a fit also transposes the links to the right, once for each group.
inline void poolMoments(Stripes& stripes, const Planes& source, const Planes& uprightLinks,
                        const Planes& turnedLinks, Link along, bool isFirst, const Planes& target)
{
    const int rows = source.height(), vectors = divUp(source.width(), LANES);
    stripes.run(
        Size(rows * LANES, source.count() / HALF_MOMENTS * vectors), 100,
        [&](int begin, int end, Scratch& scratch) {
            float* strip = scratch.rows(HALF_MOMENTS * LANES * int(alignSize(rows, LANES)), 1).row(0);
            for (int part = begin; part < end; part++)
            {
                const int group = part / vectors, x = part % vectors * LANES, first = group * HALF_MOMENTS,
                          links = group / 2 * LINKS;
                const auto columns =
                    group % 2 == 0 ? (isFirst ? poolColumns<SUM_ONE, 1> : poolColumns<SUM_ONE, HALF_MOMENTS>)
                                   : (isFirst ? poolColumns<SUM_U, 2> : poolColumns<SUM_U, HALF_MOMENTS>);
                columns(source.row(0, first) + x,
                        (along == LINK_DOWN ? uprightLinks.row(0, links + LINK_DOWN)
                                            : turnedLinks.row(0, group)) +
                            x,
                        source, strip);
                const Size turned(rows, std::min(LANES, source.width() - x));
                for (int i = 0; i < HALF_MOMENTS; i++)
                    storeTransposed(strip + i * LANES, HALF_MOMENTS * LANES,
                                    target.row(x, first + transposedMoment(i)), target.stride(), turned);
                for (int y = 0; isFirst && y < rows; y += LANES)
                    transposeSquare([&](int i) { return uprightLinks.row(y + i, links + LINK_RIGHT) + x; },
                                    [&](int i) { return turnedLinks.row(x + i, group) + y; }, turned.height);
            }
        });
}

KERNEL void endFit(Maps moments, Maps seeds, Maps pooledVotes, bool isLast, Interpolation s,
                   Maps interpolated)
{
    // The next fit reads only the velocity.
    interpolated = sliceOf(ownPart(interpolated, INTERPOLATION_MAPS), 0, isLast ? INTERPOLATION_MAPS : 2);
    FOR_PIXELS(interpolated)
    {
        Vec sums[MOMENTS];
        for (int i = 0; i < MOMENTS; i++)
            sums[i] = at(ownPart(moments, MOMENTS), i, x, y);
        solveAffine(sums, s, x, y, interpolated);
        if (isLast)
            judgeSupport(ownPart(seeds, SEED_MAPS), ownPart(pooledVotes, VOTE_MAPS), s, x, y, interpolated);
    }
}

inline void interpolation(Stripes& stripes, const Planes& seeds, const Planes& votes,
                          const Planes& pooledVotes, const Interpolation& s, const Planes& interpolated)
{
    const int directions = interpolated.count() / INTERPOLATION_MAPS;
    const Size size = seeds.size(), sideways(size.height, size.width);
    const Planes &upright = stripes.spare(size, directions * MOMENTS),
                 &turned = stripes.spare(sideways, directions * MOMENTS, 1),
                 &links = stripes.spare(size, directions * LINKS, 2),
                 &turnedLinks = stripes.spare(sideways, directions * LINKS, 3);
    // A thread keeps its direction, or its group of moments, and so finds them in its cache.
    for (int fit = 0; fit < s.fits; fit++)
    {
        stripes.forPixels(size, directions, 80, Stripes::EVEN, beginFit, seeds, votes, interpolated, fit > 0,
                          s, links, upright);
        for (int round = 0; round < s.rounds; round++)
        {
            poolMoments(stripes, upright, links, turnedLinks, LINK_DOWN, round == 0, turned);
            poolMoments(stripes, turned, links, turnedLinks, LINK_RIGHT, false, upright);
        }
        stripes.forPixels(size, directions, 80, Stripes::EVEN, endFit, upright, seeds, pooledVotes,
                          fit + 1 == s.fits, s, interpolated);
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
