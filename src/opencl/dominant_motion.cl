// SPDX-License-Identifier: Apache-2.0

// The dominant motion's kernels with one work-item for each vector: its warp, the moments of blocks, and the
// evidence against it. dominant_motion_fit.cl has the others.

KERNEL void dominantMotionBlocks(MAPS(reference), MAPS(warped), MAPS(blocks))
{
    OPEN(reference);
    OPEN(warped);
    OPEN(blocks);
    FOR_PIXELS(blocks);
    vfloat sums[BLOCK_MOMENTS][BLOCK_SIDE] = {{(vfloat)(0.f)}};
    for (int j = 0; j < BLOCK_SIDE; j++)
    {
        BlockRow row;
        readBlockRow(reference, warped, x, BLOCK_SIDE * y + j, &row);
        for (int i = 0; i < BLOCK_SIDE; i++)
        {
            const vfloat residual = row.seen[i] - row.light[i];
            ADD_PRODUCT(BLOCK_XX, row.dx[i], row.dx[i]);
            ADD_PRODUCT(BLOCK_XY, row.dx[i], row.dy[i]);
            ADD_PRODUCT(BLOCK_YY, row.dy[i], row.dy[i]);
            ADD_PRODUCT(BLOCK_LIGHT_VARIANCE, row.light[i], row.light[i]);
            ADD_PRODUCT(BLOCK_OWN_VARIANCE, residual, residual);
            ADD_PRODUCT(BLOCK_OWN_BY_LIGHT, residual, row.light[i]);
            sums[BLOCK_SLOPE_X][i] += row.dx[i];
            sums[BLOCK_SLOPE_Y][i] += row.dy[i];
            sums[BLOCK_LIGHT][i] += row.light[i];
            sums[BLOCK_OWN_MEAN][i] += residual;
        }
    }
    const vfloat dx = MEAN(BLOCK_SLOPE_X), dy = MEAN(BLOCK_SLOPE_Y), light = MEAN(BLOCK_LIGHT),
                 own = MEAN(BLOCK_OWN_MEAN);
    put(blocks, BLOCK_XX, x, y, vmax(MEAN(BLOCK_XX) - dx * dx, 0.f));
    put(blocks, BLOCK_XY, x, y, MEAN(BLOCK_XY) - dx * dy);
    put(blocks, BLOCK_YY, x, y, vmax(MEAN(BLOCK_YY) - dy * dy, 0.f));
    put(blocks, BLOCK_SLOPE_X, x, y, dx);
    put(blocks, BLOCK_SLOPE_Y, x, y, dy);
    put(blocks, BLOCK_LIGHT, x, y, light);
    put(blocks, BLOCK_LIGHT_VARIANCE, x, y, vmax(MEAN(BLOCK_LIGHT_VARIANCE) - light * light, 0.f));
    put(blocks, BLOCK_OWN_MEAN, x, y, own);
    put(blocks, BLOCK_OWN_VARIANCE, x, y, residualVariance(MEAN(BLOCK_OWN_VARIANCE), own));
    put(blocks, BLOCK_OWN_BY_LIGHT, x, y, MEAN(BLOCK_OWN_BY_LIGHT) - own * light);
}

KERNEL void dominantMotionWarp(MAPS(unmoved), MAPS(source), __constant WarpKernel* cubic,
                               __constant BlockGrid* grid, MAPS(scene), MAPS(target))
{
    OPEN(unmoved);
    OPEN(source);
    OPEN(scene);
    OPEN(target);
    FOR_PIXELS(target);
    if (scene.data[SCENE_UNSETTLED] == 0.f)
        return;
    const int reduction = grid->reduction;
    const float growth = reduction, shrinkage = 1 / growth, offset = 0.5f * shrinkage - 0.5f;
    if (!movesBeyond(homographyAt(scene, SCENE_HOMOGRAPHY), 0.f))
    {
        put(target, 0, x, y, resampled(unmoved, 0, x, y, (float4)(1.f)));
        return;
    }
    vfloat tall[2] = {(vfloat)(0.f), (vfloat)(0.f)};
    for (int i = 0; i < reduction * reduction; i++)
    {
        const vfloat px = columns(reduction * x + i / 2 * LANES), py = (float)(reduction * y + i % 2);
        vfloat u, v;
        flowAt(*grid, homographyAt(scene, SCENE_HOMOGRAPHY), coordinateX(*grid, vfma(px, shrinkage, offset)),
               coordinateY(*grid, (vfloat)(BLOCK_SIDE * (y / BLOCK_SIDE) + 0.5f * (BLOCK_SIDE - 1))), &u, &v);
        v = rint(v * (growth * WARP_ROW_STEPS));
        tall[i / 2] +=
            bicubic(source, cubic, locate(vfma(u, growth, px), vfma(v, 1 / WARP_ROW_STEPS, py), source));
    }
#if LANES == 1
    const vfloat squares = tall[0] + tall[1];
#else
    const vfloat squares = (vfloat)(tall[0].even, tall[1].even) + (vfloat)(tall[0].odd, tall[1].odd);
#endif
    put(target, 0, x, y, reduction == 1 ? tall[0] : squares * 0.25f);
}

