// SPDX-License-Identifier: Apache-2.0

// Each seed's search for its best match. A work-item has one seed, and a work-group spreads matches along one
// row or column.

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
    float2 velocity;
    float cost, score;
} Match;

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
#define OWN(name) (PLANE ? name##1 : name##0)
#define OTHER(name) (PLANE ? name##0 : name##1)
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

// Patches start at multiples of 8 bytes, and a GPU would load a vector of bytes one by one.
static int costOf(__global const uchar* a, __global const uchar* b, int rowBytes)
{
    uint sum = 0;
    ushort8 sums = 0;
#pragma unroll
    for (int i = 0; i < 16; i++)
    {
        const int offset = i / 4 * 2 * rowBytes + i % 4 * 8;
        const uint2 first = *(__global const uint2*)(a + offset),
                    second = *(__global const uint2*)(b + offset);
#ifdef cl_nv_pragma_unroll
        // OpenCL C has no name for NVIDIA's sum of the absolute differences of four bytes.
        asm("vabsdiff4.u32.u32.u32.add %0, %1, %2, %0;" : "+r"(sum) : "r"(first.x), "r"(second.x));
        asm("vabsdiff4.u32.u32.u32.add %0, %1, %2, %0;" : "+r"(sum) : "r"(first.y), "r"(second.y));
#else
        const uchar8 p = as_uchar8(first), q = as_uchar8(second);
        sums += convert_ushort8(p > q ? p - q : q - p);
#endif
    }
    const ushort4 halves = sums.lo + sums.hi;
    return sum + halves.x + halves.y + halves.z + halves.w;
}

INLINE int costAt(Frames f, Seed seed, int2 p)
{
    return costOf(seed.patch, patchAt(f.other, p), f.own.rowBytes);
}

INLINE int2 rounded(float2 v)
{
    return convert_int2((v + 12582912.f) - 12582912.f);
}
INLINE Match matchOf(Seed seed)
{
    const Match match = {(float2)(MAP(seed, SEED_U), MAP(seed, SEED_V)), MAP(seed, SEED_COST),
                         MAP(seed, SEED_SCORE)};
    return match;
}
INLINE void keepMatch(Seed seed, Match match)
{
    MAP(seed, SEED_U) = match.velocity.x;
    MAP(seed, SEED_V) = match.velocity.y;
    MAP(seed, SEED_COST) = match.cost;
    MAP(seed, SEED_SCORE) = match.score;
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

INLINE Match refine(Frames f, Seed seed, int2 to, int cost)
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
        sqrt(fmax(centre - gain.x - gain.y, centre * (LEAST_COST_SHARE * LEAST_COST_SHARE)));
    const Match match = {velocity, refined, refined + penalty(f, seed, velocity)};
    return match;
}

