// SPDX-License-Identifier: Apache-2.0

// Interpolation: each seed fits an affine motion to the matches that reach it through gated links.
//
// A fit has phases: it begins, pools along columns and rows in turns, and solves. A recursive filter runs
// down the columns of one scratch stack and writes the rows of the other, so that its loads always coalesce.

// The maps of a scratch stack. In the sideways one, the members of each pair from X to YV change places. A
// moment is the sum of what came from before a seed, and of what came from it and behind it.
enum
{
    ONE,
    U,
    V,
    XY,
    X,
    Y,
    XX,
    YY,
    XU,
    YU,
    XV,
    YV,
    MOMENTS,
    BEFORE = MOMENTS,
    LINK = 2 * MOMENTS,
    SCRATCH_MAPS
};

// The moments form this many triples that do not depend on each other.
#define TRIPLES 4
#define STRIDE_STEPS 8

#define SHARE_OUT(i, count) for (int i = get_global_id(0); i < (count); i += get_global_size(0))
#define MOMENT(maps, moment, x, y) (at(maps, moment, x, y) + at(maps, BEFORE + (moment), x, y))

INLINE void begin(Maps seeds, Maps votes, Maps velocity, bool fitted, __constant Interpolation* s,
                  Maps upright, Maps sideways, int x, int y)
{
    const vfloat weight = at(votes, VOTE_WEIGHT, x, y);
    for (int down = 0; down < 2; down++)
    {
#define NEXT(maps, map) at(maps, map, x + 1 - down, y + down)
#define STEP(maps, map) (NEXT(maps, map) - at(maps, map, x, y))
        const vfloat edge = STEP(seeds, SEED_LIGHT) * (1 / s->edgeContrast),
                     jump = norm2(STEP(velocity, 0), STEP(velocity, 1)) * (1 / (s->jump * s->jump));
        const vfloat known = fitted ? (vfloat)(1.f) : weight * NEXT(votes, VOTE_WEIGHT);
        *(down ? rowOf(upright, LINK, y) + x : rowOf(sideways, LINK, x) + y) =
            ((1 - s->edgeFloor) / vfma(edge, edge, 1.f) + s->edgeFloor) * lerp(1.f, falling(jump), known) *
            s->decay;
    }
    rowOf(upright, ONE, y)[x] = weight + s->priorWeight;
    for (int k = 0; k < 2; k++)
        rowOf(upright, U + k, y)[x] =
            fma(weight, at(seeds, SEED_U + k, x, y), at(seeds, SEED_PRIOR_U + k, x, y) * s->priorWeight);
    for (int map = XY; map < LINK; map++)
        rowOf(upright, map, y)[x] = 0.f;
}

INLINE int sidewaysMap(int moment)
{
    return moment < X ? moment : moment ^ 1;
}

// One direction of one triple along one column. The second member is the first times the distance, and only
// in the first triple does the third follow from the others.
INLINE void pool(Maps source, Maps target, int x, int triple, bool back)
{
    const int first = triple == 0   ? ONE
                      : triple == 1 ? X
                                    : U + triple - 2,
              second = triple == 0   ? Y
                       : triple == 1 ? XY
                                     : YU + 2 * (triple - 2),
              third = triple == 0 ? YY : XX + 2 * (triple - 1);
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
            const int map = sidewaysMap(k == 0 ? first : k == 1 ? second : third) + (back ? 0 : BEFORE);
            *(__global float8*)(rowOf(target, map, x) + top) = back ? result.s76543210 : result;
        }
    }
}

INLINE void solve(Maps scratch, __constant Interpolation* s, Maps interpolated, int column, int row)
{
    const vfloat share = 1.f / MOMENT(scratch, ONE, column, row);
#define MEAN(moment) (MOMENT(scratch, moment, column, row) * share)
    const vfloat x = MEAN(X), y = MEAN(Y), xx = vmax(MEAN(XX) - x * x, 0.f) + s->ridge,
                 yy = vmax(MEAN(YY) - y * y, 0.f) + s->ridge, xy = MEAN(XY) - x * y;
    const vfloat inverse = 1.f / vmax(xx * yy - xy * xy, s->ridge * s->ridge);
    for (int k = 0; k < 2; k++)
    {
        const vfloat w = MEAN(U + k), xw = MEAN(XU + 2 * k) - x * w, yw = MEAN(YU + 2 * k) - y * w;
        const vfloat alongX = (yy * xw - xy * yw) * inverse, alongY = (xx * yw - xy * xw) * inverse;
        put(interpolated, INTERPOLATION_U + k, column, row, w - fma(alongX, x, alongY * y));
        put(interpolated, INTERPOLATION_UX + k, column, row, alongX);
        put(interpolated, INTERPOLATION_UY + k, column, row, alongY);
    }
}

INLINE void judge(Maps seeds, Maps pooled, __constant Interpolation* s, Maps interpolated, int x, int y)
{
    const vfloat support = vmax(at(pooled, VOTE_CLARITY, x, y), at(seeds, SEED_SUPPORT, x, y));
    put(interpolated, INTERPOLATION_SUPPORT, x, y, support);
    put(interpolated, INTERPOLATION_CHANGE, x, y,
        vfma(at(seeds, SEED_CHANGE, x, y), INHERITED_CHANGE_WEIGHT, at(pooled, VOTE_CHANGE, x, y)) /
            (at(pooled, VOTE_WEIGHT, x, y) + INHERITED_CHANGE_WEIGHT));
    put(interpolated, INTERPOLATION_PRESENCE, x, y,
        vclamp((support - s->absentSupport) * (1 / (s->presentSupport - s->absentSupport)), 0.f, 1.f));
}

// Several phases in one launch need a single group for each direction.
KERNEL void interpolation(MAPS(seeds), MAPS(votes), MAPS(pooled), __constant Interpolation* s, int firstPass,
                          int passes, MAPS(upright), MAPS(sideways), MAPS(interpolated))
{
    OPEN_PART(seeds, PLANE, SEED_MAPS);
    OPEN_PART(votes, PLANE, VOTE_MAPS);
    OPEN_PART(pooled, PLANE, VOTE_MAPS);
    OPEN_PART(upright, PLANE, SCRATCH_MAPS);
    OPEN_PART(sideways, PLANE, SCRATCH_MAPS);
    OPEN_PART(interpolated, PLANE, INTERPOLATION_MAPS);
    // One loop, since some compilers are very slow with barriers in nested ones.
    const int phases = 2 * s->rounds + 2, width = seeds.width;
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
                solve(upright, s, interpolated, i % width, i / width);
                judge(seeds, pooled, s, interpolated, i % width, i / width);
            }
        }
        waitForGroup();
    }
}
