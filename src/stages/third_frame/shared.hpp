// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_THIRD_FRAME_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_THIRD_FRAME_SHARED_HPP

// The third frame: which pixels the next frame hides, and their motion as the previous one showed it.

#include "../../cpu/moving_row.hpp"

#include <climits>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Vec mismatchOf(Maps reference, Maps warped, int x, int y, Vec change, Vec presence,
                      float semiSaturation)
{
    const Vec ownGain = vfma(change, 0.5f, 1.f), seenGain = vfma(change, -0.5f, 1.f);
    const Vec ax = slopeX(reference, 0, x, y) * ownGain, ay = slopeY(reference, 0, x, y) * ownGain,
              bx = slopeX(warped, 0, x, y) * seenGain, by = slopeY(warped, 0, x, y) * seenGain;
    const Vec contrast = (fabs(ax) + fabs(ay)) + (fabs(bx) + fabs(by)) + semiSaturation;
    const Vec difference = at(warped, 0, x, y) - at(reference, 0, x, y),
              unlike = difference * difference / vfma(difference, difference, HALF_UNLIKE * HALF_UNLIKE);
    return vmax(vfma(unlike, UNLIKE_MISMATCH, (fabs(ax - bx) + fabs(ay - by)) / contrast), 1.f - presence);
}

//! keys(x + 1, y + 1) has the least ArrivalKey of the pixels that land between (x, y) and (x + 1, y + 1).
//! Keys are stored less INT_MAX, so that 0 means none.
KERNEL void thirdFrameWinners(Maps flow, Maps cost, int indexBits, Maps keys, Maps arrivals)
{
    FOR_PIXELS(arrivals)
    {
        const IntVec least = intMin(intMin(intsAt(keys, 0, x, y), intsAt(keys, 0, x + 1, y)),
                                    intMin(intsAt(keys, 0, x, y + 1), intsAt(keys, 0, x + 1, y + 1)));
        const Mask arrives = (least < (IntVec)(0)) & within(x, flow.width);
        const IntVec source = (least + INT_MAX) & maskedInt(arrives, (1 << indexBits) - 1);
        put(arrivals, ARRIVAL_U, x, y, masked(arrives, pick(flow, 0, source)));
        put(arrivals, ARRIVAL_V, x, y, masked(arrives, pick(flow, 1, source)));
        put(arrivals, ARRIVAL_COST, x, y, where(arrives, pick(cost, 0, source), NO_ARRIVAL));
    }
}

inline Vec matchOfCost(Vec cost, ThirdFrameSight s)
{
    return falling(cost * cost * (1 / (s.halfMismatch * s.halfMismatch)));
}

KERNEL void thirdFrameSight(Maps flow, Maps cost, Maps arrivals, Maps past, ThirdFrameSight s, Maps target)
{
    FOR_PIXELS(target)
    {
        const Vec u = at(flow, 0, x, y), v = at(flow, 1, x, y), own = at(cost, 0, x, y);
        const Position p = follow(flow, x, y);
        const IntVec there =
            toInt(toFloat(p.y) + p.fy + 0.5f) * arrivals.stride + toInt(toFloat(p.x) + p.fx + 0.5f);
        const Vec apart = norm2(u - pick(arrivals, ARRIVAL_U, there), v - pick(arrivals, ARRIVAL_V, there)),
                  tolerance =
                      vfma(norm2(u, v), s.relativeTolerance * s.relativeTolerance, s.tolerance * s.tolerance);
        const Vec differs = 1.f - falling(apart / tolerance),
                  loses = 1.f - falling((own - pick(arrivals, ARRIVAL_COST, there)) * (1 / s.margin));
        const Vec ahead = masked(p.inside, (1.f - differs * loses) * matchOfCost(own, s)),
                  behind = matchOfCost(at(past, ARRIVAL_COST, x, y), s);
        put(target, SIGHT_AHEAD, x, y, ahead);
        put(target, SIGHT_BEHIND, x, y, behind);
        put(target, SIGHT_BOTH, x, y, ahead * behind);
    }
}

