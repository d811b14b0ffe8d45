// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_DOUBT_HPP
#define OPENCV_BIOFLOW_CPU_DOUBT_HPP

// The odds that the flow of a pixel is wrong.

#include "landing.hpp"
#include "network.hpp"
#include "stripes.hpp"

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
            const Landing landing(x, y, load(u.centre + x), load(v.centre + x), flow.size());
            IntVec column = 0, row = 0;
            const IntVec start = landing.phaseStart(next, column, row);
            const Vec colour = load(own + x),
                      seen = readValues(next.row(0), start + row * next.stride() + column);
            const Vec band = min(toFloat(topByte(byteDistances(colour, seen))) * (1 / BAND_CEILING), 1.f),
                      light = min(toFloat(colourDistance(colour, seen)) * (1 / COLOUR_CEILING), 1.f),
                      steepness = (abs(u.dx(x)) + abs(v.dx(x))) + (abs(u.dy(x)) + abs(v.dy(x)));
            store(rows[SYMPTOM_MISMATCH] + x,
                  select(landing.inside, (band + light) * 0.5f, OUTSIDE_MISMATCH));
            store(rows[SYMPTOM_BAND] + x, select(landing.inside, band, OUTSIDE_MISMATCH));
            store(rows[SYMPTOM_STEEPNESS] + x, min(steepness * 0.25f, 1.f));
            store(rows[SYMPTOM_TEXTURE] + x, abs(toFloat(topByte(colour)) - 128.f) * (1.f / 128));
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
                const Landing landing(x, y, u, v, pair.flow.size());
                const IntVec index = claimIndex(claims, landing);
                const Vec lands = unless(index < IntVec(first), landing.inside & (index < IntVec(last)) &
                                                                    (columns(x) < float(width)));
                if (!any(lands))
                    continue;
                const IntVec key = claimedFlow(u, v) |
                                   v_shl<24>(truncate(min(load(mismatches + x), 0.999f) * CLAIM_LEVELS).v);
                int places[LANES], keys[LANES];
                v_store(places, v_select(bitsOf(lands).v, index.v, IntVec(first).v));
                v_store(keys, v_select(bitsOf(lands).v, key.v, IntVec(NO_CLAIM).v));
                for (int i = 0; i < LANES; i++)
                    cells[places[i]] = std::min(cells[places[i]], keys[i]);
            }
        }
    });
}

//! The lesser of the slopes to both sides, or 0 if their signs differ. So a motion edge gives no slope.
inline void limitedSlopes(const Planes& flow, int x, int y, Vec* slopes)
{
    for (int map = 0; map < 2; map++)
    {
        const float* row = flow.row(y, map) + x;
        const Vec centre = load(row);
        const auto limited = [&](const float* before, const float* after) {
            const Vec a = centre - load(before), b = load(after) - centre;
            return clamp(0.f, min(a, b), max(a, b)) * (1.f / SLOPE_REACH);
        };
        slopes[map] = limited(row - SLOPE_REACH, row + SLOPE_REACH);
        slopes[2 + map] = limited(flow.row(y - SLOPE_REACH, map) + x, flow.row(y + SLOPE_REACH, map) + x);
    }
}

