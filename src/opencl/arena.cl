// SPDX-License-Identifier: Apache-2.0

// What the kernels of the doubt, the probes and the competition share. Pixels differ too much in their work
// for vectors, so a work-item handles one.

typedef struct
{
    __constant Arena* arena;
    Maps reference, next, flow, seeds, votes, symptoms, pooled, claims, probes, offers;
} Evidence;

#define Evidence_ARGUMENTS(e)                                                                                \
    __constant Arena *arena, Maps_ARGUMENTS(reference), Maps_ARGUMENTS(next), Maps_ARGUMENTS(flow),          \
        Maps_ARGUMENTS(seeds), Maps_ARGUMENTS(votes), Maps_ARGUMENTS(symptoms), Maps_ARGUMENTS(pooled),      \
        Maps_ARGUMENTS(claims), Maps_ARGUMENTS(probes), Maps_ARGUMENTS(offers)
#define Evidence_FROM(e)                                                                                     \
    {                                                                                                        \
        arena, Maps_FROM(reference), Maps_FROM(next), Maps_FROM(flow), Maps_FROM(seeds), Maps_FROM(votes),   \
            Maps_FROM(symptoms), Maps_FROM(pooled), Maps_FROM(claims), Maps_FROM(probes), Maps_FROM(offers)  \
    }

INLINE float2 vectorAt(Maps maps, int first, int x, int y)
{
    return (float2)(valueAt(maps, first, x, y), valueAt(maps, first + 1, x, y));
}

INLINE float squaredLength(float2 a)
{
    return fma(a.x, a.x, a.y * a.y);
}
INLINE float farness(float squared)
{
    return octaves(squared + 0.25f);
}
INLINE float symptomLevel(float symptom)
{
    return octaves(symptom + 0.01f);
}

INLINE int4 byteDistances(int a, int b)
{
    return convert_int4(abs_diff(as_uchar4(a), as_uchar4(b)));
}
INLINE int colourDistance(int a, int b)
{
    const int4 distances = byteDistances(a, b);
    return distances.x + distances.y + distances.z;
}
INLINE float likenessOf(int colour, int other)
{
    const float root = fmax(fma((float)colourDistance(colour, other), -1 / LIKENESS_RANGE, 1.f), 0.f),
                square = root * root;
    return fma(square, square, LEAST_COLOUR_LIKENESS);
}
INLINE int pairOf(float2 a)
{
    return as_int(convert_short2_rte(clamp(a, -16383.f, 16383.f)));
}

typedef struct
{
    float2 place; // held within the frame
    bool inside;
    int x, y, phase; // of the nearest half pixel
} Landing;

INLINE Landing landingOf(Maps flow, int x, int y, float2 velocity)
{
    const float2 free = (float2)((float)x, (float)y) + velocity;
    Landing landing;
    landing.place = clamp(free, (float2)(0.f), (float2)((float)(flow.width - 1), (float)(flow.height - 1)));
    landing.inside = fmax(fabs(free.x - landing.place.x), fabs(free.y - landing.place.y)) <= 0.5f;
    const int2 halves = convert_int2_rte(landing.place + landing.place);
    landing.x = halves.x >> 1;
    landing.y = halves.y >> 1;
    landing.phase = (halves.x & 1) | (halves.y & 1) << 1;
    return landing;
}

INLINE __global int* claimAt(Maps claims, Landing landing)
{
    const int2 cell = convert_int2_rte(landing.place) >> 1;
    return (__global int*)rowOf(claims, 0, cell.y) + cell.x;
}
INLINE int claimedFlow(float2 velocity)
{
    const int2 steps = convert_int2_rte(velocity * CLAIM_STEPS) & 0xFFF;
    return steps.x | steps.y << 12;
}
INLINE float claimMismatch(int claim)
{
    return (float)(claim >> 24) * (1 / CLAIM_LEVELS);
}
INLINE float claimDistance(int claim, float2 velocity)
{
    const int flow = claimedFlow(velocity);
    const int2 difference = ((int2)(claim - flow, (claim >> 12) - (flow >> 12)) << 20) >> 20;
    return claim == NO_CLAIM ? 0.f
                             : squaredLength(convert_float2(difference)) * (1 / (CLAIM_STEPS * CLAIM_STEPS));
}

INLINE int seedBefore(float position, float step, int seeds)
{
    return (int)clamp(fma(position + 0.5f, step, -0.5f), 0.f, (float)(seeds - 1));
}

// The four seeds around a pixel, and then the four probes.
static void nearMatches(const Evidence* e, int x, int y, float2* velocities, float* supports)
{
    const int left = seedBefore((float)x, e->arena->stepX, e->seeds.width),
              top = seedBefore((float)y, e->arena->stepY, e->seeds.height);
    const int probeLeft = seedBefore((float)x, 1.f / PROBE_SPACING, e->probes.width),
              probeTop = max(y - PROBE_SPACING / 2, 0) / PROBE_SPACING;
    for (int i = 0; i < 4; i++)
    {
        int column = left + i % 2, row = top + i / 2;
        velocities[i] =
            vectorAt(e->seeds, SEED_U, column, row) * (float2)(e->arena->growthX, e->arena->growthY);
        supports[i] = fma(valueAt(e->votes, VOTE_RIVAL, column, row), 0.25f,
                          valueAt(e->votes, VOTE_WEIGHT, column, row));
        column = probeLeft + i % 2;
        row = probeTop + i / 2;
        velocities[4 + i] = vectorAt(e->probes, PROBE_U, column, row);
        supports[4 + i] =
            valueAt(e->probes, PROBE_SUPPORT, column, row) *
            likenessOf(bitsAt(e->reference, 0, x, y), bitsAt(e->probes, PROBE_COLOUR, column, row)) * 2.f;
    }
}
