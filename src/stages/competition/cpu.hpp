// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_COMPETITION_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_COMPETITION_CPU_HPP

// The competition of velocities at doubted pixels. The included files collect the candidates and choose among
// them.

#include "cpu_contest.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void competeInRows(const CompetitionInput& in, const Network& weights, Range lines,
                          const Planes& target)
{
    const PairEvidence& pair = in.pair;
    NetworkLanes network(weights);
    // Pixels wait for others with as many candidates, so that every lane of the network does useful work.
    Contest contests[MOST_CANDIDATES - 1];
    for (int line = lines.start; line < lines.end; line++)
    {
        const int y = line * pair.arena.rowStep, width = target.width();
        const Rays rays(pair, in.settings, line);
        const MatchRows matches(pair, y);
        const float *doubts = pair.offers.row(line, OFFER_DOUBT), *ownU = pair.flow.row(y, 0),
                    *ownV = pair.flow.row(y, 1);
        std::copy_n(ownU, width, target.row(y, 0));
        std::copy_n(ownV, width, target.row(y, 1));
        for (int x = 0; x < width; x += LANES)
        {
            const Vec doubted = (load(doubts + x) > in.settings.leastDoubt) & (columns(x) < float(width));
            if (!anyLane(doubted))
                continue;
            const Candidates candidates =
                Candidates::gather(rays, matches, in.settings, load(ownU + x), load(ownV + x), doubted, x);
            float totals[VOTE_KINDS][LANES];
            for (int kind = 0; kind < VOTE_KINDS; kind++)
                store(totals[kind], candidates.neighbours.totals[kind]);
            forLanes(doubted, [&](int lane) {
                int chosen[MOST_CANDIDATES + 1], count = 0;
                for (int i = 0; i < candidates.count; i++)
                {
                    chosen[count] = i;
                    count += int(candidates.lanes[i] >> lane & 1);
                }
                if (count > 1 &&
                    contests[count - 2].enter({x + lane, y}, totals, candidates, chosen, count, lane))
                    contests[count - 2].decide(in, network, count, target);
            });
        }
    }
    for (int count = 2; count <= MOST_CANDIDATES; count++)
        contests[count - 2].decide(in, network, count, target);
    for (int line = lines.start; line < lines.end; line++)
        extendRows(target, line * pair.arena.rowStep);
}

//! A row that did not compete follows the pixel above or below, whichever is more like it, if that has
//! changed.
inline void followNeighbours(const PairEvidence& pair, int y, const Planes& target)
{
    const int rows[2] = {y - 1, y + 1 < target.height() ? y + 1 : y - 1};
    const size_t map = target.planeStep();
    const float *own = pair.flow.row(y), *colours = pair.reference.row(y),
                *before[2] = {pair.flow.row(rows[0]), pair.flow.row(rows[1])},
                *after[2] = {target.row(rows[0]), target.row(rows[1])},
                *others[2] = {pair.reference.row(rows[0]), pair.reference.row(rows[1])};
    float* row = target.row(y);
    for (int x = 0, width = target.width(); x < width; x += LANES)
    {
        const Vec colour = load(colours + x), isBelow = colourDistance(colour, load(others[1] + x)) <
                                                        colourDistance(colour, load(others[0] + x));
        const auto model = [&](const float* const* sides, size_t offset) {
            return where(isBelow, load(sides[1] + offset + x), load(sides[0] + offset + x));
        };
        const Vec u = model(after, 0), v = model(after, map),
                  stays = (u == model(before, 0)) & (v == model(before, map));
        store(row + x, where(stays, load(own + x), u));
        store(row + map + x, where(stays, load(own + map + x), v));
    }
    extendRows(target, y);
}

inline void competition(Stripes& stripes, const PairEvidence& pair, const Competition& settings,
                        const Network& network, const Planes& target, const Planes& record)
{
    const CompetitionInput in{pair, settings, record};
    const auto compete = [&](int begin, int end, Scratch&) {
        competeInRows(in, network, {begin, end}, target);
    };
    stripes.run(in.pair.offers.size(), 1000, compete, Stripes::UNEVEN);
    if (in.pair.arena.rowStep > 1 && target.height() > 1)
        stripes.run(Size(target.width(), target.height() / 2), 40, [&](int begin, int end, Scratch&) {
            for (int line = begin; line < end; line++)
                followNeighbours(in.pair, 2 * line + 1, target);
        });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
