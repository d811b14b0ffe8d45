// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_THIRD_FRAME_HPP
#define OPENCV_BIOFLOW_CPU_THIRD_FRAME_HPP

// The third frame: which pixels the next frame hides, and their motion as the previous one showed it.

#include "../kernels/settings.hpp"
#include "sampling.hpp"
#include "stripes.hpp"

#include <climits>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void thirdFrameMismatch(Stripes& stripes, const Planes& reference, const Planes& warped,
                               const Planes& change, const Planes& presence, float semiSaturation,
                               const Planes& target)
{
    stripes.forRows(target, 35, [&](int y) {
        const Slopes own(reference, 0, y), seen(warped, 0, y);
        const OptionalRow changes(change, y, 0.f), present(presence, y, 1.f);
        float* row = target.row(y);
        for (int x = 0, width = target.width(); x < width; x += LANES)
        {
            const Vec ownGain = fma(changes.at(x), 0.5f, 1.f), seenGain = fma(changes.at(x), -0.5f, 1.f);
            const Vec ax = own.dx(x) * ownGain, ay = own.dy(x) * ownGain, bx = seen.dx(x) * seenGain,
                      by = seen.dy(x) * seenGain;
            const Vec contrast = (abs(ax) + abs(ay)) + (abs(bx) + abs(by)) + semiSaturation;
            store(row + x, max((abs(ax - bx) + abs(ay - by)) / contrast, Vec(1.f) - present.at(x)));
        }
    });
}

//! keys(x + 1, y + 1) becomes the least key of the pixels that land between (x, y) and (x + 1, y + 1).
//! Each stripe reads all of the flow and writes only its own rows.
inline void land(Stripes& stripes, const Planes& flow, const Planes& cost, const Planes& keys)
{
    const ArrivalKey key(flow.size());
    stripes.run(keys.size(), 100, [&](int begin, int end, Scratch&) {
        int* cells = reinterpret_cast<int*>(keys.row(0));
        const int stride = keys.stride(), width = flow.width();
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
                int places[LANES], values[LANES];
                const IntVec rank = truncate(min(load(costs + x), 1.f) * float(key.levels));
                v_store(places,
                        (truncate(select(lands, py, float(begin))) * stride + truncate(lands & px)).v);
                v_store(values,
                        v_select(bitsOf(lands).v,
                                 (rank * (1 << key.indexBits) + truncate(columns(x)) + y * flow.stride()).v,
                                 IntVec(INT_MAX).v));
                for (int i = 0; i < LANES; i++)
                    cells[places[i]] = std::min(cells[places[i]], values[i]);
            }
        }
    });
}

inline void thirdFrameArrivals(Stripes& stripes, const Planes& flow, const Planes& cost, const Planes& keys,
                               const Planes& arrivals)
{
    land(stripes, flow, cost, keys);
    const int width = flow.width(), indexMask = (1 << ArrivalKey(flow.size()).indexBits) - 1;
    stripes.forRows(arrivals, 100, [&](int y) {
        const int *above = reinterpret_cast<const int*>(keys.row(y)),
                  *below = reinterpret_cast<const int*>(keys.row(y + 1));
        const float *u = flow.row(0, 0), *v = flow.row(0, 1), *costs = cost.row(0);
        float *targetU = arrivals.row(y, ARRIVAL_U), *targetV = arrivals.row(y, ARRIVAL_V),
              *targetCost = arrivals.row(y, ARRIVAL_COST);
        for (int x = 0; x < width; x++)
        {
            const int key = std::min(std::min(above[x], above[x + 1]), std::min(below[x], below[x + 1]));
            const bool arrives = key != INT_MAX;
            const int source = arrives ? key & indexMask : 0;
            targetU[x] = arrives ? u[source] : 0.f;
            targetV[x] = arrives ? v[source] : 0.f;
            targetCost[x] = arrives ? costs[source] : NO_ARRIVAL;
        }
    });
}

