// SPDX-License-Identifier: Apache-2.0

// Winner-take-all between velocities. A work-group keeps one candidate's mismatch in local memory.

#define SPAN ((GROUP_X + 1) * LANES)
#define TILE (SPAN * (GROUP_Y + 2 * COMPETITION_RADIUS))

typedef struct
{
    float ceiling, outsideCost, pastPenalty;
} Matching;

// The candidate is the flow at an offset, or without a flow the uniform velocity that the offset gives.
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
            vfloat seen;
            vint inside;
            if (flow.present)
            {
                const vfloat u = atAny(flow, 0, x + offset.x, y + offset.y),
                             v = atAny(flow, 1, x + offset.x, y + offset.y);
                const Position p = locate(vfma(u, time, columns(x)), vfma(v, time, (float)y), other);
                seen = bilinear(other, 0, p);
                inside = p.inside;
            }
            else
            {
                const int2 source = (int2)(x, y) + offset * (int)time;
                seen = atAny(other, 0, source.x, source.y);
                inside = (RAMP + source.x >= 0) &
                         (RAMP + source.x < (source.y >= 0 && source.y < other.height ? other.width : 0));
            }
            cost = inside ? vmin(fabs(seen - at(reference, 0, x, y)), matching->ceiling)
                          : (vfloat)(matching->outsideCost);
            cost = masked((RAMP + x >= 0) & (RAMP + x < reference.width), cost);
        }
        store(tile + i, cost);
    }
}

INLINE vfloat sumOfColumn(__local const float* p)
{
    return (load(p) + load(p + SPAN)) + (load(p + 2 * SPAN) + load(p + 3 * SPAN)) + load(p + 4 * SPAN);
}

INLINE vfloat pooledCost(__local const float* tiles, int frames, __constant Matching* matching)
{
    vfloat best = FLT_MAX;
    for (int frame = 0; frame < frames; frame++)
    {
        __local const float* p = tiles + frame * TILE + get_local_id(1) * SPAN + get_local_id(0) * LANES;
        const vfloat sum = (sumOfColumn(p) + sumOfColumn(p + 1)) + (sumOfColumn(p + 2) + sumOfColumn(p + 3)) +
                           sumOfColumn(p + 4);
        best = vmin(best, sum * (1.f / 25) + (frame ? matching->pastPenalty : 0.f));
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

__kernel void search(MAPS(previous), MAPS(reference), MAPS(next), __constant Matching* matching, int rangeX,
                     int rangeY, MAPS(target))
{
    OPEN(previous);
    OPEN(reference);
    OPEN(next);
    OPEN(target);
    __local float tiles[2 * TILE];
    const int frames = 1 + previous.present, side = 2 * rangeX + 1;
    const bool exists = COLUMN < target.width && ROW < target.height;
    Maps none = target;
    none.present = 0;
    vfloat u = 0.f, v = 0.f, best = FLT_MAX;
    for (int i = 0; i < side * (2 * rangeY + 1); i++)
    {
        const int2 velocity = (int2)(i % side - rangeX, i / side - rangeY);
        for (int frame = 0; frame < frames; frame++)
            measure(reference, frame ? previous : next, frame ? -1.f : 1.f, none, velocity, matching,
                    tiles + frame * TILE);
        barrier(CLK_LOCAL_MEM_FENCE);
        if (exists)
        {
            const vfloat cost = pooledCost(tiles, frames, matching) +
                                SLOW_SPEED_PRIOR * (float)(abs(velocity.x) + abs(velocity.y));
            u = cost < best ? (vfloat)((float)velocity.x) : u;
            v = cost < best ? (vfloat)((float)velocity.y) : v;
            best = vmin(cost, best);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    if (exists)
    {
        put(target, 0, COLUMN, ROW, u);
        put(target, 1, COLUMN, ROW, v);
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
