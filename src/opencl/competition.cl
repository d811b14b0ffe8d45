// SPDX-License-Identifier: Apache-2.0

// Winner-take-all between two velocity fields. A work-group keeps their mismatches in local memory.

#define SPAN ((GROUP_X + 1) * LANES)
#define TILE (SPAN * (GROUP_Y + 2 * COMPETITION_RADIUS))

INLINE void measure(Maps reference, Maps next, Maps flow, __constant Competition* s, __local float* tile)
{
    for (int i = ITEM * LANES; i < TILE; i += GROUP_ITEMS * LANES)
    {
        const int x = GROUP_LEFT + i % SPAN - COMPETITION_RADIUS,
                  y = GROUP_TOP + i / SPAN - COMPETITION_RADIUS;
        vfloat cost = 0.f;
        if (y >= 0 && y < reference.height && x < reference.width)
        {
            const Position p = follow(flow, x, y);
            const vfloat value = vmin(fabs(bilinear(next, 0, p) - at(reference, 0, x, y)), s->ceiling);
            cost = masked(within(x, reference.width), p.inside ? value : (vfloat)(s->outsideCost));
        }
        store(tile + i, cost);
    }
}

INLINE vfloat sumOfColumn(__local const float* p)
{
    return (load(p) + load(p + SPAN)) + (load(p + 2 * SPAN) + load(p + 3 * SPAN)) + load(p + 4 * SPAN);
}

INLINE vfloat pooledCost(__local const float* tile)
{
    __local const float* p = tile + get_local_id(1) * SPAN + get_local_id(0) * LANES;
    const vfloat a = sumOfColumn(p), b = sumOfColumn(p + LANES);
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

KERNEL void competition(MAPS(reference), MAPS(next), MAPS(flow), MAPS(rivals), __constant Competition* s,
                        MAPS(target))
{
    OPEN(reference);
    OPEN(next);
    OPEN(flow);
    OPEN(rivals);
    OPEN(target);
    __local float tiles[2 * TILE];
    __local int contested;
    const int x = COLUMN, y = ROW;
    const vfloat u = atAny(flow, 0, x, y), v = atAny(flow, 1, x, y), rivalU = atAny(rivals, 0, x, y),
                 rivalV = atAny(rivals, 1, x, y);
    const vint differs = fabs(rivalU - u) + fabs(rivalV - v) > s->minJump;
    GROUP_REDUCE(atomic_max, contested, 0, (int)anyLane(differs));
    if (contested)
    {
        measure(reference, next, flow, s, tiles);
        measure(reference, next, rivals, s, tiles + TILE);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    if (x >= target.width || y >= target.height)
        return;
    vint wins = 0;
    if (contested)
        wins = differs & (pooledCost(tiles + TILE) < vfma(pooledCost(tiles), s->ratio, -s->margin));
    put(target, 0, x, y, wins ? rivalU : u);
    put(target, 1, x, y, wins ? rivalV : v);
}

KERNEL void competitionBand(MAPS(luminance), __constant Taps* surround, float saturation, MAPS(target))
{
    OPEN(luminance);
    OPEN(target);
    __local float lines[GROUP_Y][LINE];
    const vfloat mean = blurred(luminance, 0, surround, lines[get_local_id(1)] + PAD);
    FOR_PIXELS(target);
    const vfloat contrast = at(luminance, 0, x, y) - mean;
    put(target, 0, x, y, contrast / (fabs(contrast) + saturation));
}

KERNEL void competitionRivals(MAPS(seeds), MAPS(votes), __constant CompetitionRivals* s, MAPS(flow),
                              MAPS(rivals))
{
    OPEN(seeds);
    OPEN(votes);
    OPEN(flow);
    OPEN(rivals);
    FOR_PIXELS(rivals);
    const Position p = locate((columns(x) + 0.5f) * (1 / (s->growthX * (float)s->spacing)) - 0.5f,
                              ((float)y + 0.5f) * (1 / (s->growthY * (float)s->spacing)) - 0.5f, seeds);
    const vfloat ownU = at(flow, 0, x, y), ownV = at(flow, 1, x, y);
    vfloat u[4], v[4], claim[4], rivalU = ownU, rivalV = ownV, best = 0.f;
    seedsAround(seeds, SEED_U, p, u);
    seedsAround(seeds, SEED_V, p, v);
    seedsAround(votes, VOTE_RIVAL, p, claim);
#pragma unroll
    for (int i = 0; i < 4; i++)
    {
        u[i] *= s->growthX;
        v[i] *= s->growthY;
        const vint wins = (claim[i] > best) & (fabs(u[i] - ownU) + fabs(v[i] - ownV) > s->jump);
        rivalU = wins ? u[i] : rivalU;
        rivalV = wins ? v[i] : rivalV;
        best = wins ? claim[i] : best;
    }
    put(rivals, 0, x, y, rivalU);
    put(rivals, 1, x, y, rivalV);
}
