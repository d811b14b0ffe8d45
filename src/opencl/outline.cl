// SPDX-License-Identifier: Apache-2.0

// Blank blocks follow their outline, and the flow takes on what the blocks decided. stages/outline/cpu.hpp
// explains the terms.

INLINE vfloat keptShare(vfloat pooledAgainst)
{
    return rampTo(pooledAgainst, LEAST_AGAINST, FULL_AGAINST);
}

#define RAY_STRIDE 8

INLINE void castRay(Maps verdicts, Maps against, Maps rays, int side, int line)
{
    const int length = side < 2 ? rays.width : rays.height;
    float most = 0.f, last = -1.f;
    for (int first = 0; first < length; first += RAY_STRIDE)
    {
        // All loads come first, so that their delays overlap.
        float textured[RAY_STRIDE], distances[RAY_STRIDE];
        int2 blocks[RAY_STRIDE];
#pragma unroll
        for (int i = 0; i < RAY_STRIDE; i++)
        {
            const int step = min(first + i, length - 1), along = side % 2 ? length - 1 - step : step,
                      x = side < 2 ? along : line, y = side < 2 ? line : along;
            const float distance = at(verdicts, VERDICT_DISTANCE, x, y);
            blocks[i] = (int2)(x, y);
            textured[i] = at(verdicts, VERDICT_TEXTURED, x, y);
            distances[i] = at(against, 0, x, y) > HALF_AGAINST ? distance : 0.f;
        }
        // Steps beyond the end repeat the last one, which changes nothing.
#pragma unroll
        for (int i = 0; i < RAY_STRIDE; i++)
        {
            most = vmax(textured[i] > 0.f ? 0.f : most, distances[i]);
            last = textured[i] > 0.f ? (float)(side < 2 ? blocks[i].x : blocks[i].y) : last;
            put(rays, RAY_DISTANCE + side, blocks[i].x, blocks[i].y, most);
            put(rays, RAY_END + side, blocks[i].x, blocks[i].y, last);
        }
    }
}

// The launch's third dimension counts the four sides, and then the one group that sums the dissent.
KERNEL void outlineRays(MAPS(verdicts), MAPS(against), MAPS(columnSums), MAPS(rays), MAPS(scene))
{
    OPEN(verdicts);
    OPEN(against);
    OPEN(columnSums);
    OPEN(rays);
    OPEN(scene);
    __local float shared[1];
    const int line = get_global_id(0);
    if (PLANE < 4 && line < (PLANE < 2 ? rays.height : rays.width))
        castRay(verdicts, against, rays, PLANE, line);
    if (PLANE < 4 || get_group_id(0) > 0)
        return;
    FOR_COLUMNS(rays)
    {
        vfloat sum = 0.f;
#pragma unroll 8
        for (int y = 0; y < rays.height; y++)
            sum += at(verdicts, VERDICT_DISSENT, x, y);
        keepColumns(columnSums, x, &sum, 1);
    }
    float dissent;
    addColumns(columnSums, rays.width, 1, shared, &dissent);
    if (ITEM == 0)
        scene.data[SCENE_TRUST] *=
            rampOf(1 - dissent / (float)(rays.width * rays.height), LEAST_FREE_SHARE, FULL_FREE_SHARE);
}

INLINE vfloat outlineMotion(Maps blocks, Maps pooled, Maps against, Maps rays, int x, int y, vfloat* u,
                            vfloat* v)
{
    const vfloat column = vmin(columns(x), (float)(rays.width - 1));
    vfloat total = 0.f, xx = OUTLINE_RIDGE, xy = 0.f, yy = OUTLINE_RIDGE, pullU = 0.f, pullV = 0.f;
    for (int side = 0; side < 4; side++)
    {
        const vfloat end = at(rays, RAY_END + side, x, y), own = side < 2 ? column : (vfloat)((float)y);
        const vfloat last = end >= 0.f ? end : own, inner = last + vclamp(own - last, -1.f, 1.f);
        const int step = side < 2 ? 1 : rays.stride;
        const vint line = side < 2 ? (vint)(y * rays.stride) : toInt(column),
                   edge = toInt(inner) * step + line;
        const vfloat evidence = masked(end >= 0.f, keptShare(pick(against, 0, toInt(last) * step + line)));
        const vfloat a = pick(pooled, RESIDUAL_XX, edge), b = pick(pooled, RESIDUAL_XY, edge),
                     c = pick(pooled, RESIDUAL_YY, edge);
        const vfloat du = pick(blocks, BLOCK_U, edge) - *u, dv = pick(blocks, BLOCK_V, edge) - *v,
                     weight = evidence / (a + c + 1e-6f);
        total += evidence;
        xx = fma(a, weight, xx);
        xy = fma(b, weight, xy);
        yy = fma(c, weight, yy);
        pullU = fma(fma(a, du, b * dv), weight, pullU);
        pullV = fma(fma(b, du, c * dv), weight, pullV);
    }
    const vfloat inverse = 1.f / (xx * yy - xy * xy);
    *u = fma(yy * pullU - xy * pullV, inverse, *u);
    *v = fma(xx * pullV - xy * pullU, inverse, *v);
    return total;
}