inline void thirdFrameSight(Stripes& stripes, const Planes& flow, const Planes& cost, const Planes& arrivals,
                            const Planes& past, const ThirdFrameSight& s, const Planes& target)
{
    stripes.forRows(target, 100, [&](int y) {
        const auto matches = [&](const Vec& mismatch) {
            return falling(mismatch * mismatch * (1 / (s.halfMismatch * s.halfMismatch)));
        };
        for (int x = 0; x < flow.width(); x += LANES)
        {
            const Vec u = load(flow.row(y, 0) + x), v = load(flow.row(y, 1) + x), own = load(cost.row(y) + x);
            const Position at(columns(x) + u, v + float(y), flow.size());
            const IntVec there = truncate(toFloat(at.y) + at.fy + 0.5f) * arrivals.stride() +
                                 truncate(toFloat(at.x) + at.fx + 0.5f);
            Vec winner[ARRIVAL_MAPS][4];
            for (int map = 0; map < ARRIVAL_MAPS; map++)
                readTaps<1>(arrivals.row(0, map), there, winner[map]);
            const Vec differs = Vec(1.f) - falling(norm2(u - winner[ARRIVAL_U][0], v - winner[ARRIVAL_V][0]) /
                                                   fma(norm2(u, v), s.relativeTolerance * s.relativeTolerance,
                                                       s.tolerance * s.tolerance));
            const Vec loses = Vec(1.f) - falling((own - winner[ARRIVAL_COST][0]) * (1 / s.margin));
            const Vec ahead = at.inside & ((Vec(1.f) - differs * loses) * matches(own)),
                      behind = matches(load(past.row(y, ARRIVAL_COST) + x));
            store(target.row(y, SIGHT_AHEAD) + x, ahead);
            store(target.row(y, SIGHT_BEHIND) + x, behind);
            store(target.row(y, SIGHT_BOTH) + x, ahead * behind);
            store(target.row(y, SIGHT_SAY) + x, min((ahead + LEAST_SIGHT) / (behind + LEAST_SIGHT), 1.f));
        }
    });
}

inline void thirdFrameFill(Stripes& stripes, const Planes& flow, const Planes& past, const Planes& sight,
                           const std::vector<Point>& samples, const ThirdFrameFill& s, const Planes& target)
{
    const auto row = [&](int y) {
        const float *u = flow.row(0, 0), *v = flow.row(0, 1), *pastU = past.row(0, ARRIVAL_U),
                    *pastV = past.row(0, ARRIVAL_V), *both = sight.row(0, SIGHT_BOTH);
        const int width = flow.width(), count = int(samples.size());
        AutoBuffer<ptrdiff_t> rows(count);
        for (int i = 0; i < count; i++)
            rows[i] = flow.row(y + samples[i].y) - u;
        for (int x = 0; x < width; x += LANES)
        {
            const ptrdiff_t own = flow.row(y) - u + x;
            const Vec ownU = load(u + own), ownV = load(v + own), wasU = load(pastU + own),
                      wasV = load(pastV + own);
            const Vec ahead = load(sight.row(y, SIGHT_AHEAD) + x),
                      behind = load(sight.row(y, SIGHT_BEHIND) + x);
            const Vec hidden = (ahead < s.supported) & (behind > ahead + LEAST_SIGHT);
            store(target.row(y, 0) + x, ownU);
            store(target.row(y, 1) + x, ownV);
            if (!any(hidden))
                continue;
            const Vec perLikeness = Vec(1.f) / fma(norm2(wasU, wasV), s.relativeLikeness * s.relativeLikeness,
                                                   s.likeness * s.likeness),
                      perAcceleration = perLikeness * (1 / (s.steadiness * s.steadiness));
            Vec total = 1e-20f, sumU = 0.f, sumV = 0.f, sumSquares = 0.f, kin = 1e-20f, backing = 0.f;
            const Vec ownDu = ownU - wasU, ownDv = ownV - wasV,
                      perTolerance = 1 / (s.tolerance * s.tolerance);
            for (int sample = 0; sample < count; sample++)
            {
                const ptrdiff_t i = rows[sample] + clampColumn(x + samples[sample].x, width);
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
            store(target.row(y, 0) + x, fma(share, du, ownU));
            store(target.row(y, 1) + x, fma(share, dv, ownV));
        }
    };
    stripes.forRows(target, 10 * int(samples.size()), row, Stripes::UNEVEN);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
