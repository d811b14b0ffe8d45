// SPDX-License-Identifier: Apache-2.0

// Winner-take-all between velocities. A work-group keeps one candidate's mismatch in local memory.

#define SPAN ((GROUP_X + 1) * LANES)
#define TILE (SPAN * (GROUP_Y + 2 * COMPETITION_RADIUS))

typedef struct
{
    float ceiling, outsideCost, pastPenalty;
} Matching;

INLINE vint within(int x, int width)
{
    return (RAMP + x >= 0) & (RAMP + x < width);
}

INLINE vfloat mismatch(vfloat seen, vfloat own, vint inside, __constant Matching* matching)
{
    return inside ? vmin(fabs(seen - own), matching->ceiling) : (vfloat)(matching->outsideCost);
}

// The candidate is the flow at an offset.
INLINE void measure(Maps reference, Maps other, float time, Maps flow, int2 offset,
                    __constant Matching* matching, __local float* tile)
{
    for (int i = ITEM * LANES; i < TILE; i += GROUP_ITEMS * LANES)
    {
        const int x = GROUP_LEFT + i % SPAN - COMPETITION_RADIUS,
                  y = GROUP_TOP + i / SPAN - COMPETITION_RADIUS;
        vfloat cost = 0.f;
        if (y >= 0 && y < reference.height && x < reference.width)
        {
            const vfloat u = atAny(flow, 0, x + offset.x, y + offset.y),
                         v = atAny(flow, 1, x + offset.x, y + offset.y);
            const Position p = locate(vfma(u, time, columns(x)), vfma(v, time, (float)y), other);
            cost = masked(within(x, reference.width),
                          mismatch(bilinear(other, 0, p), at(reference, 0, x, y), p.inside, matching));
        }
        store(tile + i, cost);
    }
}

INLINE vfloat sumOfColumn(__local const float* p)
{
    return (load(p) + load(p + SPAN)) + (load(p + 2 * SPAN) + load(p + 3 * SPAN)) + load(p + 4 * SPAN);
}

// From the column sums of two neighbouring vectors.
INLINE vfloat meanOfPools(vfloat a, vfloat b)
{
#if LANES == 16
    const vfloat by1 = (vfloat)(a.s12345678, a.s9abc, a.sdef, b.s0),
                 by2 = (vfloat)(a.s23456789, a.sabcd, a.sef, b.s01);
    const vfloat by3 = (vfloat)(a.s3456789a, a.sbcde, a.sf, b.s012),
                 by4 = (vfloat)(a.s456789ab, a.scdef, b.s0123);
#else
    const vfloat by1 = (vfloat)(a.s123, b.s0), by2 = (vfloat)(a.s23, b.s01), by3 = (vfloat)(a.s3, b.s012),
                 by4 = b;
#endif
    return ((a + by1) + (by2 + by3) + by4) * (1.f / 25);
}

INLINE vfloat pooledCost(__local const float* tiles, int frames, __constant Matching* matching)
{
    vfloat best = FLT_MAX;
    for (int frame = 0; frame < frames; frame++)
    {
        __local const float* p = tiles + frame * TILE + get_local_id(1) * SPAN + get_local_id(0) * LANES;
        const vfloat mean = meanOfPools(sumOfColumn(p), sumOfColumn(p + LANES));
        best = vmin(best, mean + (frame ? matching->pastPenalty : 0.f));
    }
    return best;
}

// A candidate is (dx, dy, the least jump).
__kernel void compete(MAPS(previous), MAPS(reference), MAPS(next), MAPS(flow), MAPS(rivals),
                      __constant Matching* matching, __constant float* candidates, int count, float ratio,
                      float margin, MAPS(target))
{
    OPEN(previous);
    OPEN(reference);
    OPEN(next);
    OPEN(flow);
    OPEN(rivals);
    OPEN(target);
    __local float tiles[2 * TILE];
    __local int lastContested;
    const int x = COLUMN, y = ROW, frames = 1 + previous.present;
    const vint exists = RAMP + x < (y < target.height ? target.width : 0);
    vfloat u = atAny(flow, 0, x, y), v = atAny(flow, 1, x, y), best = 0.f;
    if (ITEM == 0)
        lastContested = -1;
    barrier(CLK_LOCAL_MEM_FENCE);

    // The incumbent is candidate -1.
    for (int i = -1; i < count; i++)
    {
        __constant float* candidate = candidates + 3 * max(i, 0);
        const int2 offset = i < 0 ? (int2)(0) : (int2)((int)candidate[0], (int)candidate[1]);
        const vfloat rivalU = atAny(rivals, 0, x + offset.x, y + offset.y),
                     rivalV = atAny(rivals, 1, x + offset.x, y + offset.y);
        const vint differs = exists & (fabs(rivalU - u) + fabs(rivalV - v) > candidate[2]);
        const bool contests = i >= 0 && anyLane(differs);
        if (contests)
            atomic_max(&lastContested, i);
        barrier(CLK_LOCAL_MEM_FENCE);
        for (int frame = 0; frame < frames && lastContested == i; frame++)
            measure(reference, frame ? previous : next, frame ? -1.f : 1.f, i < 0 ? flow : rivals, offset,
                    matching, tiles + frame * TILE);
        barrier(CLK_LOCAL_MEM_FENCE);
        if (i < 0)
            best = vfma(pooledCost(tiles, frames, matching), ratio, -margin);
        if (contests)
        {
            const vfloat cost = pooledCost(tiles, frames, matching);
            const vint wins = differs & (cost < best);
            u = wins ? rivalU : u;
            v = wins ? rivalV : v;
            best = wins ? cost : best;
        }
    }
    if (x < target.width && y < target.height)
    {
        put(target, 0, x, y, u);
        put(target, 1, x, y, v);
    }
}