KERNEL void outlineWeights(MAPS(blocks), MAPS(pooled), MAPS(verdicts), MAPS(against), MAPS(rays),
                           __constant BlockGrid* grid, MAPS(scene), MAPS(weights))
{
    OPEN(blocks);
    OPEN(pooled);
    OPEN(verdicts);
    OPEN(against);
    OPEN(rays);
    OPEN(scene);
    OPEN(weights);
    FOR_PIXELS(weights);
    const float trust = scene.data[SCENE_TRUST];
    const vint blank = at(verdicts, VERDICT_TEXTURED, x, y) < 0.5f;
    const vfloat perDistance = 1.f / (at(verdicts, VERDICT_DISTANCE, x, y) + 1e-6f);
    vfloat seen[4], atEnd[4], u, v, unopposed = 1.f;
    for (int side = 0; side < 4; side++)
    {
        seen[side] =
            masked(blank, ramp(at(rays, RAY_DISTANCE + side, x, y) * perDistance, BACKING_THRESHOLD));
        const vint open = at(rays, RAY_END + side, x, y) < 0.f;
        atEnd[side] = masked(!open, seen[side]);
        unopposed = vmin(unopposed, open ? (vfloat)(1.f) : seen[side]);
    }
    const vfloat between = vmax(vmin(seen[0], seen[1]), vmin(seen[2], seen[3])),
                 cornered = vmin(vmin(vmax(atEnd[0], atEnd[1]), vmax(atEnd[2], atEnd[3])), unopposed);
    const vfloat enclosed = vmax(between, cornered),
                 dominant = (1.f - vmax(keptShare(at(against, 0, x, y)), enclosed)) * trust;
    const vfloat presence =
        vmax(BLOCK(PRESENCE),
             ramp(at(pooled, RESIDUAL_RELIABILITY, x, y), PRESENT_RELIABILITY) * scene.data[SCENE_RELATED]);
    vfloat outlineU = BLOCK(U), outlineV = BLOCK(V), follows = 0.f;
    if (trust > 0.f && anyLane(enclosed > 0.f))
        follows = enclosed * (rampTo(outlineMotion(blocks, pooled, against, rays, x, y, &outlineU, &outlineV),
                                     LEAST_OUTLINE, FULL_OUTLINE) *
                              trust * presence);
    flowOfBlocks(*grid, homographyAt(scene, SCENE_HOMOGRAPHY), x, y, &u, &v);
    const vfloat taken = vfma((1.f - dominant) * (1.f - presence), trust, dominant);
    put(weights, BLEND_U, x, y, lerp(u * taken, outlineU, follows));
    put(weights, BLEND_V, x, y, lerp(v * taken, outlineV, follows));
    put(weights, BLEND_OWN, x, y, (1.f - dominant) * presence * (1.f - follows));
    put(weights, BLEND_PRESENCE, x, y, presence);
}

KERNEL void outlineBlend(MAPS(weights), int reduction, MAPS(bars), MAPS(flow))
{
    OPEN(weights);
    OPEN(bars);
    OPEN(flow);
    FOR_PIXELS(flow);
    const float step = 1.f / (BLOCK_SIDE * reduction);
    const float4 spreading = (float4)(step, step, 1.f, 1.f);
    const vint inBar = (columns(x) < rowOf(bars, 0, BAR_LEFT)[y]) |
                       (columns(x) >= (float)flow.width - rowOf(bars, 0, BAR_RIGHT)[y]) |
                       (at(bars, 0, x, BAR_TOP) > (float)y) |
                       (at(bars, 0, x, BAR_BOTTOM) > (float)(flow.height - 1 - y));
    const vfloat own = resampled(weights, BLEND_OWN, x, y, spreading);
    for (int k = 0; k < 2; k++)
        put(flow, k, x, y,
            masked(!inBar, fma(at(flow, k, x, y), own,
                               resampled(weights, BLEND_U + k, x, y, spreading) * (float)reduction)));
}