KERNEL void dominantMotionReversed(MAPS(scene), MAPS(target))
{
    OPEN(scene);
    OPEN(target);
    FOR_PIXELS(target);
    for (int value = x; value < min(x + LANES, target.width); value++)
        target.data[value] = reversedValue(value, scene.data[value], scene.data[SCENE_TRUST]);
}

// One work-item for each row. bands has the gain and the offset as its two columns.
KERNEL void dominantMotionBands(MAPS(reference), MAPS(warped), MAPS(scene), MAPS(bands))
{
    OPEN(reference);
    OPEN(warped);
    OPEN(scene);
    OPEN(bands);
    const int y = get_global_id(0);
    if (y >= bands.height || ROW > 0 || scene.data[SCENE_BANDED] == 0.f)
        return;
    float parts[4 * BAND_PARTS];
    for (int part = 0; part < BAND_PARTS; part += LANES)
    {
        vfloat sums[4] = {(vfloat)(0.f)};
        for (int x = part; x < reference.width; x += BAND_PARTS)
        {
            const vint inRow = within(x, reference.width);
            const vfloat light = masked(inRow, at(reference, 0, x, y)),
                         residual = masked(inRow, at(warped, 0, x, y) - light);
            sums[0] += light;
            sums[1] = fma(light, light, sums[1]);
            sums[2] += residual;
            sums[3] = fma(light, residual, sums[3]);
        }
        for (int i = 0; i < 4; i++)
            store(parts + i * BAND_PARTS + part, sums[i]);
    }
    const Band band = bandOf(parts, reference.width);
    rowOf(bands, 0, y)[0] = band.gain;
    rowOf(bands, 0, y)[1] = band.offset;
}

KERNEL void dominantMotionResiduals(MAPS(reference), MAPS(warped), MAPS(bands), MAPS(blocks),
                                    __constant BlockGrid* grid, MAPS(scene), MAPS(residuals))
{
    OPEN(reference);
    OPEN(warped);
    OPEN(blocks);
    OPEN(scene);
    OPEN(residuals);
    OPEN(bands);
    FOR_PIXELS(residuals);
    const bool absent = scene.data[SCENE_TRUST] == 0.f;
    if (!absent && scene.data[SCENE_UNSETTLED] == 0.f)
        return;
    vfloat sums[4][BLOCK_SIDE] = {{(vfloat)(0.f)}}, u, v;
    for (int j = 0; j < BLOCK_SIDE && !absent; j++)
    {
        BlockRow row;
        readBlockRow(reference, warped, x, BLOCK_SIDE * y + j, &row);
        __global const float* band = rowOf(bands, 0, BLOCK_SIDE * y + j);
        const float gain = 1 + scene.data[SCENE_GAIN];
        const bool banded = scene.data[SCENE_BANDED] > 0.f;
        for (int i = 0; i < BLOCK_SIDE; i++)
        {
            const vfloat residual =
                (row.seen[i] - vfma(row.light[i], banded ? band[0] : gain, banded ? band[1] : 0.f)) *
                (1 / gain);
            sums[0][i] += residual;
            ADD_PRODUCT(1, residual, residual);
            ADD_PRODUCT(2, residual, row.dx[i]);
            ADD_PRODUCT(3, residual, row.dy[i]);
        }
    }
    flowOfBlocks(*grid, homographyAt(scene, SCENE_HOMOGRAPHY), x, y, &u, &v);
    const vfloat inside = masked(staysInside(centreOf(columns(x)), u, grid->width) &
                                     staysInside(centreOf((vfloat)((float)y)), v, grid->height),
                                 absent ? 0.f : 1.f);
    const vfloat mean = MEAN(0), own = BLOCK(OWN_MEAN);
    for (int i = 0; i < 3; i++)
        put(residuals, RESIDUAL_XX + i, x, y, BLOCK(XX + i) * inside);
    for (int i = 0; i < 2; i++)
        put(residuals, RESIDUAL_XT + i, x, y, (MEAN(2 + i) - mean * BLOCK(SLOPE_X + i)) * inside);
    put(residuals, RESIDUAL_VARIANCE, x, y, residualVariance(MEAN(1), mean) * inside);
    put(residuals, RESIDUAL_MEAN, x, y, mean * inside);
    put(residuals, RESIDUAL_SQUARE, x, y, MEAN(1) * inside);
    put(residuals, RESIDUAL_OWN_MEAN, x, y, own * inside);
    put(residuals, RESIDUAL_OWN_SQUARE, x, y, fma(own, own, BLOCK(OWN_VARIANCE)) * inside);
    put(residuals, RESIDUAL_INSIDE, x, y, inside);
    put(residuals, RESIDUAL_RELIABILITY, x, y, BLOCK(RELIABILITY));
}

