// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_THIRD_FRAME_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_THIRD_FRAME_CPU_HPP

// The third frame: which pixels the next frame hides, and their motion as the previous one showed it.

#include "../../kernels/settings.hpp"
#include "../../cpu/moving_row.hpp"
#include "../../cpu/packed.hpp"
#include "../resample/cpu.hpp"

#include <climits>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void thirdFrameMismatch(Stripes& stripes, const Planes& reference, const Planes& warped,
                               const CoarseMap& change, const CoarseMap& presence, float semiSaturation,
                               const Planes& target)
{
    stripes.run(target.size(), 45, [&](int begin, int end, Scratch& scratch) {
        const int width = target.width();
        const Planes& rows = scratch.rows(width, 2 * RowResampler::SCRATCH_ROWS);
        OptionalMap changeMap(change, 0.f, width, rows, 0),
            presenceMap(presence, 1.f, width, rows, RowResampler::SCRATCH_ROWS);
        for (int y = begin; y < end; y++)
        {
            const Slopes own(reference, 0, y), seen(warped, 0, y);
            const RowResampler::Between changes = changeMap.between(y), present = presenceMap.between(y);
            float* row = target.row(y);
            for (int x = 0; x < width; x += LANES)
            {
                const Vec ownGain = fma(changes.at(x), 0.5f, 1.f), seenGain = fma(changes.at(x), -0.5f, 1.f);
                const Vec ax = own.dx(x) * ownGain, ay = own.dy(x) * ownGain, bx = seen.dx(x) * seenGain,
                          by = seen.dy(x) * seenGain;
                const Vec contrast = (abs(ax) + abs(ay)) + (abs(bx) + abs(by)) + semiSaturation;
                const Vec step = load(seen.centre + x) - load(own.centre + x),
                          unlike = step * step / fma(step, step, HALF_UNLIKE * HALF_UNLIKE);
                store(row + x, max(fma(unlike, UNLIKE_MISMATCH, (abs(ax - bx) + abs(ay - by)) / contrast),
                                   Vec(1.f) - present.at(x)));
            }
            extendRow(row, width);
        }
    });
}

//! keys(x + 1, y + 1) becomes the least key of the pixels that land between (x, y) and (x + 1, y + 1).
//! Each stripe reads all of the flow and writes only its own rows.
inline void thirdFrameLand(Stripes& stripes, const Planes& flow, const Planes& cost, const Planes& keys)
{
    const ArrivalKey key(flow.size());
    stripes.run(keys.size(), 100, [&](int begin, int end, Scratch&) {
        int* cells = reinterpret_cast<int*>(keys.row(0));
        const int stride = keys.stride(), width = flow.width(), flowStride = flow.stride(),
                  levels = key.levels, rankStep = 1 << key.indexBits;
        std::fill(cells + ptrdiff_t(begin) * stride, cells + ptrdiff_t(end) * stride - Planes::PAD, INT_MAX);
        for (int y = 0; y < flow.height(); y++)
        {
            const float *u = flow.row(y, 0), *v = flow.row(y, 1), *costs = cost.row(y);
            for (int x = 0; x < width; x += LANES)
            {
                const Vec px = columns(x + 1) + load(u + x), py = load(v + x) + float(y + 1);
                const Vec lands = (py >= float(begin)) & (py < float(end)) & (px >= 0.f) &
                                  (px < float(width + 1)) & (columns(x) < float(width));
                if (!any(lands))
                    continue;
                const IntVec rank = truncate(min(load(costs + x), 1.f) * float(levels));
                keepLeast(
                    cells, truncate(select(lands, py, float(begin))) * stride + truncate(lands & px),
                    bitsOf(select(lands, fromBits(rank * rankStep + truncate(columns(x)) + y * flowStride),
                                  fromBits(INT_MAX))));
            }
        }
    });
}

inline void thirdFrameArrivals(Stripes& stripes, const Planes& flow, const Planes& cost, const Planes& keys,
                               const Planes& arrivals)
{
    thirdFrameLand(stripes, flow, cost, keys);
    const int width = flow.width(), indexMask = (1 << ArrivalKey(flow.size()).indexBits) - 1;
    stripes.forRows(arrivals, 100, [&](int y) {
        const int *above = reinterpret_cast<const int*>(keys.row(y)),
                  *below = reinterpret_cast<const int*>(keys.row(y + 1));
        const float *u = flow.row(0, 0), *v = flow.row(0, 1), *costs = cost.row(0);
        float *targetU = arrivals.row(y, ARRIVAL_U), *targetV = arrivals.row(y, ARRIVAL_V),
              *targetCost = arrivals.row(y, ARRIVAL_COST);
        for (int x = 0; x < width; x += LANES)
        {
            const IntVec key = min(min(IntVec(vx_load(above + x)), vx_load(above + x + 1)),
                                   min(IntVec(vx_load(below + x)), vx_load(below + x + 1)));
            const Vec arrives = (key < IntVec(INT_MAX)) & (columns(x) < float(width));
            const IntVec source = key & indexMask & bitsOf(arrives);
            store(targetU + x, arrives & readValues(u, source));
            store(targetV + x, arrives & readValues(v, source));
            store(targetCost + x, select(arrives, readValues(costs, source), NO_ARRIVAL));
        }
    });
}

