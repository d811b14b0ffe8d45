// SPDX-License-Identifier: Apache-2.0

// Each seed's search for its best match. A work-item starts one seed, or spreads along one row or column.

typedef struct
{
    __global const uchar* data;
    int rowBytes, halfBytes;
} Cells;

typedef struct
{
    Cells own, other;
    Maps seeds;
    int2 level;
    __constant Search* s;
} Frames;

typedef struct
{
    __global float* maps;
    long step;
    __global const uchar* patch;
    int2 at;
    float2 prior;
    float sharpness, perDistance, perSpeed;
} Seed;

// A launch does both directions of time.
#define BOTH(name) MAPS(name##0), MAPS(name##1)
#define OPEN_BOTH(name)                                                                                      \
    OPEN(name##0);                                                                                           \
    OPEN(name##1)
#define OWN(name) (PLANE ? name##1 : name##0)
#define OTHER(name) (PLANE ? name##0 : name##1)
#define FRAMES BOTH(cells), int width, int height, __constant Search *s, MAPS(seeds)
#define OPEN_FRAMES                                                                                          \
    OPEN_BOTH(cells);                                                                                        \
    OPEN_PART(seeds, PLANE, SEED_MAPS);                                                                      \
    const Frames f = {openCells(OWN(cells)), openCells(OTHER(cells)), seeds, (int2)(width, height), s}
#define MAP(seed, map) (seed).maps[(map) * (seed).step]

INLINE Cells openCells(Maps maps)
{
    const Cells cells = {(__global const uchar*)rowOf(maps, 0, CELL_MARGIN - 3), 4 * maps.stride,
                         2 * maps.width};
    return cells;
}

INLINE __global const uchar* patchAt(Cells cells, int2 p)
{
    const int left = p.x + CELL_MARGIN - 3;
    return cells.data + (long)p.y * cells.rowBytes + (left & 1) * cells.halfBytes + (left >> 1) * 8;
}

static int costOf(__global const uchar* a, __global const uchar* b, int rowBytes)
{
    ushort16 sums = 0;
#pragma unroll
    for (int i = 0; i < 8; i++)
    {
        const int offset = i / 2 * 2 * rowBytes + i % 2 * 16;
        const uchar16 first = vload16(0, a + offset), second = vload16(0, b + offset);
        sums += convert_ushort16(first > second ? first - second : second - first);
    }
    const ushort4 quarters = (sums.lo.lo + sums.lo.hi) + (sums.hi.lo + sums.hi.hi);
    return quarters.x + quarters.y + quarters.z + quarters.w;
}

INLINE int costAt(Frames f, Seed seed, int2 p)
{
    return costOf(seed.patch, patchAt(f.other, p), f.own.rowBytes);
}

INLINE int2 rounded(float2 v)
{
    return convert_int2((v + 12582912.f) - 12582912.f);
}
INLINE int2 wholeVelocity(Seed seed)
{
    return rounded((float2)(MAP(seed, SEED_U), MAP(seed, SEED_V)));
}
INLINE bool isBeside(int2 a, int2 b)
{
    return (uint)(a.x - b.x + 1) < 3 && (uint)(a.y - b.y + 1) < 3;
}
INLINE bool isInside(Frames f, int2 p)
{
    return (uint)p.x < (uint)f.level.x && (uint)p.y < (uint)f.level.y;
}

INLINE Seed seedAt(Frames f, int2 index)
{
    Seed seed;
    seed.maps = rowOf(f.seeds, 0, index.y) + index.x;
    seed.step = (long)f.seeds.height * f.seeds.stride;
    seed.at = min(index * f.s->spacing + f.s->spacing / 2, f.level - 1);
    seed.patch = patchAt(f.own, seed.at);
    return seed;
}

INLINE Seed withPriors(Frames f, Seed seed)
{
    const float support = MAP(seed, SEED_SUPPORT), trust = support / (support + f.s->halfTrust);
    seed.sharpness = MAP(seed, SEED_SHARPNESS);
    seed.prior = (float2)(MAP(seed, SEED_PRIOR_U), MAP(seed, SEED_PRIOR_V));
    seed.perDistance = (seed.sharpness + COST_FLOOR) * f.s->contextPrior * trust;
    seed.perSpeed =
        (seed.sharpness + COST_FLOOR) * (f.s->slowPrior + (f.s->trustedSlowPrior - f.s->slowPrior) * trust);
    return seed;
}

INLINE float penalty(Frames f, Seed seed, float2 w)
{
    const float away = fabs(w.x - seed.prior.x) + fabs(w.y - seed.prior.y), speed = fabs(w.x) + fabs(w.y);
    return seed.perDistance * away / (away + f.s->contextKnee) +
           seed.perSpeed * speed / (speed + f.s->slowKnee);
}

INLINE void refine(Frames f, Seed seed, int2 to, int cost)
{
    int4 around;
    for (int taken = 0;; taken++)
    {
        around = (int4)(costAt(f, seed, to - (int2)(1, 0)), costAt(f, seed, to + (int2)(1, 0)),
                        costAt(f, seed, to - (int2)(0, 1)), costAt(f, seed, to + (int2)(0, 1)));
        const int4 ranked = 4 * around + (int4)(0, 1, 2, 3);
        const int least = min(min(ranked.x, ranked.y), min(ranked.z, ranked.w));
        const int2 next = to + (least & 2 ? (int2)(0, 1) : (int2)(1, 0)) * (least & 1 ? 1 : -1);
        if (taken == DESCENT_STEPS || least / 4 >= cost || !isInside(f, next))
            break;
        to = next;
        cost = least / 4;
    }
    const float centre = (float)(cost * cost);
    const float2 before = convert_float2(around.even * around.even),
                 after = convert_float2(around.odd * around.odd);
    const float2 curvature = fmax((before + after) * 0.5f - centre, 1.f),
                 most = fmin(sqrt(centre / curvature), LARGEST_FRACTION);
    const float2 fraction = fmin(fmax((before - after) * 0.25f / curvature, -most), most),
                 gain = curvature * fraction * fraction, velocity = convert_float2(to - seed.at) + fraction;
    const float refined =
                    sqrt(fmax(centre - gain.x - gain.y, centre * (LEAST_COST_SHARE * LEAST_COST_SHARE))),
                score = refined + penalty(f, seed, velocity);
    if (score >= MAP(seed, SEED_SCORE))
        return;
    MAP(seed, SEED_U) = velocity.x;
    MAP(seed, SEED_V) = velocity.y;
    MAP(seed, SEED_COST) = refined;
    MAP(seed, SEED_SCORE) = score;
}

INLINE void offer(Frames f, Seed seed, int2 velocity, float slack)
{
    if (isBeside(velocity, wholeVelocity(seed)) || !isInside(f, seed.at + velocity))
        return;
    const int cost = costAt(f, seed, seed.at + velocity);
    if ((float)cost + penalty(f, seed, convert_float2(velocity)) <=
        MAP(seed, SEED_SCORE) + slack * seed.sharpness)
        refine(f, seed, seed.at + velocity, cost);
}

// The cheapest velocity of this seed's lattice.
INLINE int2 searchFar(Frames f, Seed seed, int2 index)
{
    const int2 centre = seed.at + rounded(seed.prior),
               from = centre - f.s->range + (index & 1) * (LATTICE_STEP / 2);
    const int2 first = from >= 0 ? from : from & (LATTICE_STEP - 1),
               last = min(centre + f.s->range, f.level - 1);
    int best = INT_MAX;
    int2 winner = -1;
    for (int2 p = first; p.y <= last.y; p.y += LATTICE_STEP)
        for (p.x = first.x; p.x <= last.x; p.x += LATTICE_STEP)
        {
            const int cost = costAt(f, seed, p);
            winner = cost < best ? p : winner;
            best = min(cost, best);
        }
    return winner - seed.at;
}

// Takes the nearest coarser affine motion, and gives the velocities of the coarser seeds around.
INLINE void inherit(Frames f, Seed seed, Maps seeds, Maps interpolated, int2 coarserLevel, float2* parents)
{
    const float2 growth = convert_float2(f.level) / convert_float2(coarserLevel);
    const float2 p =
        ((convert_float2(seed.at) + 0.5f) / growth - 0.5f - (float)(f.s->spacing / 2)) / (float)f.s->spacing;
    const int2 last = (int2)(interpolated.width, interpolated.height) - 1,
               i = clamp(rounded(p), (int2)(0), last);
#define PAIR(maps, first, index)                                                                             \
    (float2)(rowOf(maps, first, index.y)[index.x], rowOf(maps, first + 1, index.y)[index.x])
    const float2 velocity = PAIR(interpolated, INTERPOLATION_U, i) +
                            PAIR(interpolated, INTERPOLATION_UX, i) * (p.x - (float)i.x) +
                            PAIR(interpolated, INTERPOLATION_UY, i) * (p.y - (float)i.y);
    const float2 prior = clamp(velocity * growth, -LARGEST_PRIOR, LARGEST_PRIOR);
    MAP(seed, SEED_PRIOR_U) = prior.x;
    MAP(seed, SEED_PRIOR_V) = prior.y;
    MAP(seed, SEED_SUPPORT) = rowOf(interpolated, INTERPOLATION_SUPPORT, i.y)[i.x];
    MAP(seed, SEED_CHANGE) = rowOf(interpolated, INTERPOLATION_CHANGE, i.y)[i.x];
    for (int k = 0; k < 4; k++)
    {
        const int2 parent = clamp(convert_int2(floor(p)) + (int2)(k % 2, k / 2), (int2)(0), last);
        parents[k] = PAIR(seeds, SEED_U, parent) * growth;
    }
}

KERNEL void searchStart(FRAMES, BOTH(coarserSeeds), BOTH(interpolated), int coarserWidth, int coarserHeight)
{
    OPEN_FRAMES;
    OPEN_BOTH(coarserSeeds);
    OPEN_BOTH(interpolated);
    const Maps coarserSeeds = OWN(coarserSeeds), interpolated = OWN(interpolated);
    const int2 index = (int2)((int)get_global_id(0), ROW);
    if (index.x >= seeds.width || index.y >= seeds.height)
        return;
    Seed seed = seedAt(f, index);
    MAP(seed, SEED_SHARPNESS) =
        (float)(costOf(seed.patch, patchAt(f.own, seed.at + (int2)(1, 0)), f.own.rowBytes) +
                costOf(seed.patch, patchAt(f.own, seed.at + (int2)(0, 1)), f.own.rowBytes)) *
        0.5f;
    MAP(seed, SEED_SCORE) = FLT_MAX;
    MAP(seed, SEED_U) = MAP(seed, SEED_V) = OUT_OF_REACH;
    for (int map = SEED_PRIOR_U; map <= SEED_CHANGE; map++)
        MAP(seed, map) = 0.f;
    float2 candidates[6];
    if (interpolated.present)
        inherit(f, seed, coarserSeeds, interpolated, (int2)(coarserWidth, coarserHeight), candidates + 1);
    seed = withPriors(f, seed);
    candidates[0] = seed.prior;
    candidates[5] = 0.f;
    // The prior, the four parents, rest, and the lattice.
    for (int i = interpolated.present ? 0 : 5; i < 7; i++)
        if (i < 6 || MAP(seed, SEED_COST) > s->poorCost * (seed.sharpness + COST_FLOOR))
            offer(f, seed, i < 6 ? rounded(candidates[i]) : searchFar(f, seed, index),
                  i == 0   ? 0.f
                  : i == 5 ? s->restSlack
                           : s->slack);
}

// There and back along a row, or a column.
INLINE void spread(Frames f, int line, bool down)
{
    const int count = down ? f.seeds.height : f.seeds.width;
    for (int i = 1; i < 2 * count - 1; i++)
    {
        const int to = i < count ? i : 2 * count - 2 - i, from = i < count ? to - 1 : to + 1;
        const Seed seed = seedAt(f, down ? (int2)(line, to) : (int2)(to, line));
        const int2 velocity = wholeVelocity(seedAt(f, down ? (int2)(line, from) : (int2)(from, line)));
        if (!isBeside(velocity, wholeVelocity(seed)))
            offer(f, withPriors(f, seed), velocity, f.s->slack);
    }
}

KERNEL void searchRows(FRAMES)
{
    OPEN_FRAMES;
    if (get_global_id(0) < seeds.height)
        spread(f, get_global_id(0), false);
}

INLINE void finishSeed(Frames f, int2 index, Maps luminance, Maps energy, Maps otherEnergy)
{
    const Seed seed = seedAt(f, index);
    const int2 to = seed.at + wholeVelocity(seed);
    float c[9];
    for (int i = 0; i < 9; i++)
    {
        const int cost = costAt(f, seed, to + (int2)(i % 3 - 1, i / 3 - 1));
        c[i] = (float)(cost * cost);
    }
    const float xx = (c[3] + c[5]) * 0.5f - c[4], yy = (c[1] + c[7]) * 0.5f - c[4],
                xy = ((c[8] + c[0]) - (c[2] + c[6])) * 0.125f;
    MAP(seed, SEED_PEAK) = sqrt(fmax((xx + yy) * 0.5f - sqrt((xx - yy) * (xx - yy) * 0.25f + xy * xy), 0.f));
    MAP(seed, SEED_LIGHT) = rowOf(luminance, 0, seed.at.y)[seed.at.x];
    MAP(seed, SEED_ENERGY) = rowOf(energy, 0, seed.at.y)[seed.at.x];
    MAP(seed, SEED_MATCHED_ENERGY) = rowOf(otherEnergy, 0, to.y)[to.x];
    for (int map = 0; map < SEED_MAPS; map++)
        padFrom(f.seeds, map, index.x, index.y);
}

KERNEL void searchColumns(FRAMES, BOTH(luminance), BOTH(energy))
{
    OPEN_FRAMES;
    OPEN_BOTH(luminance);
    OPEN_BOTH(energy);
    const int column = get_global_id(0);
    if (column >= seeds.width)
        return;
    spread(f, column, true);
    for (int row = 0; row < seeds.height; row++)
        finishSeed(f, (int2)(column, row), OWN(luminance), OWN(energy), OTHER(energy));
}