// The better of the seed's match and that near the velocity.
INLINE Match offer(Frames f, Seed seed, Match own, int2 velocity, float slack)
{
    if (isBeside(velocity, rounded(own.velocity)) || !isInside(f, seed.at + velocity))
        return own;
    const int cost = costAt(f, seed, seed.at + velocity);
    if ((float)cost + penalty(f, seed, convert_float2(velocity)) > own.score + slack * seed.sharpness)
        return own;
    const Match rival = refine(f, seed, seed.at + velocity, cost);
    return rival.score < own.score ? rival : own;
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

INLINE Frames framesOf(Maps cells0, Maps cells1, int width, int height, __constant Search* s, Maps seeds)
{
    const Frames f = {openCells(OWN(cells)), openCells(OTHER(cells)), ownPart(seeds, SEED_MAPS),
                      (int2)(width, height), s};
    return f;
}

KERNEL void searchStart(Maps cells0, Maps cells1, int width, int height, __constant Search* s, Maps seeds,
                        Maps coarserSeeds0, Maps coarserSeeds1, Maps interpolated0, Maps interpolated1,
                        int coarserWidth, int coarserHeight)
{
    const Frames f = framesOf(cells0, cells1, width, height, s, seeds);
    const Maps coarserSeeds = OWN(coarserSeeds), interpolated = OWN(interpolated);
    const int2 index = (int2)((int)get_global_id(0) % seeds.width, (int)get_global_id(0) / seeds.width);
    if (index.y >= seeds.height)
        return;
    Seed seed = seedAt(f, index);
    MAP(seed, SEED_SHARPNESS) =
        (float)(costOf(seed.patch, patchAt(f.own, seed.at + (int2)(1, 0)), f.own.rowBytes) +
                costOf(seed.patch, patchAt(f.own, seed.at + (int2)(0, 1)), f.own.rowBytes)) *
        0.5f;
    Match match = {(float2)(OUT_OF_REACH), FLT_MAX, FLT_MAX};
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
        if (i < 6 || match.cost > s->poorCost * (seed.sharpness + COST_FLOOR))
            match = offer(f, seed, match, i < 6 ? rounded(candidates[i]) : searchFar(f, seed, index),
                          i == 0   ? 0.f
                          : i == 5 ? s->restSlack
                                   : s->slack);
    keepMatch(seed, match);
}

// What the items of a group pass on: each one's whole velocity, and the last round in which one had news.
typedef struct
{
    int2 velocities[GROUP_ITEMS];
    int newsRound;
} Relay;

// Each seed is offered the velocity that the one before it ends up with. All guess that this stays as it is,
// and those that guessed wrong start again, which gives the result of a walk from seed to seed in far fewer
// steps.
INLINE void relayMatches(Frames f, int2 index, int2 before, bool takesPart, __local Relay* relay)
{
    const Seed seed = withPriors(f, seedAt(f, index));
    const Match own = matchOf(seed);
    Match match = own;
    int2 heard = rounded(matchOf(seedAt(f, before)).velocity);
    bool hasNews = takesPart;
    if (ITEM == 0)
        relay->newsRound = 0;
    int round = 0;
    do
    {
        if (hasNews)
            match = offer(f, seed, own, heard, f.s->slack);
        relay->velocities[ITEM] = rounded(match.velocity);
        round++;
        waitForGroup();
        const int2 passed = ITEM > 0 ? relay->velocities[ITEM - 1] : heard;
        hasNews = takesPart && (passed.x != heard.x || passed.y != heard.y);
        heard = passed;
        if (hasNews)
            atomic_max(&relay->newsRound, round);
        waitForGroup();
    } while (relay->newsRound == round);
    if (takesPart)
        keepMatch(seed, match);
    waitForGroup();
}

// There and back along the group's row, or its column.
INLINE void spread(Frames f, bool down, __local Relay* relay)
{
    const int line = get_group_id(0), last = (down ? f.seeds.height : f.seeds.width) - 1,
              stretches = (last + GROUP_ITEMS - 1) / GROUP_ITEMS;
    for (int stretch = 0; stretch < 2 * stretches; stretch++)
    {
        const bool back = stretch >= stretches;
        const int steps = (back ? stretch - stretches : stretch) * GROUP_ITEMS + ITEM + 1,
                  to = back ? max(last - steps, 0) : min(steps, last), from = back ? to + 1 : to - 1;
        relayMatches(f, down ? (int2)(line, to) : (int2)(to, line),
                     down ? (int2)(line, from) : (int2)(from, line), steps <= last, relay);
    }
}

KERNEL void searchRows(Maps cells0, Maps cells1, int width, int height, __constant Search* s, Maps seeds)
{
    const Frames f = framesOf(cells0, cells1, width, height, s, seeds);
    __local Relay relay;
    spread(f, false, &relay);
}

INLINE void finishSeed(Frames f, int2 index, Maps luminance, Maps energy, Maps otherEnergy)
{
    const Seed seed = seedAt(f, index);
    const int2 to = seed.at + rounded(matchOf(seed).velocity);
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

KERNEL void searchColumns(Maps cells0, Maps cells1, int width, int height, __constant Search* s, Maps seeds,
                          Maps luminance0, Maps luminance1, Maps energy0, Maps energy1)
{
    const Frames f = framesOf(cells0, cells1, width, height, s, seeds);
    __local Relay relay;
    spread(f, true, &relay);
    for (int row = ITEM; row < seeds.height; row += GROUP_ITEMS)
        finishSeed(f, (int2)((int)get_group_id(0), row), OWN(luminance), OWN(energy), OTHER(energy));
}
