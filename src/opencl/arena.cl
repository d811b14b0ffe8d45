// SPDX-License-Identifier: Apache-2.0

// What the kernels of the doubt, the probes and the competition share. Pixels differ too much in their work
// for vectors, so a work-item handles one.

#include "../stages/doubt/shared_features.hpp"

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

INLINE int4 byteDistances(int a, int b)
{
    return convert_int4(abs_diff(as_uchar4(a), as_uchar4(b)));
}
INLINE int colourDistance(int a, int b)
{
    const int4 distances = byteDistances(a, b);
    return distances.x + distances.y + distances.z;
}
INLINE int pairOf(float2 a)
{
    return as_int(convert_short2_rte(clamp(a, -16383.f, 16383.f)));
}

INLINE Landing landingOf(Maps flow, int x, int y, float u, float v)
{
    return landingAt((float)x + u, (float)y + v, flow.width, flow.height);
}

INLINE __global int* claimAt(Maps claims, Landing landing)
{
    return (__global int*)claims.data + claimIndex(landing, claims.stride);
}

static void readMatches(const Evidence* e, int x, int y, NearMatches* matches)
{
    const int left = seedBefore((float)x, e->arena->stepX, e->seeds.width),
              top = seedBefore((float)y, e->arena->stepY, e->seeds.height);
    const int probeLeft = seedBefore((float)x, 1.f / PROBE_SPACING, e->probes.width),
              probeTop = max(y - PROBE_SPACING / 2, 0) / PROBE_SPACING;
    for (int i = 0; i < 4; i++)
    {
        int column = left + i % 2, row = top + i / 2;
        matches->u[i] = valueAt(e->seeds, SEED_U, column, row) * e->arena->growthX;
        matches->v[i] = valueAt(e->seeds, SEED_V, column, row) * e->arena->growthY;
        matches->support[i] = fma(valueAt(e->votes, VOTE_RIVAL, column, row), 0.25f,
                                  valueAt(e->votes, VOTE_WEIGHT, column, row));
        column = probeLeft + i % 2;
        row = probeTop + i / 2;
        matches->u[4 + i] = valueAt(e->probes, PROBE_U, column, row);
        matches->v[4 + i] = valueAt(e->probes, PROBE_V, column, row);
        matches->support[4 + i] = valueAt(e->probes, PROBE_SUPPORT, column, row) *
                                  likenessAt(colourDistance(bitsAt(e->reference, 0, x, y),
                                                            bitsAt(e->probes, PROBE_COLOUR, column, row))) *
                                  2.f;
    }
}
