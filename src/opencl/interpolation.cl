// SPDX-License-Identifier: Apache-2.0

// Interpolation: each seed fits an affine motion to the matches that reach it through gated links.
//
// The recursive filters have only one thread of work a row or column, so one work-group does all the passes
// of a direction.

// The maps of the scratch stack. Along rows, the members of each pair from X to YV change places.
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
    LINKS = 2 * MOMENTS
};

#define FOR_SEEDS(maps)                                                                                      \
    for (int vectors = (maps.width + LANES - 1) / LANES, i = ITEM, x = i % vectors * LANES, y = i / vectors; \
         y < maps.height; i += GROUP_ITEMS, x = i % vectors * LANES, y = i / vectors)

INLINE void begin(Maps seeds, Maps votes, Maps velocity, bool fitted, __constant Interpolation* s,
                  Maps scratch, int x, int y)
{
    const vfloat weight = at(votes, VOTE_WEIGHT, x, y);
    for (int down = 0; down < 2; down++)
    {
#define NEXT(maps, map) at(maps, map, x + 1 - down, y + down)
#define STEP(maps, map) (NEXT(maps, map) - at(maps, map, x, y))
        const vfloat edge = STEP(seeds, SEED_LIGHT) * (1 / s->edgeContrast),
                     jump = norm2(STEP(velocity, 0), STEP(velocity, 1)) * (1 / (s->jump * s->jump));
        const vfloat known = fitted ? (vfloat)(1.f) : weight * NEXT(votes, VOTE_WEIGHT);
        store(rowOf(scratch, LINKS + down, y) + x,
              ((1 - s->edgeFloor) / vfma(edge, edge, 1.f) + s->edgeFloor) * lerp(1.f, falling(jump), known) *
                  s->decay);
    }
    store(rowOf(scratch, ONE, y) + x, weight + s->priorWeight);
    for (int k = 0; k < 2; k++)
        store(rowOf(scratch, U + k, y) + x,
              fma(weight, at(seeds, SEED_U + k, x, y), at(seeds, SEED_PRIOR_U + k, x, y) * s->priorWeight));
    for (int moment = XY; moment < MOMENTS; moment++)
        store(rowOf(scratch, moment, y) + x, (vfloat)(0.f));
}

INLINE void carry(float* m, float link, float dy)
{
    const float y = fma(m[ONE], dy, m[Y]);
    m[YY] = fma(m[Y] + y, dy, m[YY]);
    m[Y] = y;
    m[XY] = fma(m[X], dy, m[XY]);
    m[YU] = fma(m[U], dy, m[YU]);
    m[YV] = fma(m[V], dy, m[YV]);
#pragma unroll
    for (int i = 0; i < MOMENTS; i++)
        m[i] *= link;
}

INLINE void pool(Maps scratch, int line, int down)
{
    const long plane = (long)scratch.height * scratch.stride;
    const int count = down ? scratch.height : scratch.width, along = down ? scratch.stride : 1;
    __global float* seed = scratch.data + line * (down ? 1 : scratch.stride);
#define MOMENT(i) seed[(i < X || down ? i : i ^ 1) * plane]
    float sum[MOMENTS] = {0.f}, back[MOMENTS] = {0.f};
    for (int p = 0; p < count; p++, seed += along)
    {
#pragma unroll
        for (int i = 0; i < MOMENTS; i++)
        {
            seed[(BEFORE + i) * plane] = sum[i];
            sum[i] += MOMENT(i);
        }
        carry(sum, seed[(LINKS + down) * plane], -1.f);
    }
    for (int p = count - 1; p >= 0; p--)
    {
        seed -= along;
#pragma unroll
        for (int i = 0; i < MOMENTS; i++)
        {
            back[i] += MOMENT(i);
            MOMENT(i) = back[i] + seed[(BEFORE + i) * plane];
        }
        carry(back, seed[(LINKS + down) * plane - (p > 0 ? along : 0)], 1.f);
    }
}

INLINE void solve(Maps scratch, __constant Interpolation* s, Maps interpolated, int column, int row)
{
    const vfloat share = 1.f / at(scratch, ONE, column, row);
#define MEAN(moment) (at(scratch, moment, column, row) * share)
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

KERNEL void interpolation(MAPS(seeds), MAPS(votes), MAPS(pooled), __constant Interpolation* s, MAPS(scratch),
                          MAPS(interpolated))
{
    OPEN_PART(seeds, PLANE, SEED_MAPS);
    OPEN_PART(votes, PLANE, VOTE_MAPS);
    OPEN_PART(pooled, PLANE, VOTE_MAPS);
    OPEN_PART(scratch, PLANE, LINKS + 2);
    OPEN_PART(interpolated, PLANE, INTERPOLATION_MAPS);
    // One loop, since some compilers are very slow with barriers in nested ones.
    const int phases = 2 * s->rounds + 2;
    for (int pass = 0; pass < s->fits * phases; pass++)
    {
        const int phase = pass % phases;
        if (phase == 0)
        {
            FOR_SEEDS(seeds)
            begin(seeds, votes, pass ? interpolated : seeds, pass > 0, s, scratch, x, y);
        }
        else if (phase < phases - 1)
        {
            for (int line = ITEM; line < (phase % 2 ? seeds.width : seeds.height); line += GROUP_ITEMS)
                pool(scratch, line, phase % 2);
        }
        else
        {
            FOR_SEEDS(seeds)
            {
                solve(scratch, s, interpolated, x, y);
                judge(seeds, pooled, s, interpolated, x, y);
            }
        }
        barrier(CLK_GLOBAL_MEM_FENCE);
    }
}
