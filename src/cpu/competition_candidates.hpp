// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_COMPETITION_CANDIDATES_HPP
#define OPENCV_BIOFLOW_CPU_COMPETITION_CANDIDATES_HPP

// The velocities that compete for a vector of pixels.

#include "landing.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! What the pixels on the rays offer.
class Neighbours
{
public:
    Neighbours(const PairEvidence& pair, const Competition& s, int x, int line)
    {
        const Planes& offers = pair.offers;
        const int steps = int(pair.arena.steps), shift = pair.arena.rowStep - 1;
        const Vec colour = load(offers.row(line, OFFER_COLOUR) + x), place = columns(x),
                  width = float(offers.width());
        const size_t map = offers.planeStep();
        Vec sums[VOTE_KINDS] = {1e-3f, 1e-3f};
        for (int i = 0; i < NEIGHBOURS; i++)
        {
            const int row = line + (s.dy[i] >> shift);
            const float* offer = offers.row(row) + clampColumn(x + s.dx[i], offers.width());
            const Vec other = load(offer + OFFER_COLOUR * map), column = place + float(s.dx[i]);
            const float nearness = unsigned(row) < unsigned(offers.height()) ? s.nearness[i] : 0.f;
            const Words flow = wordsOf(load(offer + OFFER_FLOW * map)) -
                               roundedProduct(wordsOf(load(offer + OFFER_SLOPE_X * map)), s.dx[i] * steps) -
                               roundedProduct(wordsOf(load(offer + OFFER_SLOPE_Y * map)), s.dy[i] * steps);
            v_store(flows_ + ptrdiff_t(i) * LANES, v_reinterpret_as_s32(flow.v));
            const Vec reliability = toFloat(topByte(other)) * (1.f / 255),
                      vote = (column >= 0.f) & (column < width) & (reliability * reliability * nearness),
                      likeVote = vote * likenessOf(colour, other);
            votes_[i][BY_RELIABILITY] = vote;
            votes_[i][BY_LIKENESS] = likeVote;
            keys_[i] = fromBits((bitsOf(fma(vote, UNLIKE_PRIORITY, likeVote)) & ~NEIGHBOUR_BITS) | i);
            sums[BY_RELIABILITY] = sums[BY_RELIABILITY] + vote;
            sums[BY_LIKENESS] = sums[BY_LIKENESS] + likeVote;
        }
        std::copy_n(sums, int(VOTE_KINDS), totals);
    }

    //! Counts the votes for a candidate, and withdraws the offers that it stands for.
    void poll(const Words& candidate, const IntVec& tolerance, Vec* features)
    {
        Vec sums[VOTE_KINDS] = {0.f, 0.f};
        IntVec most = 0;
        for (int i = 0; i < NEIGHBOURS; i++)
        {
            const Vec agrees = squaredDistance(v_reinterpret_as_s16(vx_load(flows_ + ptrdiff_t(i) * LANES)),
                                               candidate) < tolerance;
            for (int kind = 0; kind < VOTE_KINDS; kind++)
                sums[kind] = sums[kind] + (agrees & votes_[i][kind]);
            keys_[i] = unless(agrees, keys_[i]);
            most = max(most, bitsOf(keys_[i]));
        }
        best = fromBits(most);
        for (int kind = 0; kind < VOTE_KINDS; kind++)
            features[kind] = octaves(sums[kind] + 0.01f);
    }

    //! The best remaining offer, and where it comes from.
    Words take(const Competition& s, Vec& dx, Vec& dy) const
    {
        const IntVec index = bitsOf(best) & NEIGHBOUR_BITS;
        dx = toFloat(v_lut(s.dx, index.v));
        dy = toFloat(v_lut(s.dy, index.v));
        return wordsOf(fromBits(v_lut(flows_, (index * LANES + truncate(columns(0))).v)));
    }

    Vec totals[VOTE_KINDS], best;

private:
    int flows_[NEIGHBOURS * LANES];
    Vec votes_[NEIGHBOURS][VOTE_KINDS], keys_[NEIGHBOURS];
};

