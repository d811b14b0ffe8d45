// SPDX-License-Identifier: Apache-2.0

// The third frame: which pixels the next frame hides, and their motion as the previous one showed it.

KERNEL void thirdFrameMismatch(MAPS(reference), MAPS(warped), MAPS(change), float4 toChange, MAPS(presence),
                               float4 toPresence, float semiSaturation, MAPS(target))
{
    OPEN(reference);
    OPEN(warped);
    OPEN(change);
    OPEN(presence);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat changed = resampledOr(change, x, y, toChange, 0.f), ownGain = vfma(changed, 0.5f, 1.f),
                 seenGain = vfma(changed, -0.5f, 1.f);
    const vfloat ax = slopeX(reference, 0, x, y) * ownGain, ay = slopeY(reference, 0, x, y) * ownGain,
                 bx = slopeX(warped, 0, x, y) * seenGain, by = slopeY(warped, 0, x, y) * seenGain;
    const vfloat contrast = (fabs(ax) + fabs(ay)) + (fabs(bx) + fabs(by)) + semiSaturation;
    const vfloat difference = at(warped, 0, x, y) - at(reference, 0, x, y),
                 unlike = difference * difference / vfma(difference, difference, HALF_UNLIKE * HALF_UNLIKE);
    put(target, 0, x, y,
        vmax(vfma(unlike, UNLIKE_MISMATCH, (fabs(ax - bx) + fabs(ay - by)) / contrast),
             1.f - resampledOr(presence, x, y, toPresence, 1.f)));
}

// The keys start as zero, so they are stored as INT_MAX minus the key, and the greatest wins.
KERNEL void thirdFrameLand(MAPS(flow), MAPS(cost), int indexBits, int levels, MAPS(keys))
{
    OPEN(flow);
    OPEN(cost);
    OPEN(keys);
    FOR_PIXELS(flow);
    for (int column = x; column < min(x + LANES, flow.width); column++)
    {
        const float px = (float)(column + 1) + rowOf(flow, 0, y)[column],
                    py = rowOf(flow, 1, y)[column] + (float)(y + 1);
        const int rank = (int)(fmin(rowOf(cost, 0, y)[column], 1.f) * (float)levels);
        if (px >= 0.f && px < (float)keys.width && py >= 0.f && py < (float)keys.height)
            atomic_max((__global int*)rowOf(keys, 0, (int)py) + (int)px,
                       INT_MAX - ((rank << indexBits) + y * flow.stride + column));
    }
}

KERNEL void thirdFrameArrivals(MAPS(flow), MAPS(cost), int indexBits, MAPS(keys), MAPS(arrivals))
{
    OPEN(flow);
    OPEN(cost);
    OPEN(keys);
    OPEN(arrivals);
    FOR_PIXELS(arrivals);
    __global const int *above = (__global int*)rowOf(keys, 0, y) + x, *below = above + keys.stride;
    const vint stored = max(max(load(above), load(above + 1)), max(load(below), load(below + 1)));
    const vint arrives = (stored != 0) & within(x, flow.width),
               source = arrives & (INT_MAX - stored) & ((1 << indexBits) - 1);

    put(arrivals, ARRIVAL_U, x, y, masked(arrives, pick(flow, 0, source)));
    put(arrivals, ARRIVAL_V, x, y, masked(arrives, pick(flow, 1, source)));
    put(arrivals, ARRIVAL_COST, x, y, arrives ? pick(cost, 0, source) : (vfloat)(NO_ARRIVAL));
}

INLINE vfloat matches(vfloat cost, __constant ThirdFrameSight* s)
{
    return falling(cost * cost * (1 / (s->halfMismatch * s->halfMismatch)));
}