#define POOLED(map) at(pooled, RESIDUAL_##map, x, y)

// stages/dominant_motion/cpu.hpp explains the terms.
KERNEL void dominantMotionVerdicts(MAPS(blocks), MAPS(pooled), __constant BlockGrid* grid, MAPS(scene),
                                   MAPS(verdicts))
{
    OPEN(blocks);
    OPEN(pooled);
    OPEN(scene);
    OPEN(verdicts);
    FOR_PIXELS(verdicts);
    const float noise = scene.data[SCENE_NOISE];
    const vfloat xx = POOLED(XX), xy = POOLED(XY), yy = POOLED(YY), texture = xx + yy;
    vfloat u, v, du, dv;
    flowOfBlocks(*grid, homographyAt(scene, SCENE_HOMOGRAPHY), x, y, &u, &v);
    flowOfBlocks(*grid, homographyAt(scene, SCENE_CORRECTION), x, y, &du, &dv);
    const vfloat xt = fma(xx, du, fma(xy, dv, POOLED(XT))), yt = fma(xy, du, fma(yy, dv, POOLED(YT)));
    const vfloat change = fma(xt + POOLED(XT), du, (yt + POOLED(YT)) * dv),
                 variance = vmax(POOLED(VARIANCE) + change, 0.f);
    const vfloat perInside = 1.f / (POOLED(INSIDE) + 1e-6f);
    const vfloat dominant = POOLED(SQUARE) + change - POOLED(MEAN) * POOLED(MEAN) * perInside,
                 own = vmax(POOLED(OWN_SQUARE) - POOLED(OWN_MEAN) * POOLED(OWN_MEAN) * perInside, 0.f);
    const vfloat faintest = vclamp(BLOCK(LIGHT), 0.f, WEBER_LIMIT) * WEBER_SHARE, weber = faintest * faintest,
                 expected = vfma(texture, scene.data[SCENE_MISMATCH], noise + weber);

    const vfloat ridge = vfma(texture, 0.05f, noise * 0.1f), a = xx + ridge, c = yy + ridge;
    const vfloat byShift = (c * xt * xt + (a * yt - xy * xt * 2.f) * yt) / (a * c - xy * xy);
    const vfloat apart = norm2(BLOCK(U) - u, BLOCK(V) - v),
                 doubt = vfma(apart, grid->pixel * grid->pixel, weber / (weber + texture + LEAST_VARIANCE));
    const vfloat shifted =
        ramp(byShift / fma(weber, doubt, vmax(variance - byShift, 0.f) + LEAST_VARIANCE), SHIFT_THRESHOLD);
    const vfloat unseen = masked((POOLED(INSIDE) < 0.9f) & (BLOCK(XX) + BLOCK(YY) > weber),
                                 ramp(BLOCK(RELIABILITY), 0.1f) * ramp(apart, 1.f));
    const vfloat moves = vmax(ramp((dominant - own) / (own + expected), BETTER_THRESHOLD), shifted);
    put(verdicts, VERDICT_AGAINST, x, y,
        vmax(moves, vmax(ramp(variance / expected, UNEXPLAINED_THRESHOLD), unseen)));
    put(verdicts, VERDICT_DISSENT, x, y,
        vmax(moves, ramp(byShift / (variance + weber * DISSENT_WEBER + LEAST_VARIANCE), DISSENT_THRESHOLD) *
                        ramp(apart, DISSENT_DISTANCE)));
    put(verdicts, VERDICT_DISTANCE, x, y, apart);
    const vfloat slopes = norm2(BLOCK(SLOPE_X), BLOCK(SLOPE_Y)) + (BLOCK(XX) + BLOCK(YY));
    put(verdicts, VERDICT_TEXTURED, x, y, masked(slopes > vfma(weber, 0.1f, noise) * BLANK_THRESHOLD, 1.f));
}
