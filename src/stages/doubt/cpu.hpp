// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOUBT_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_DOUBT_CPU_HPP

// The odds that the flow of a pixel is wrong.

#include "../../cpu/landing.hpp"
#include "../../cpu/moving_row.hpp"
#include "../../lanes/network.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void doubtSymptoms(Stripes& stripes, const PairEvidence& pair)
{
    const Planes &reference = pair.reference, &next = pair.next, &flow = pair.flow, &target = pair.symptoms;
    stripes.forRows(target, 80, [&](int line) {
        const int y = line * pair.arena.rowStep;
        const Slopes u(flow, 0, y), v(flow, 1, y);
        const float* own = reference.row(y);
        float* rows[SYMPTOM_MAPS];
        for (int map = 0; map < SYMPTOM_MAPS; map++)
            rows[map] = target.row(line, map);
        for (int x = 0, width = flow.width(); x < width; x += LANES)
        {
            const Landing landing = landingOf(flow, x, y, load(u.centre + x), load(v.centre + x));
            const Vec colour = load(own + x), seen = pick(next, 0,
                                                          landing.phase * int(next.planeStep()) +
                                                              landing.row * next.stride() + landing.column);
            const Vec band = vmin(toFloat(topByte(byteDistances(colour, seen))) * (1 / BAND_CEILING), 1.f),
                      light = vmin(toFloat(colourDistance(colour, seen)) * (1 / COLOUR_CEILING), 1.f),
                      steepness = (fabs(u.dx(x)) + fabs(v.dx(x))) + (fabs(u.dy(x)) + fabs(v.dy(x)));
            store(rows[SYMPTOM_MISMATCH] + x, where(landing.inside, (band + light) * 0.5f, OUTSIDE_MISMATCH));
            store(rows[SYMPTOM_BAND] + x, where(landing.inside, band, OUTSIDE_MISMATCH));
            store(rows[SYMPTOM_STEEPNESS] + x, vmin(steepness * 0.25f, 1.f));
            store(rows[SYMPTOM_TEXTURE] + x, fabs(toFloat(topByte(colour)) - 128.f) * (1.f / 128));
        }
    });
}

//! Each stripe reads all of the flow, and writes only its own rows.
inline void doubtClaims(Stripes& stripes, const PairEvidence& pair)
{
    const Planes& claims = pair.claims;
    stripes.run(claims.size(), 100, [&](int begin, int end, Scratch&) {
        int* cells = reinterpret_cast<int*>(claims.row(0));
        const int first = begin * claims.stride(), last = end * claims.stride() - Planes::PAD,
                  width = pair.flow.width();
        std::fill(cells + first - Planes::PAD, cells + last, NO_CLAIM);
        for (int line = 0; line < pair.pooled.height(); line++)
        {
            const int y = line * pair.arena.rowStep;
            const float *rowU = pair.flow.row(y, 0), *rowV = pair.flow.row(y, 1),
                        *mismatches = pair.pooled.row(line);
            for (int x = 0; x < width; x += LANES)
            {
                const Vec u = load(rowU + x), v = load(rowV + x);
                const Landing landing = landingOf(pair.flow, x, y, u, v);
                const IntVec index = claimIndex(landing, claims.stride());
                const Vec lands = unless(index < IntVec(first), landing.inside & (index < IntVec(last)) &
                                                                    (columns(x) < float(width)));
                if (!anyLane(lands))
                    continue;
                const IntVec key = claimOf(u, v, load(mismatches + x));
                keepLeast(cells, v_select(bitsOf(lands).v, index.v, IntVec(first).v),
                          v_select(bitsOf(lands).v, key.v, IntVec(NO_CLAIM).v));
            }
        }
    });
}

//! What the doubt reads for one row.
class DoubtRow
{
public:
    DoubtRow(const PairEvidence& pair, int line)
        : pair_(pair), y_(line * pair.arena.rowStep), flowStep_(pair.flow.planeStep()),
          pooledStep_(pair.pooled.planeStep()), u_(pair.flow, 0, y_), v_(pair.flow, 1, y_),
          matches_(pair, y_), farAbove_(pair.flow.row(y_ - SLOPE_REACH)),
          farBelow_(pair.flow.row(y_ + SLOPE_REACH)), symptoms_(pair.symptoms.row(line)),
          pooled_(pair.pooled.row(line)),
          pooledAbove_(pair.pooled.row(line - WIDE_REACH / pair.arena.rowStep)),
          pooledBelow_(pair.pooled.row(line + WIDE_REACH / pair.arena.rowStep))
    {
    }

    //! The lesser of the slopes to both sides, or 0 if their signs differ. So a motion edge gives no slope.
    void limitedSlopes(int x, Vec* slopes) const
    {
        for (int map = 0; map < 2; map++)
        {
            const size_t at = map * flowStep_ + x;
            const Vec centre = load(u_.centre + at);
            const auto limited = [&](const float* before, const float* after) {
                const Vec a = centre - load(before + at), b = load(after + at) - centre;
                return vclamp(0.f, vmin(a, b), vmax(a, b)) * (1.f / SLOPE_REACH);
            };
            slopes[map] = limited(u_.centre - SLOPE_REACH, u_.centre + SLOPE_REACH);
            slopes[2 + map] = limited(farAbove_, farBelow_);
        }
    }