//! A velocity for each lane, and what is known of it.
struct Candidate
{
    Vec u, v, active, score;
    Vec features[CANDIDATE_FEATURES];
};

//! The distinct velocities that the surround offers to the doubted pixels. Their own come first.
class Candidates
{
public:
    BIOFLOW_FLATTEN Candidates(const PairEvidence& pair, const Competition& settings, const Vec& doubted,
                               int x, int y)
        : neighbours(pair, settings, x, y / pair.arena.rowStep), s_(settings), steps_(pair.arena.steps),
          matches_(pair, x, y)
    {
        std::copy_n(matches_.support, NEAR_MATCHES, unclaimed_);
        add(load(pair.flow.row(y, 0) + x), load(pair.flow.row(y, 1) + x), doubted);
        addNeighbours(doubted);
        addMatches(doubted);
    }

    Neighbours neighbours;
    Candidate all[MOST_CANDIDATES];
    int count = 0;

private:
    Vec squaredTolerance(const Vec& u, const Vec& v) const
    {
        return fma(norm2(u, v), RELATIVE_JUMP * RELATIVE_JUMP, s_.jump * s_.jump);
    }

    void addNeighbours(const Vec& doubted)
    {
        const Vec least = max(neighbours.totals[BY_LIKENESS] * LEAST_PRIORITY, 1e-6f);
        for (int i = 0; i < NEIGHBOUR_CANDIDATES; i++)
        {
            Vec dx, dy;
            const Vec active = doubted & (neighbours.best > least);
            if (!any(active))
                break;
            const Words flow = neighbours.take(s_, dx, dy);
            add(toFloat(lowWord(flow)) * (1 / steps_), toFloat(highWord(flow)) * (1 / steps_), active, dx,
                dy);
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
                best = max(best, unclaimed_[match]);
                u = select(wins, matches_.u[match], u);
                v = select(wins, matches_.v[match], v);
            }
            add(u, v, doubted & (best > LEAST_SUPPORT));
        }
    }

    //! dx and dy lead to the neighbour that offers it.
    BIOFLOW_FLATTEN BIOFLOW_NOINLINE void add(const Vec& u, const Vec& v, const Vec& active,
                                              const Vec& dx = 0.f, const Vec& dy = 0.f)
    {
        if (!any(active))
            return;
        Candidate& candidate = all[count++];
        candidate.u = u;
        candidate.v = v;
        candidate.active = active;
        Vec *features = candidate.features, support[2] = {0.f, 0.f};
        const Vec tolerance = active & squaredTolerance(u, v);
        neighbours.poll(pairOf(u * steps_, v * steps_), truncate(min(tolerance * (steps_ * steps_), 1e9f)),
                        features + CANDIDATE_VOTES);
        for (int i = 0; i < NEAR_MATCHES; i++)
        {
            const Vec agrees = norm2(matches_.u[i] - u, matches_.v[i] - v) < tolerance;
            support[i / 4] = support[i / 4] + (agrees & matches_.support[i]);
            unclaimed_[i] = unless(agrees, unclaimed_[i]);
        }
        const Vec awayU = u - all[0].u, awayV = v - all[0].v, away = norm2(awayU, awayV),
                  reach = norm2(dx, dy);
        features[CANDIDATE_SEED_SUPPORT] = symptomLevel(support[0]);
        features[CANDIDATE_PROBE_SUPPORT] = symptomLevel(support[1]);
        features[CANDIDATE_SPEED] = farness(norm2(u, v));
        features[CANDIDATE_IS_RIVAL] = count > 1 ? 1.f : 0.f;
        features[CANDIDATE_DISTANCE] = farness(away);
        features[CANDIDATE_SOURCE_DISTANCE] = farness(reach);
        features[CANDIDATE_SOURCE_SIDE] =
            fma(awayU, dx, awayV * dy) * roughInverseSqrt(fma(away, reach, 1.f));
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
