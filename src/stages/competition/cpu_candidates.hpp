// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_COMPETITION_CPU_CANDIDATES_HPP
#define OPENCV_BIOFLOW_STAGES_COMPETITION_CPU_CANDIDATES_HPP

// The velocities that compete for a vector of pixels.

#include "shared_choice.hpp"
#include "../../cpu/landing.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Where the neighbours of one row's pixels lie.
struct Rays
{
    Rays(const PairEvidence& pair, const Competition& s, int line)
        : own(pair.offers.row(line)), map(pair.offers.planeStep()), width(pair.offers.width())
    {
        const int steps = int(pair.arena.steps);
        for (int i = 0; i < NEIGHBOURS; i++)
        {
            const int row = line + s.dy[i] / pair.arena.rowStep;
            all[i] = {pair.offers.row(row), s.dx[i], (s.dx[i] * steps & 0xFFFF) * 0x10001U,
                      (s.dy[i] * steps & 0xFFFF) * 0x10001U,
                      unsigned(row) < unsigned(pair.offers.height()) ? s.nearness[i] : 0.f};
            reach = std::max(reach, std::abs(s.dx[i]));
        }
    }

    struct Neighbour
    {
        const float* row;
        int dx;
        unsigned stepsX, stepsY; //!< the offset in the flow's steps, as a pair of equal 16-bit integers
        float nearness;
    } all[NEIGHBOURS];
    const float* own;
    size_t map;
    int width, reach = 0;
};

//! What the pixels on the rays offer.
class Neighbours
{
public:
    Neighbours(const Rays& rays, int x)
    {
        if (x >= rays.reach && x + LANES + rays.reach <= rays.width)
            collect<false>(rays, x);
        else
            collect<true>(rays, x);
    }

    //! Counts the votes for a candidate. If more offers will be taken, it withdraws those that it stands for.
    template <bool WITHDRAWS>
    void poll(const ShortVec& candidate, const IntVec& tolerance, Vec* counts)
    {
        Vec sums[VOTE_KINDS] = {0.f, 0.f};
        IntVec most = 0;
        BIOFLOW_UNROLLED
        for (int i = 0; i < NEIGHBOURS; i++)
        {
            const Vec agrees =
                squaredDistance(candidate, v_reinterpret_as_s16(vx_load(flows_ + ptrdiff_t(i) * LANES))) <
                tolerance;
            for (int kind = 0; kind < VOTE_KINDS; kind++)
                sums[kind] = sums[kind] + (agrees & votes_[i][kind]);
            if (!WITHDRAWS)
                continue;
            keys_[i] = unless(agrees, keys_[i]);
            most = intMax(most, bitsOf(keys_[i]));
        }
        best = fromBits(most);
        std::copy_n(sums, int(VOTE_KINDS), counts);
    }

    //! The best remaining offer, and where it comes from.
    ShortVec take(const Competition& s, Vec& dx, Vec& dy) const
    {
        const IntVec index = bitsOf(best) & NEIGHBOUR_BITS;
        dx = toFloat(v_lut(s.dx, index.v));
        dy = toFloat(v_lut(s.dy, index.v));
        return shortsOf(fromBits(v_lut(flows_, (index * LANES + toInt(columns(0))).v)));
    }

    Vec totals[VOTE_KINDS], best;

private:
    template <bool IS_NEAR_BORDER>
    CV_ALWAYS_INLINE void collect(const Rays& rays, int x)
    {
        const size_t map = rays.map;
        const Vec colour = load(rays.own + OFFER_COLOUR * map + x), place = columns(x),
                  width = float(rays.width);
        Vec sums[VOTE_KINDS] = {1e-3f, 1e-3f};
        for (int i = 0; i < NEIGHBOURS; i++)
        {
            const Rays::Neighbour& ray = rays.all[i];
            const float* offer =
                ray.row + (IS_NEAR_BORDER ? clampColumn(x + ray.dx, rays.width) : x + ray.dx);
            const Vec other = load(offer + OFFER_COLOUR * map);
            const ShortVec flow = shortsOf(load(offer + OFFER_FLOW * map)) -
                                  roundedProduct(shortsOf(load(offer + OFFER_SLOPE_X * map)),
                                                 shortsOf(fromBits(int(ray.stepsX)))) -
                                  roundedProduct(shortsOf(load(offer + OFFER_SLOPE_Y * map)),
                                                 shortsOf(fromBits(int(ray.stepsY))));
            v_store(flows_ + ptrdiff_t(i) * LANES, v_reinterpret_as_s32(flow.v));
            const Vec reliability = toFloat(topByte(other)) * (1.f / 255);
            Vec vote = reliability * reliability * ray.nearness;
            if (IS_NEAR_BORDER)
                vote = vote & (place + float(ray.dx) >= 0.f) & (place + float(ray.dx) < width);
            const Vec likeVote = vote * likenessAt(colourDistance(colour, other));
            votes_[i][BY_RELIABILITY] = vote;
            votes_[i][BY_LIKENESS] = likeVote;
            keys_[i] = fromBits((bitsOf(vfma(vote, UNLIKE_PRIORITY, likeVote)) & ~NEIGHBOUR_BITS) | i);
            sums[BY_RELIABILITY] = sums[BY_RELIABILITY] + vote;
            sums[BY_LIKENESS] = sums[BY_LIKENESS] + likeVote;
        }
        std::copy_n(sums, int(VOTE_KINDS), totals);
    }