KERNEL void thirdFrameSight(MAPS(flow), MAPS(cost), MAPS(arrivals), MAPS(past), __constant ThirdFrameSight* s,
                            MAPS(target))
{
    OPEN(flow);
    OPEN(cost);
    OPEN(arrivals);
    OPEN(past);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat u = at(flow, 0, x, y), v = at(flow, 1, x, y), own = at(cost, 0, x, y);
    const Position p = follow(flow, x, y);
    const vint there =
        toInt(toFloat(p.y) + p.fy + 0.5f) * arrivals.stride + toInt(toFloat(p.x) + p.fx + 0.5f);
    const vfloat differs =
        1.f -
        falling(norm2(u - pick(arrivals, ARRIVAL_U, there), v - pick(arrivals, ARRIVAL_V, there)) /
                vfma(norm2(u, v), s->relativeTolerance * s->relativeTolerance, s->tolerance * s->tolerance));
    const vfloat loses = 1.f - falling((own - pick(arrivals, ARRIVAL_COST, there)) * (1 / s->margin));
    const vfloat ahead = masked(p.inside, (1.f - differs * loses) * matches(own, s)),
                 behind = matches(at(past, ARRIVAL_COST, x, y), s);
    put(target, SIGHT_AHEAD, x, y, ahead);
    put(target, SIGHT_BEHIND, x, y, behind);
    put(target, SIGHT_BOTH, x, y, ahead * behind);
}

KERNEL void thirdFrameFill(MAPS(flow), MAPS(past), MAPS(sights), MAPS(still), int stillShift,
                           __constant int* samples, int count, __constant ThirdFrameFill* s, MAPS(target))
{
    OPEN(flow);
    OPEN(past);
    OPEN(sights);
    OPEN(still);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat ownU = at(flow, 0, x, y), ownV = at(flow, 1, x, y), wasU = at(past, ARRIVAL_U, x, y),
                 wasV = at(past, ARRIVAL_V, x, y);
    const vfloat ahead = at(sights, SIGHT_AHEAD, x, y), behind = at(sights, SIGHT_BEHIND, x, y);
    const vint hidden =
        isMoving(still, stillShift, x, y) & (ahead < s->supported) & (behind > ahead + LEAST_SIGHT);
    const vfloat perLikeness = 1.f / vfma(norm2(wasU, wasV), s->relativeLikeness * s->relativeLikeness,
                                          s->likeness * s->likeness),
                 perAcceleration = perLikeness * (1 / (s->steadiness * s->steadiness));
    vfloat total = 1e-20f, sumU = 0.f, sumV = 0.f, sumSquares = 0.f, kin = 1e-20f, backing = 0.f;
    const vfloat ownDu = ownU - wasU, ownDv = ownV - wasV, perTolerance = 1 / (s->tolerance * s->tolerance);
    for (int i = anyLane(hidden) ? 0 : count; i < count; i++)
    {
        const int column = x + samples[2 * i], row = y + samples[2 * i + 1];
        const vfloat otherU = atAny(past, ARRIVAL_U, column, row),
                     otherV = atAny(past, ARRIVAL_V, column, row), du = atAny(flow, 0, column, row) - otherU,
                     dv = atAny(flow, 1, column, row) - otherV, squared = norm2(du, dv);
        const vfloat unlike = norm2(otherU - wasU, otherV - wasV) * perLikeness;
        const vfloat kinship = atAny(sights, SIGHT_BOTH, column, row) / vfma(unlike, unlike, 1.f),
                     weight = kinship / vfma(squared, perAcceleration, 1.f);
        kin += kinship;
        backing = fma(kinship, vmax(1.f - norm2(du - ownDu, dv - ownDv) * perTolerance, 0.f), backing);
        total += weight;
        sumU = fma(weight, du, sumU);
        sumV = fma(weight, dv, sumV);
        sumSquares = fma(weight, squared, sumSquares);
    }
    const vfloat meanU = sumU / total, meanV = sumV / total,
                 variance = vmax(sumSquares / total - norm2(meanU, meanV), 0.f);
    const vfloat du = wasU + meanU - ownU, dv = wasV + meanV - ownV, change = norm2(du, dv);
    const vfloat steady = falling(norm2(meanU, meanV) / (norm2(wasU, wasV) + s->likeness * s->likeness));
    const vfloat share =
        masked(hidden, change * total * behind * steady * falling(backing / (kin * s->halfBacking)) /
                           ((vfma(variance, s->doubt, change) + 1e-6f) * (total + s->leastWeight) *
                            (behind + ahead + LEAST_SIGHT)));
    put(target, 0, x, y, fma(share, du, ownU));
    put(target, 1, x, y, fma(share, dv, ownV));
}