    BIOFLOW_FLATTEN BIOFLOW_NOINLINE void describe(int x, const Vec* slopes, Vec* features) const
    {
        const Vec u = load(u_.centre + x), v = load(v_.centre + x), mismatch = load(pooled_ + x);
        const auto wide = [&](int map) {
            const size_t at = map * pooledStep_ + x;
            return symptomLevel(((load(pooledAbove_ + at) + load(pooledBelow_ + at)) +
                                 (load(pooled_ + at - WIDE_REACH) + load(pooled_ + at + WIDE_REACH))) *
                                0.25f);
        };
        features[DOUBT_OWN_MISMATCH] = symptomLevel(load(symptoms_ + x));
        for (int map = 0; map < SYMPTOM_MAPS; map++)
            features[DOUBT_POOLED + map] = symptomLevel(load(pooled_ + map * pooledStep_ + x));
        features[DOUBT_WIDE_MISMATCH] = wide(SYMPTOM_MISMATCH);
        features[DOUBT_WIDE_STEEPNESS] = wide(SYMPTOM_STEEPNESS);
        features[DOUBT_WIDE_TEXTURE] = wide(SYMPTOM_TEXTURE);

        const Landing landing = landingOf(pair_.flow, x, y_, u, v);
        features[DOUBT_BACKWARD_DISTANCE] =
            farness(backwardDistance(pair_.seeds, pair_.arena, landing, u, v));

        const NearMatches matches = nearMatches(matches_, x);
        describeVelocity(u, v, mismatch, landing.inside, claimAt(pair_.claims, landing), &matches, features);
        features[DOUBT_SLOPE] =
            symptomLevel((fabs(slopes[0]) + fabs(slopes[1])) + (fabs(slopes[2]) + fabs(slopes[3])));
        features[DOUBT_DIVERGENCE] = vclamp(u_.dx(x) + v_.dy(x), -1.f, 1.f);
    }

private:
    const PairEvidence& pair_;
    const int y_;
    const size_t flowStep_, pooledStep_;
    const Slopes u_, v_;
    const MatchRows matches_;
    const float *farAbove_, *farBelow_, *symptoms_, *pooled_, *pooledAbove_, *pooledBelow_;
};

BIOFLOW_FLATTEN inline void doubtOfRow(const PairEvidence& pair, const Network& weights, int line,
                                       const Planes& record)
{
    const int y = line * pair.arena.rowStep, width = pair.offers.width(), BATCH = 3;
    const DoubtRow row(pair, line);
    const MovingRow moving(pair.still, y);
    const NetworkLanes network(weights);
    const float *u = pair.flow.row(y, 0), *v = pair.flow.row(y, 1), *colours = pair.reference.row(y);
    const Vec steps = pair.arena.steps;
    float* const offers = pair.offers.row(line);
    const size_t step = pair.offers.planeStep();
    const auto offer = [offers, step](int map, int x, const Vec& value) {
        store(offers + map * step + x, value);
    };
    const auto offerOdds = [&](int x, const Vec& odds) {
        const IntVec reliability = nearest(Vec(255.f) / (vexp(odds) + 1.f));
        offer(OFFER_DOUBT, x, odds);
        offer(OFFER_COLOUR, x, fromBits((bitsOf(load(colours + x)) & 0xFFFFFF) | v_shl<24>(reliability.v)));
    };
    Vec features[BATCH][DOUBT_FEATURES], odds[BATCH];
    int waiting[BATCH], count = 0;
    for (int x = 0; x < width; x += LANES)
    {
        Vec slopes[4];
        row.limitedSlopes(x, slopes);
        offer(OFFER_FLOW, x, packed(pairOf(load(u + x) * steps, load(v + x) * steps)));
        offer(OFFER_SLOPE_X, x, packed(pairOf(slopes[0] * 32768.f, slopes[1] * 32768.f)));
        offer(OFFER_SLOPE_Y, x, packed(pairOf(slopes[2] * 32768.f, slopes[3] * 32768.f)));
        if (moving.reaches(x) || !record.empty())
        {
            row.describe(x, slopes, features[count]);
            for (int map = 0; map < record.count(); map++)
                store(record.row(line, map) + x, features[count][map]);
            waiting[count++] = x;
        }
        else
            offerOdds(x, STILL_DOUBT);
        if (count < BATCH && x + LANES < width)
            continue;
        network.outputs(features, count, odds);
        for (int i = 0; i < count; i++)
            offerOdds(waiting[i], moving.choose(waiting[i], odds[i], STILL_DOUBT));
        count = 0;
    }
}

//! record may be empty.
inline void doubt(Stripes& stripes, const PairEvidence& pair, const Network& weights, const Planes& record)
{
    stripes.forRows(
        pair.offers, 400, [&](int line) { doubtOfRow(pair, weights, line, record); },
        pair.still.runs.empty() ? Stripes::EVEN : Stripes::UNEVEN);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