    int flows_[NEIGHBOURS * LANES];
    Vec votes_[NEIGHBOURS][VOTE_KINDS], keys_[NEIGHBOURS];
};

//! The distinct velocities that the surround offers to the doubted pixels. Their own come first.
class Candidates
{
public:
    //! No constructor, since GCC 10 does not flatten those.
    BIOFLOW_FLATTEN BIOFLOW_NOINLINE static Candidates gather(const Rays& rays, const MatchRows& matches,
                                                              const Competition& settings, const Vec& u,
                                                              const Vec& v, const Vec& doubted, int x)
    {
        return Candidates(rays, matches, settings, u, v, doubted, x);
    }

    Neighbours neighbours;
    float values[MOST_CANDIDATES][CANDIDATE_VALUES][LANES];
    unsigned lanes[MOST_CANDIDATES]; //!< a bit for each pixel that has this candidate
    int count = 0;

private:
    Candidates(const Rays& rays, const MatchRows& matches, const Competition& settings, const Vec& u,
               const Vec& v, const Vec& doubted, int x)
        : neighbours(rays, x), s_(settings), steps_(matches.arena.steps), matches_(nearMatches(matches, x))
    {
        std::copy_n(matches_.support, NEAR_MATCHES, unclaimed_);
        add(u, v, doubted, true);
        addNeighbours(doubted);
        addMatches(doubted);
    }

    Vec squaredTolerance(const Vec& u, const Vec& v) const
    {
        return vfma(norm2(u, v), RELATIVE_JUMP * RELATIVE_JUMP, s_.jump * s_.jump);
    }

    void addNeighbours(const Vec& doubted)
    {
        const Vec least = vmax(neighbours.totals[BY_LIKENESS] * LEAST_PRIORITY, 1e-6f);
        for (int i = 0; i < NEIGHBOUR_CANDIDATES; i++)
        {
            Vec dx, dy;
            const Vec active = doubted & (neighbours.best > least);
            if (!anyLane(active))
                break;
            const ShortVec flow = neighbours.take(s_, dx, dy);
            add(toFloat(lowShort(flow)) * (1 / steps_), toFloat(highShort(flow)) * (1 / steps_), active,
                i + 1 < NEIGHBOUR_CANDIDATES, dx, dy);
        }
    }

    void addMatches(const Vec& doubted)
    {
        for (int i = 0; i < MATCH_CANDIDATES; i++)
        {
            Vec best = LEAST_SUPPORT, u = 0.f, v = 0.f;
            for (int match = 0; match < NEAR_MATCHES; match++)
            {
                const Vec wins = unclaimed_[match] > best;
                best = vmax(best, unclaimed_[match]);
                u = where(wins, matches_.u[match], u);
                v = where(wins, matches_.v[match], v);
            }
            add(u, v, doubted & (best > LEAST_SUPPORT), false);
        }
    }

    BIOFLOW_FLATTEN BIOFLOW_NOINLINE void add(const Vec& u, const Vec& v, const Vec& active, bool withdraws,
                                              const Vec& dx = 0.f, const Vec& dy = 0.f)
    {
        if (!anyLane(active))
            return;
        Vec votes[VOTE_KINDS], support[2] = {0.f, 0.f};
        const Vec tolerance = active & squaredTolerance(u, v);
        const ShortVec steps = pairOf(u * steps_, v * steps_);
        const IntVec stepTolerance = toInt(vmin(tolerance * (steps_ * steps_), 1e9f));
        if (withdraws)
            neighbours.poll<true>(steps, stepTolerance, votes);
        else
            neighbours.poll<false>(steps, stepTolerance, votes);
        for (int i = 0; i < NEAR_MATCHES; i++)
        {
            const Vec agrees = norm2(matches_.u[i] - u, matches_.v[i] - v) < tolerance;
            support[i / 4] = support[i / 4] + (agrees & matches_.support[i]);
            unclaimed_[i] = unless(agrees, unclaimed_[i]);
        }
        const Vec all[CANDIDATE_VALUES] = {u, v, votes[0], votes[1], support[0], support[1], dx, dy};
        for (int i = 0; i < CANDIDATE_VALUES; i++)
            store(values[count][i], all[i]);
        lanes[count++] = unsigned(v_signmask(active.v));
    }

    const Competition& s_;
    const float steps_;
    const NearMatches matches_;
    Vec unclaimed_[NEAR_MATCHES];
};

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