BIOFLOW_FLATTEN inline void sightOfRow(const Planes& flow, const float* cost, const Planes& arrivals,
                                       const float* pastCost, const ThirdFrameSight s, int y, float* target)
{
    const auto matches = [&](const Vec& mismatch) {
        return falling(mismatch * mismatch * (1 / (s.halfMismatch * s.halfMismatch)));
    };
    const MapView winners(arrivals);
    const size_t map = flow.planeStep();
    const float* velocities = flow.row(y);
    for (int x = 0; x < winners.size.width; x += LANES)
    {
        const Vec u = load(velocities + x), v = load(velocities + map + x), own = load(cost + x);
        const Position at(columns(x) + u, v + float(y), winners.size);
        const IntVec there =
            truncate(toFloat(at.y) + at.fy + 0.5f) * winners.stride + truncate(toFloat(at.x) + at.fx + 0.5f);
        const auto winner = [&](int which) { return readValues(winners.data + which * map, there); };
        const Vec differs = Vec(1.f) - falling(norm2(u - winner(ARRIVAL_U), v - winner(ARRIVAL_V)) /
                                               fma(norm2(u, v), s.relativeTolerance * s.relativeTolerance,
                                                   s.tolerance * s.tolerance));
        const Vec loses = Vec(1.f) - falling((own - winner(ARRIVAL_COST)) * (1 / s.margin));
        const Vec ahead = at.inside & ((Vec(1.f) - differs * loses) * matches(own)),
                  behind = matches(load(pastCost + x));
        store(target + SIGHT_AHEAD * map + x, ahead);
        store(target + SIGHT_BEHIND * map + x, behind);
        store(target + SIGHT_BOTH * map + x, ahead * behind);
    }
}

inline void thirdFrameSight(Stripes& stripes, const Planes& flow, const Planes& cost, const Planes& arrivals,
                            const Planes& past, const ThirdFrameSight& settings, const Planes& target)
{
    stripes.forRows(target, 100, [&](int y) {
        sightOfRow(flow, cost.row(y), arrivals, past.row(y, ARRIVAL_COST), settings, y, target.row(y));
    });
}

inline void thirdFrameFill(Stripes& stripes, const Planes& flow, const Planes& past, const Planes& sight,
                           const StillBlocks& still, const std::vector<Point>& samples,
                           const ThirdFrameFill& s, const Planes& target)
{
    const auto row = [&](int y) {
        const float *u = flow.row(0, 0), *v = flow.row(0, 1), *pastU = past.row(0, ARRIVAL_U),
                    *pastV = past.row(0, ARRIVAL_V), *both = sight.row(0, SIGHT_BOTH);
        const int width = flow.width(), count = int(samples.size());
        AutoBuffer<ptrdiff_t> rows(count);
        for (int i = 0; i < count; i++)
            rows[i] = flow.row(y + samples[i].y) - u;
        const MovingRow moving(still, y);
        const float *aheads = sight.row(y, SIGHT_AHEAD), *behinds = sight.row(y, SIGHT_BEHIND);
        float *targetU = target.row(y, 0), *targetV = target.row(y, 1);
        for (ptrdiff_t x = 0, own = flow.row(y) - u; x < width; x += LANES, own += LANES)
        {
            const Vec ownU = load(u + own), ownV = load(v + own);
            store(targetU + x, ownU);
            store(targetV + x, ownV);
            if (!moving.reaches(int(x)))
                continue;
            const Vec ahead = load(aheads + x), behind = load(behinds + x),
                      hidden =
                          moving.choose(int(x), (ahead < s.supported) & (behind > ahead + LEAST_SIGHT), 0.f);
            if (!any(hidden))
                continue;
            const Vec wasU = load(pastU + own), wasV = load(pastV + own);
            const Vec perLikeness = Vec(1.f) / fma(norm2(wasU, wasV), s.relativeLikeness * s.relativeLikeness,
                                                   s.likeness * s.likeness),
                      perAcceleration = perLikeness * (1 / (s.steadiness * s.steadiness));
            Vec total = 1e-20f, sumU = 0.f, sumV = 0.f, sumSquares = 0.f, kin = 1e-20f, backing = 0.f;
            const Vec ownDu = ownU - wasU, ownDv = ownV - wasV,
                      perTolerance = 1 / (s.tolerance * s.tolerance);
            for (int sample = 0; sample < count; sample++)
            {
                const ptrdiff_t i = rows[sample] + clampColumn(int(x) + samples[sample].x, width);
                const Vec otherU = load(pastU + i), otherV = load(pastV + i), du = load(u + i) - otherU,
                          dv = load(v + i) - otherV, squared = norm2(du, dv);
                const Vec unlike = norm2(otherU - wasU, otherV - wasV) * perLikeness;
                const Vec kinship = load(both + i) / fma(unlike, unlike, 1.f),
                          weight = kinship / fma(squared, perAcceleration, 1.f);
                kin = kin + kinship;
                backing =
                    fma(kinship, max(Vec(1.f) - norm2(du - ownDu, dv - ownDv) * perTolerance, 0.f), backing);
                total = total + weight;
                sumU = fma(weight, du, sumU);
                sumV = fma(weight, dv, sumV);
                sumSquares = fma(weight, squared, sumSquares);
            }
            const Vec meanU = sumU / total, meanV = sumV / total,
                      variance = max(sumSquares / total - norm2(meanU, meanV), 0.f);
            const Vec du = wasU + meanU - ownU, dv = wasV + meanV - ownV, change = norm2(du, dv);
            const Vec steady = falling(norm2(meanU, meanV) / (norm2(wasU, wasV) + s.likeness * s.likeness));
            const Vec share =
                hidden & (change * total * behind * steady * falling(backing / (kin * s.halfBacking)) /
                          ((fma(variance, s.doubt, change) + 1e-6f) * (total + s.leastWeight) *
                           (behind + ahead + LEAST_SIGHT)));
            store(targetU + x, fma(share, du, ownU));
            store(targetV + x, fma(share, dv, ownV));
        }
    };
    stripes.forRows(target, 10 * int(samples.size()), row, Stripes::UNEVEN);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
