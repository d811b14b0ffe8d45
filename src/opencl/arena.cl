// SPDX-License-Identifier: Apache-2.0

// What the kernels of the colours, the doubt, the probes, the competition and the uncertainty share. Pixels
// differ too much in their work for vectors, so a work-item handles one.

#define FOR_ITEMS(width, height)                                                                             \
    const int x = (int)get_global_id(0), line = (int)get_global_id(1);                                       \
    if (x >= (width) || line >= (height))                                                                    \
    return

typedef struct
{
    __constant Arena* arena;
    Maps reference, next, flow, seeds, votes, symptoms, pooled, claims, probes, offers;
} Evidence;

#define EVIDENCE                                                                                             \
    __constant Arena *arena, MAPS(reference), MAPS(next), MAPS(flow), MAPS(seeds), MAPS(votes),              \
        MAPS(symptoms), MAPS(pooled), MAPS(claims), MAPS(probes), MAPS(offers)
#define OPENED(name) openMaps(name##Data, name##Origin, name##Width, name##Height)
#define OPEN_EVIDENCE                                                                                        \
    const Evidence e = {arena,          OPENED(reference), OPENED(next),     OPENED(flow),                   \
                        OPENED(seeds),  OPENED(votes),     OPENED(symptoms), OPENED(pooled),                 \
                        OPENED(claims), OPENED(probes),    OPENED(offers)}

INLINE float valueAt(Maps maps, int plane, int x, int y)
{
    return rowOf(maps, plane, y)[clampIndex(x, 0, maps.width - 1)];
}
INLINE int bitsAt(Maps maps, int plane, int x, int y)
{
    return ((__global const int*)rowOf(maps, plane, y))[clampIndex(x, 0, maps.width - 1)];
}
INLINE float2 vectorAt(Maps maps, int first, int x, int y)
{
    return (float2)(valueAt(maps, first, x, y), valueAt(maps, first + 1, x, y));
}

// With the padding, at the ends of a row.
static void putBits(Maps maps, int plane, int x, int y, int bits)
{
    __global int* row = (__global int*)rowOf(maps, plane, y);
    for (int i = x == 0 ? -PAD : x; i < (x == maps.width - 1 ? maps.stride - PAD : x + 1); i++)
        row[i] = bits;
}
INLINE void putValue(Maps maps, int plane, int x, int y, float value)
{
    putBits(maps, plane, x, y, as_int(value));
}

INLINE float squaredLength(float2 a)
{
    return fma(a.x, a.x, a.y * a.y);
}
INLINE float octaves(float a)
{
    return fma((float)as_int(a), 1.f / (1 << 23), -127.f);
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
