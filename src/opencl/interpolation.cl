// SPDX-License-Identifier: Apache-2.0

// Interpolation: each seed fits an affine motion to the matches that reach it through gated links.
//
// A fit has phases: it begins, pools along columns and rows in turns, and solves. A recursive filter runs
// down the columns of one scratch stack and writes the rows of the other, so that its loads always coalesce.

#include "../stages/interpolation/shared.hpp"

// The maps of a scratch stack. A moment is the sum of what came from before a seed, and of what came from it
// and behind it.
enum
{
    BEFORE = MOMENTS,
    LINK = 2 * MOMENTS,
    SCRATCH_MAPS
};

// The moments form this many triples that do not depend on each other.
#define TRIPLES 4
#define STRIDE_STEPS 8

#define SHARE_OUT(i, count) for (int i = get_global_id(0); i < (count); i += get_global_size(0))
#define MOMENT(maps, moment, x, y) (at(maps, moment, x, y) + at(maps, BEFORE + (moment), x, y))

INLINE void begin(Maps seeds, Maps votes, Maps velocity, bool isFitted, Interpolation s, Maps upright,
                  Maps sideways, int x, int y)
{
    rowOf(sideways, LINK, x)[y] = linkOf(seeds, votes, velocity, isFitted, s, x, y, 0);
    rowOf(upright, LINK, y)[x] = linkOf(seeds, votes, velocity, isFitted, s, x, y, 1);
    for (int map = 0; map < LINK; map++)
        rowOf(upright, map, y)[x] = 0.f;
    startMoments(seeds, votes, s, x, y, upright);
}

// One direction of one triple along one column. The second member is the first times the distance, and only
// in the first triple does the third follow from the others.
INLINE void pool(Maps source, Maps target, int x, int triple, bool back)
{
    const int first = triple == 0   ? SUM_ONE
                      : triple == 1 ? SUM_X
                                    : SUM_U + triple - 2,
              second = triple == 0   ? SUM_Y
                       : triple == 1 ? SUM_XY
                                     : SUM_YU + 2 * (triple - 2),
              third = triple == 0   ? SUM_YY
                      : triple == 1 ? SUM_XX
                                    : SUM_XU + 2 * (triple - 2);
    const float dy = back ? 1.f : -1.f;
    const int strides = (source.height + STRIDE_STEPS - 1) / STRIDE_STEPS;
    float3 sum = 0.f;
    for (int stride = 0; stride < strides; stride++)
    {
        // All loads come first, so that their delays overlap.
        const int top = (back ? strides - 1 - stride : stride) * STRIDE_STEPS;
        float4 steps[STRIDE_STEPS];
#pragma unroll
        for (int i = 0; i < STRIDE_STEPS; i++)
        {
            const int y = top + (back ? STRIDE_STEPS - 1 - i : i);
            const float4 step = (float4)(MOMENT(source, first, x, y), MOMENT(source, second, x, y),
                                         MOMENT(source, third, x, y), at(source, LINK, x, back ? y - 1 : y));
            steps[i] = y < source.height ? step : (float4)(0.f);
        }
        float results[3][STRIDE_STEPS];
#pragma unroll
        for (int i = 0; i < STRIDE_STEPS; i++)
        {
            const float3 before = sum;
            sum += steps[i].xyz;
            results[0][i] = back ? sum.x : before.x;
            results[1][i] = back ? sum.y : before.y;
            results[2][i] = back ? sum.z : before.z;
            const float moved = fma(sum.x, dy, sum.y);
            sum = (float3)(sum.x, moved, triple == 0 ? fma(sum.y + moved, dy, sum.z) : sum.z) * steps[i].w;
        }
#pragma unroll
        for (int k = 0; k < 3; k++)
        {
            const float8 result = vload8(0, results[k]);
            const int map = transposedMoment(k == 0 ? first : k == 1 ? second : third) + (back ? 0 : BEFORE);
            *(__global float8*)(rowOf(target, map, x) + top) = back ? result.s76543210 : result;
        }
    }
}

// Several phases in one launch need a single group for each direction.
KERNEL void interpolation(Maps seeds, Maps votes, Maps pooled, Interpolation s, int firstPass, int passes,
                          Maps upright, Maps sideways, Maps interpolated)
{
    seeds = ownPart(seeds, SEED_MAPS);
    votes = ownPart(votes, VOTE_MAPS);
    pooled = ownPart(pooled, VOTE_MAPS);
    upright = ownPart(upright, SCRATCH_MAPS);
    sideways = ownPart(sideways, SCRATCH_MAPS);
    interpolated = ownPart(interpolated, INTERPOLATION_MAPS);
    // One loop, since some compilers are very slow with barriers in nested ones.
    const int phases = 2 * s.rounds + 2, width = seeds.width;
    for (int pass = firstPass; pass < firstPass + passes; pass++)
    {
        const int phase = pass % phases;
        if (phase == 0)
        {
            SHARE_OUT(i, width * seeds.height)
                begin(seeds, votes, pass ? interpolated : seeds, pass > 0, s, upright, sideways, i % width,
                      i / width);
        }
        else if (phase < phases - 1)
        {
            const Maps source = phase % 2 ? upright : sideways, target = phase % 2 ? sideways : upright;
            SHARE_OUT(i, 2 * TRIPLES * source.width)
                pool(source, target, i % source.width, i / source.width / 2, i / source.width % 2);
        }
        else
        {
            SHARE_OUT(i, width * seeds.height)
            {
                Vec sums[MOMENTS];
                for (int moment = 0; moment < MOMENTS; moment++)
                    sums[moment] = MOMENT(upright, moment, i % width, i / width);
                solveAffine(sums, s, i % width, i / width, interpolated);
                judgeSupport(seeds, pooled, s, i % width, i / width, interpolated);
            }
        }
        waitForGroup();
    }
}