BIOFLOW_FLATTEN inline void doubtFeatures(const PairEvidence& pair, int x, int line, const Vec* slopes,
                                          Vec* features)
{
    const int y = line * pair.arena.rowStep, lines = WIDE_REACH / pair.arena.rowStep;
    const Slopes slopesU(pair.flow, 0, y), slopesV(pair.flow, 1, y);
    const Vec u = load(slopesU.centre + x), v = load(slopesV.centre + x),
              mismatch = load(pair.pooled.row(line) + x);
    const auto wide = [&](int map) {
        const float *above = pair.pooled.row(line - lines, map) + x, *level = pair.pooled.row(line, map) + x,
                    *below = pair.pooled.row(line + lines, map) + x;
        return symptomLevel(
            ((load(above) + load(below)) + (load(level - WIDE_REACH) + load(level + WIDE_REACH))) * 0.25f);
    };
    features[DOUBT_OWN_MISMATCH] = symptomLevel(load(pair.symptoms.row(line) + x));
    for (int map = 0; map < SYMPTOM_MAPS; map++)
        features[DOUBT_POOLED + map] = symptomLevel(load(pair.pooled.row(line, map) + x));
    features[DOUBT_WIDE_MISMATCH] = wide(SYMPTOM_MISMATCH);
    features[DOUBT_WIDE_STEEPNESS] = wide(SYMPTOM_STEEPNESS);
    features[DOUBT_WIDE_TEXTURE] = wide(SYMPTOM_TEXTURE);

    const Landing landing(x, y, u, v, pair.flow.size());
    const Claim claim(pair.claims, landing);
    features[DOUBT_OUTSIDE] = unless(landing.inside, 1.f);
    features[DOUBT_CLAIM] = symptomLevel(max(mismatch - claim.mismatch(), 0.f));
    features[DOUBT_CLAIM_DISTANCE] = landing.inside & farness(claim.distanceTo(claimedFlow(u, v)));
    features[DOUBT_BACKWARD_DISTANCE] = farness(backwardDistance(pair.seeds, pair.arena, landing, u, v));

    const NearMatches seeds(pair, x, y);
    Vec least = FLT_MAX, agreement = 0.f, dissent = 0.f;
    for (int i = 0; i < 4; i++)
    {
        const Vec distance = norm2(seeds.u[i] - u, seeds.v[i] - v), agrees = distance < 1.f;
        least = min(least, distance);
        agreement = agreement + (agrees & seeds.support[i]);
        dissent = dissent + unless(agrees, seeds.support[i]);
    }
    features[DOUBT_SEED_DISTANCE] = farness(least);
    features[DOUBT_SEED_AGREEMENT] = symptomLevel(agreement);
    features[DOUBT_SEED_DISSENT] = symptomLevel(dissent);
    features[DOUBT_PROBES] =
        symptomLevel((seeds.support[4] + seeds.support[5]) + (seeds.support[6] + seeds.support[7]));
    features[DOUBT_SLOPE] =
        symptomLevel((abs(slopes[0]) + abs(slopes[1])) + (abs(slopes[2]) + abs(slopes[3])));
    features[DOUBT_DIVERGENCE] = clamp(slopesU.dx(x) + slopesV.dy(x), -1.f, 1.f);
    features[DOUBT_SPEED] = farness(norm2(u, v));
}

//! record may be empty.
inline void doubt(Stripes& stripes, const PairEvidence& pair, const Network& weights, const Planes& record)
{
    const Planes& offers = pair.offers;
    stripes.forRows(offers, 400, [&](int line) {
        const int y = line * pair.arena.rowStep;
        NetworkLanes network(weights);
        network.share(nullptr, 0);
        float* rows[OFFER_MAPS];
        for (int map = 0; map < OFFER_MAPS; map++)
            rows[map] = offers.row(line, map);
        for (int x = 0; x < offers.width(); x += LANES)
        {
            Vec features[DOUBT_FEATURES], slopes[4];
            limitedSlopes(pair.flow, x, y, slopes);
            doubtFeatures(pair, x, line, slopes, features);
            for (int map = 0; map < record.count(); map++)
                store(record.row(line, map) + x, features[map]);
            const Vec odds = network.output(features);
            store(rows[OFFER_DOUBT] + x, odds);
            store(rows[OFFER_FLOW] + x, packed(pairOf(load(pair.flow.row(y, 0) + x) * pair.arena.steps,
                                                      load(pair.flow.row(y, 1) + x) * pair.arena.steps)));
            store(rows[OFFER_SLOPE_X] + x, packed(pairOf(slopes[0] * 32768.f, slopes[1] * 32768.f)));
            store(rows[OFFER_SLOPE_Y] + x, packed(pairOf(slopes[2] * 32768.f, slopes[3] * 32768.f)));
            const IntVec reliability = nearest(Vec(255.f) / (exp(odds) + 1.f));
            store(rows[OFFER_COLOUR] + x,
                  fromBits((bitsOf(load(pair.reference.row(y) + x)) & 0xFFFFFF) | v_shl<24>(reliability.v)));
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
