// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_AGREEMENT_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_AGREEMENT_CPU_HPP

// Agreement: how far each match of the search can be believed.

#include "../../kernels/settings.hpp"
#include "../resample/cpu.hpp"

#include <cfloat>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! One map at the four seeds around each position, row by row.
BIOFLOW_FLATTEN inline void seedsAround(const Planes& maps, int plane, const Position& at, Vec* values)
{
    const MapView map(maps, plane);
    for (int row = 0; row < 2; row++)
    {
        Vec taps[4];
        readTaps<2>(map.data, at.rowAt(row, map.size.height) * map.stride + at.x, taps);
        values[2 * row] = taps[0];
        values[2 * row + 1] = taps[1];
    }
}

//! Each seed's u, or UNCONFIRMED unless it lies inside the frame and a seed there leads back.
BIOFLOW_FLATTEN inline void confirmRow(const Planes& seeds, const Planes& opposite, Size level,
                                       const Agreement& s, int y, const Planes& confirmed)
{
    const int middle = s.spacing / 2;
    const Vec spacing = float(s.spacing), right = float(level.width - 1), bottom = float(level.height - 1);
    const float row = float(std::min(y * s.spacing + middle, level.height - 1));
    for (int x = 0; x < seeds.width(); x += LANES)
    {
        const Vec u = load(seeds.row(y, SEED_U) + x), v = load(seeds.row(y, SEED_V) + x);
        const Vec px = min(fma(columns(x), spacing, float(middle)), right) + u, py = v + row;
        const Position at((px - float(middle)) / spacing, (py - float(middle)) / spacing, seeds.size());
        Vec backU[4], backV[4], miss = FLT_MAX;
        seedsAround(opposite, SEED_U, at, backU);
        seedsAround(opposite, SEED_V, at, backV);
        for (int i = 0; i < 4; i++)
            miss = min(miss, norm2(u + backU[i], v + backV[i]));
        // A match on the border may only be the nearest to one that has left the frame.
        const Vec inside = min(min(px, right - px), min(py, bottom - py)) >= 0.5f;
        const Vec most =
            fma(norm2(u, v), s.relativeTolerance * s.relativeTolerance, s.tolerance * s.tolerance);
        store(confirmed.row(y) + x, select(inside & (miss < most), u, UNCONFIRMED));
    }
    extendRows(confirmed, y);
}

inline Vec agreeingNeighbours(const Planes& seeds, const Planes& confirmed, int x, int y, float likeness)
{
    const Vec u = load(seeds.row(y, SEED_U) + x), v = load(seeds.row(y, SEED_V) + x);
    const int top = std::max(y - AGREEMENT_RADIUS, 0),
              bottom = std::min(y + AGREEMENT_RADIUS, seeds.height() - 1);
    IntVec counts[2 * AGREEMENT_RADIUS + 1] = {};
    for (int row = top; row <= bottom; row++)
    {
        const float *others = confirmed.row(row) + x - AGREEMENT_RADIUS,
                    *othersV = seeds.row(row, SEED_V) + x - AGREEMENT_RADIUS;
        for (int i = 0; i <= 2 * AGREEMENT_RADIUS; i++)
            counts[i] =
                counts[i] - bitsOf(norm2(load(others + i) - u, load(othersV + i) - v) < likeness * likeness);
    }
    Vec count = 0.f;
    for (int i = 0; i <= 2 * AGREEMENT_RADIUS; i++)
    {
        const Vec column = columns(x + i - AGREEMENT_RADIUS);
        count = count + ((column >= 0.f) & (column < float(seeds.width())) & toFloat(counts[i]));
    }
    return count;
}

BIOFLOW_FLATTEN inline void votesOfRow(const Planes& seeds, const Planes& confirmed, const Agreement s, int y,
                                       const Planes& votes)
{
    for (int x = 0; x < seeds.width(); x += LANES)
    {
        const auto seed = [&](int map) { return load(seeds.row(y, map) + x); };
        const Vec counts = load(confirmed.row(y) + x) < UNCONFIRMED;
        const Vec neighbours = max(agreeingNeighbours(seeds, confirmed, x, y, s.likeness), 1.f),
                  cost = seed(SEED_COST) + COST_FLOOR, energy = seed(SEED_ENERGY),
                  matched = seed(SEED_MATCHED_ENERGY);
        const Vec peak = log(seed(SEED_PEAK) + 1.f), sharpness = log(seed(SEED_SHARPNESS) + COST_FLOOR);
        const Vec odds =
            fma(log(neighbours), s.perNeighbours,
                fma(peak, s.perPeak,
                    fma(log(cost), s.perCost,
                        fma(sharpness, s.perSharpness, fma(log(energy + 1.f), s.perEnergy, s.bias)))));
        const Vec surprise =
            log(abs(seed(SEED_U) - seed(SEED_PRIOR_U)) + abs(seed(SEED_V) - seed(SEED_PRIOR_V)) + 0.5f) *
            seed(SEED_SUPPORT) / (seed(SEED_SUPPORT) + s.halfTrust);
        const Vec belief = Vec(1.f) / (exp(Vec(0.f) - fma(surprise, s.perSurprise, odds)) + 1.f);
        const Vec weight = counts & max(belief - s.leastWeight, 0.f);
        const Vec suspicion = (abs(seed(SEED_U)) + abs(seed(SEED_V))) * s.halfTrust /
                              ((seed(SEED_SUPPORT) + s.halfTrust) * s.suspectSpeed);
        const Vec distinct = neighbours * seed(SEED_PEAK) / (cost * CLEAR_NEIGHBOURS * (suspicion + 1.f)),
                  steep = (distinct * distinct) * (distinct * distinct), clear = steep / (steep + 1.f);
        store(votes.row(y, VOTE_WEIGHT) + x, weight);
        store(votes.row(y, VOTE_CHANGE) + x,
              weight * (matched - energy) / fma(matched + energy, 0.5f, LEAST_ENERGY));
        store(votes.row(y, VOTE_CLARITY) + x, counts & (clear * clear));
        store(votes.row(y, VOTE_RIVAL) + x,
              counts & max(fma(peak - sharpness, s.perRoundness, odds + s.rivalBias), 0.f));
    }
    extendRows(votes, y);
}

//! confirmed has a map for each direction of the votes.
inline void agreement(Stripes& stripes, const Planes& seeds, Size level, const Agreement& s,
                      const Planes& confirmed, const Planes& votes)
{
    const int directions = confirmed.count();
    stripes.forStacks(seeds.size(), directions, 100, [&](int i, Range rows) {
        const Planes own = seeds.part(i, SEED_MAPS), opposite = seeds.part(1 - i, SEED_MAPS),
                     target = confirmed.slice(i);
        for (int y = rows.start; y < rows.end; y++)
            confirmRow(own, opposite, level, s, y, target);
    });
    stripes.forStacks(seeds.size(), directions, 300, [&](int i, Range rows) {
        const Planes own = seeds.part(i, SEED_MAPS), ownConfirmed = confirmed.slice(i),
                     target = votes.part(i, VOTE_MAPS);
        for (int y = rows.start; y < rows.end; y++)
            votesOfRow(own, ownConfirmed, s, y, target);
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
