// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_COMPETITION_HPP
#define OPENCV_BIOFLOW_CPU_COMPETITION_HPP

// The choice among candidate velocities, for a vector of pixels at once.

#include "competition_candidates.hpp"
#include "network.hpp"
#include "stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The pixels' patches in the reference frame.
class ColourPatch
{
public:
    ColourPatch(const Planes& colours, int x, int y)
    {
        const Vec centre = load(colours.row(y) + x);
        IntVec sum = 0;
        for (int row = 0; row < PATCH_ROWS; row++)
            for (int column = 0; column < PATCH_COLUMNS; column++)
            {
                const Vec pixel = load(colours.row(y + row - 2) + x + firstColumn(row) + column);
                const IntVec weight =
                    max(IntVec(PATCH_WEIGHT) - v_shr<PATCH_SHIFT>(colourDistance(pixel, centre).v), 0);
                pixels_[row][column] = pixel;
                weights_[row][column] = wordsOf(fromBits(weight | v_shl<16>(weight.v)));
                sum = sum + weight;
            }
        likeness_ = octaves(toFloat(sum));
    }

    void writeCosts(const Planes& next, const Landing& landing, Vec* features) const
    {
        IntVec x = 0, y = 0;
        const IntVec start = landing.phaseStart(next, x, y);
        const v_uint8 ceiling = vx_setall_u8(PATCH_CEILING);
        Words even[PATCH_WINDOWS] = {0, 0, 0}, odd[PATCH_WINDOWS] = {0, 0, 0};
        for (int row = 0; row < PATCH_ROWS; row++)
        {
            Vec seen[PATCH_COLUMNS];
            Gather(start + min(max(y + (row - 2), 0), next.height() - 1) * next.stride() + x)
                .read(next.row(0) + firstColumn(row), seen);
            for (int column = 0; column < PATCH_COLUMNS; column++)
            {
                const Vec distances = v_reinterpret_as_f32(
                    v_min(bytesOf(byteDistances(pixels_[row][column], seen[column])), ceiling));
                const Words a = evenBytes(distances), b = oddBytes(distances);
                const int ring = std::abs(row - 2) < 2 && std::abs(firstColumn(row) + column) < 2
                                     ? WINDOW_INNER
                                     : WINDOW_WHOLE;
                even[ring] = even[ring] + a;
                odd[ring] = odd[ring] + b;
                even[WINDOW_ALIKE] = even[WINDOW_ALIKE] + a * weights_[row][column];
                odd[WINDOW_ALIKE] = odd[WINDOW_ALIKE] + b * weights_[row][column];
            }
        }
        even[WINDOW_WHOLE] = even[WINDOW_WHOLE] + even[WINDOW_INNER];
        odd[WINDOW_WHOLE] = odd[WINDOW_WHOLE] + odd[WINDOW_INNER];
        const int floors[PATCH_WINDOWS] = {6, 12, 60};
        for (int window = 0; window < PATCH_WINDOWS; window++)
        {
            const IntVec sums[3] = {lowWord(even[window]), highWord(even[window]) + lowWord(odd[window]),
                                    highWord(odd[window])};
            for (int i = 0; i < 3; i++)
            {
                const Vec cost = octaves(toFloat(sums[i] + floors[window]));
                features[3 * window + i] =
                    landing.inside & (window == WINDOW_ALIKE ? cost - likeness_ : cost);
            }
        }
    }

private:
    static int firstColumn(int row) { return row % 2 - 2; }

    Vec likeness_;
    Vec pixels_[PATCH_ROWS][PATCH_COLUMNS];
    Words weights_[PATCH_ROWS][PATCH_COLUMNS];
};

//! What a kernel call shares among its pixels.
struct CompetitionInput
{
    const PairEvidence& pair;
    const Competition& settings;
    const Planes& record;
};

//! Adds the features that the next frame gives.
BIOFLOW_FLATTEN BIOFLOW_NOINLINE inline void lookAhead(const PairEvidence& pair, int x, int y,
                                                       Candidates& candidates)
{
    const ColourPatch patch(pair.reference, x, y);
    const IntVec own = claimedFlow(candidates.all[0].u, candidates.all[0].v);
    for (int i = 0; i < candidates.count; i++)
    {
        Candidate& c = candidates.all[i];
        const Landing landing(x, y, c.u, c.v, pair.flow.size());
        const Claim claim(pair.claims, landing);
        patch.writeCosts(pair.next, landing, c.features + CANDIDATE_COSTS);
        c.features[CANDIDATE_CLAIM] = symptomLevel(claim.mismatch());
        c.features[CANDIDATE_CLAIM_DISTANCE] = farness(claim.distanceTo(claimedFlow(c.u, c.v)));
        c.features[CANDIDATE_CLAIM_TO_OWN] = farness(claim.distanceTo(own));
        c.features[CANDIDATE_OUTSIDE] = unless(landing.inside, 1.f);
    }
}