// A uniform velocity is so cheap to measure that barriers would cost more than the shared halos save. So each
// item keeps SEARCH_ROWS rows to itself.
INLINE void uniformCosts(Maps reference, Maps other, int x, int y, int2 shift, __constant Matching* matching,
                         vfloat* costs)
{
    vfloat sums[2][SEARCH_ROWS];
#pragma unroll
    for (int part = 0; part < 2; part++)
    {
        const int left = x + part * LANES - COMPETITION_RADIUS;
        const vint counts = within(left, reference.width), inside = within(left + shift.x, other.width);
        vfloat m[SEARCH_ROWS + 4];
#pragma unroll
        for (int i = 0; i < SEARCH_ROWS + 4; i++)
        {
            const int row = y + i - COMPETITION_RADIUS, source = row + shift.y;
            const vfloat value = source >= 0 && source < other.height
                                     ? mismatch(atAny(other, 0, left + shift.x, source),
                                                at(reference, 0, left, row), inside, matching)
                                     : (vfloat)(matching->outsideCost);
            m[i] = row >= 0 && row < reference.height ? masked(counts, value) : (vfloat)(0.f);
        }
#pragma unroll
        for (int i = 0; i < SEARCH_ROWS; i++)
            sums[part][i] = (m[i] + m[i + 1]) + (m[i + 2] + m[i + 3]) + m[i + 4];
    }
#pragma unroll
    for (int i = 0; i < SEARCH_ROWS; i++)
        costs[i] = meanOfPools(sums[0][i], sums[1][i]);
}

__kernel void search(MAPS(previous), MAPS(reference), MAPS(next), __constant Matching* matching, int rangeX,
                     int rangeY, MAPS(target))
{
    OPEN(previous);
    OPEN(reference);
    OPEN(next);
    OPEN(target);
    const int x = COLUMN, y = ROW * SEARCH_ROWS, side = 2 * rangeX + 1;
    if (x >= target.width || y >= target.height)
        return;
    vfloat best[SEARCH_ROWS];
    vint winner[SEARCH_ROWS];
    for (int row = 0; row < SEARCH_ROWS; row++)
    {
        best[row] = FLT_MAX;
        winner[row] = 0;
    }
    for (int i = 0; i < side * (2 * rangeY + 1); i++)
    {
        const int2 velocity = (int2)(i % side - rangeX, i / side - rangeY);
        vfloat ahead[SEARCH_ROWS], behind[SEARCH_ROWS];
        uniformCosts(reference, next, x, y, velocity, matching, ahead);
        if (previous.present)
            uniformCosts(reference, previous, x, y, -velocity, matching, behind);
#pragma unroll
        for (int row = 0; row < SEARCH_ROWS; row++)
        {
            const vfloat cost =
                (previous.present ? vmin(ahead[row], behind[row] + matching->pastPenalty) : ahead[row]) +
                SLOW_SPEED_PRIOR * (float)(abs(velocity.x) + abs(velocity.y));
            winner[row] = cost < best[row] ? (vint)(i) : winner[row];
            best[row] = vmin(cost, best[row]);
        }
    }
    for (int row = 0; row < min(SEARCH_ROWS, target.height - y); row++)
    {
        put(target, 0, x, y + row, toFloat(winner[row] % side - rangeX));
        put(target, 1, x, y + row, toFloat(winner[row] / side - rangeY));
    }
}

__kernel void bandPass(MAPS(luminance), MAPS(surround), float saturation, float luminanceWeight, MAPS(target))
{
    OPEN(luminance);
    OPEN(surround);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat centre = at(luminance, 0, x, y), contrast = centre - at(surround, 0, x, y);
    put(target, 0, x, y, vfma(centre, luminanceWeight, contrast / (fabs(contrast) + saturation)));
}