//! Gives the share that is taken of the change (du, dv), which leads to the velocity that the past suggests.
inline Vec suggestedChange(Maps flow, Maps past, Maps sights, CONSTANT_MEMORY Point* samples, int count,
                           ThirdFrameFill s, int x, int y, Vec* du, Vec* dv)
{
    const Vec ownU = at(flow, 0, x, y), ownV = at(flow, 1, x, y), wasU = at(past, ARRIVAL_U, x, y),
              wasV = at(past, ARRIVAL_V, x, y);
    const Vec perLikeness = 1.f / vfma(norm2(wasU, wasV), s.relativeLikeness * s.relativeLikeness,
                                       s.likeness * s.likeness),
              perAcceleration = perLikeness * (1 / (s.steadiness * s.steadiness)),
              perTolerance = 1 / (s.tolerance * s.tolerance);
    Vec total = 1e-20f, sumU = 0.f, sumV = 0.f, sumSquares = 0.f, kin = 1e-20f, backing = 0.f;
    for (int i = 0; i < count; i++)
    {
        // All these maps have one layout.
        const ptrdiff_t place =
            rowOf(flow, 0, y + samples[i].y) - flow.data + clampColumn(x + samples[i].x, flow.width);
        const Vec otherU = load(rowOf(past, ARRIVAL_U, 0) + place),
                  otherV = load(rowOf(past, ARRIVAL_V, 0) + place),
                  gainU = load(rowOf(flow, 0, 0) + place) - otherU,
                  gainV = load(rowOf(flow, 1, 0) + place) - otherV, squared = norm2(gainU, gainV),
                  unlike = norm2(otherU - wasU, otherV - wasV) * perLikeness;
        const Vec kinship = load(rowOf(sights, SIGHT_BOTH, 0) + place) / vfma(unlike, unlike, 1.f),
                  weight = kinship / vfma(squared, perAcceleration, 1.f),
                  apart = norm2(gainU - (ownU - wasU), gainV - (ownV - wasV));
        kin += kinship;
        backing = vfma(kinship, vmax(1.f - apart * perTolerance, 0.f), backing);
        total += weight;
        sumU = vfma(weight, gainU, sumU);
        sumV = vfma(weight, gainV, sumV);
        sumSquares = vfma(weight, squared, sumSquares);
    }
    const Vec meanU = sumU / total, meanV = sumV / total,
              variance = vmax(sumSquares / total - norm2(meanU, meanV), 0.f);
    *du = wasU + meanU - ownU;
    *dv = wasV + meanV - ownV;
    const Vec change = norm2(*du, *dv), ahead = at(sights, SIGHT_AHEAD, x, y),
              behind = at(sights, SIGHT_BEHIND, x, y),
              steady = falling(norm2(meanU, meanV) / (norm2(wasU, wasV) + s.likeness * s.likeness));
    return change * total * behind * steady * falling(backing / (kin * s.halfBacking)) /
           ((vfma(variance, s.doubt, change) + 1e-6f) * (total + s.leastWeight) *
            (behind + ahead + LEAST_SIGHT));
}

KERNEL void thirdFrameFillHidden(Maps flow, Maps past, Maps sights, Still still,
                                 CONSTANT_MEMORY Point* samples, int count, ThirdFrameFill s, Maps target)
{
    FOR_PIXELS(target)
    {
        const Vec ahead = at(sights, SIGHT_AHEAD, x, y);
        Mask hidden = (ahead < s.supported) & (at(sights, SIGHT_BEHIND, x, y) > ahead + LEAST_SIGHT);
        hidden = anyLane(hidden) ? hidden & isMoving(still, x, y) : hidden;
        Vec u = at(flow, 0, x, y), v = at(flow, 1, x, y), du, dv;
        if (anyLane(hidden))
        {
            const Vec share =
                masked(hidden, suggestedChange(flow, past, sights, samples, count, s, x, y, &du, &dv));
            u = vfma(share, du, u);
            v = vfma(share, dv, v);
        }
        put(target, 0, x, y, u);
        put(target, 1, x, y, v);
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