BIOFLOW_NOINLINE inline void score(const CompetitionInput& in, NetworkLanes& network, int x, int line,
                                   Candidates& candidates)
{
    Vec pixel[PIXEL_FEATURES];
    const auto slopes = [&](int map) { return magnitude(wordsOf(load(in.pair.offers.row(line, map) + x))); };
    std::copy_n(candidates.all[0].features, int(PIXEL_DOUBT), pixel);
    pixel[PIXEL_DOUBT] = load(in.pair.offers.row(line, OFFER_DOUBT) + x);
    for (int kind = 0; kind < VOTE_KINDS; kind++)
        pixel[PIXEL_VOTES + kind] = octaves(candidates.neighbours.totals[kind]);
    pixel[PIXEL_TEXTURE] = symptomLevel(load(in.pair.pooled.row(line, SYMPTOM_TEXTURE) + x));
    pixel[PIXEL_STEEPNESS] = symptomLevel(load(in.pair.pooled.row(line, SYMPTOM_STEEPNESS) + x));
    pixel[PIXEL_SLOPE] = symptomLevel(
        toFloat(v_dotprod((slopes(OFFER_SLOPE_X) + slopes(OFFER_SLOPE_Y)).v, Words(1).v)) * (1.f / 32768));
    network.share(pixel, PIXEL_FEATURES);
    for (int i = 0; i < candidates.count; i++)
    {
        Candidate& c = candidates.all[i];
        c.score = select(c.active, network.output(c.features) + (i == 0 ? in.settings.margin : 0.f), -1e9f);
    }
    if (in.record.empty())
        return;
    int map = 0;
    const auto record = [&](const Vec& value) { store(in.record.row(line, map++) + x, value); };
    std::for_each(pixel, pixel + PIXEL_FEATURES, record);
    for (int i = 0; i < candidates.count; i++)
    {
        const Candidate& c = candidates.all[i];
        for (const Vec& value : {c.active & 1.f, c.u, c.v})
            record(value);
        std::for_each(c.features, c.features + CANDIDATE_FEATURES, record);
    }
}

//! The candidate with the least expected error, if the scores are the logarithms of chances.
inline void choose(const Candidate* all, int count, Vec& u, Vec& v)
{
    Vec highest = all[0].score, chances[MOST_CANDIDATES], risks[MOST_CANDIDATES];
    for (int i = 1; i < count; i++)
        highest = max(highest, all[i].score);
    for (int i = 0; i < count; i++)
    {
        chances[i] = all[i].active & exp(all[i].score - highest);
        risks[i] = 0.f;
        for (int j = 0; j < i; j++)
        {
            const Vec distance = sqrt(norm2(all[i].u - all[j].u, all[i].v - all[j].v));
            risks[i] = fma(distance, chances[j], risks[i]);
            risks[j] = fma(distance, chances[i], risks[j]);
        }
    }
    Vec least = risks[0];
    for (int i = 1; i < count; i++)
    {
        const Vec wins = all[i].active & (risks[i] < least);
        least = select(wins, risks[i], least);
        u = select(wins, all[i].u, u);
        v = select(wins, all[i].v, v);
    }
}

inline void competeInRow(const CompetitionInput& in, const Network& weights, int line, const Planes& target)
{
    NetworkLanes network(weights);
    const int y = line * in.pair.arena.rowStep;
    const float *doubts = in.pair.offers.row(line, OFFER_DOUBT), *ownU = in.pair.flow.row(y, 0),
                *ownV = in.pair.flow.row(y, 1);
    float *targetU = target.row(y, 0), *targetV = target.row(y, 1);
    for (int x = 0; x < target.width(); x += LANES)
    {
        Vec u = load(ownU + x), v = load(ownV + x);
        const Vec doubted =
            (load(doubts + x) > in.settings.leastDoubt) & (columns(x) < float(target.width()));
        if (any(doubted))
        {
            Candidates candidates(in.pair, in.settings, doubted, x, y);
            if (candidates.count > 1)
            {
                lookAhead(in.pair, x, y, candidates);
                score(in, network, x, line, candidates);
                choose(candidates.all, candidates.count, u, v);
            }
        }
        store(targetU + x, u);
        store(targetV + x, v);
    }
    extendRows(target, y);
}

//! A row that did not compete follows the pixel above or below, whichever is more like it, if that has
//! changed.
inline void followNeighbours(const PairEvidence& pair, int y, const Planes& target)
{
    const int rows[2] = {y - 1, y + 1 < target.height() ? y + 1 : y - 1};
    for (int x = 0; x < target.width(); x += LANES)
    {
        const auto at = [&](const Planes& maps, int row, int map) { return load(maps.row(row, map) + x); };
        const Vec colour = at(pair.reference, y, 0),
                  isBelow = colourDistance(colour, at(pair.reference, rows[1], 0)) <
                            colourDistance(colour, at(pair.reference, rows[0], 0));
        const auto model = [&](const Planes& maps, int map) {
            return select(isBelow, at(maps, rows[1], map), at(maps, rows[0], map));
        };
        const Vec u = model(target, 0), v = model(target, 1),
                  stays = (u == model(pair.flow, 0)) & (v == model(pair.flow, 1));
        store(target.row(y, 0) + x, select(stays, at(pair.flow, y, 0), u));
        store(target.row(y, 1) + x, select(stays, at(pair.flow, y, 1), v));
    }
    extendRows(target, y);
}

inline void competition(Stripes& stripes, const CompetitionInput& in, const Network& network,
                        const Planes& target)
{
    const auto compete = [&](int begin, int end, Scratch&) {
        for (int line = begin; line < end; line++)
            competeInRow(in, network, line, target);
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
