// SPDX-License-Identifier: Apache-2.0

// The complex cells of the long-range system.

INLINE void simpleCells(Maps luminance, int x, int y, Vec* responses)
{
    responses[0] = slopeX(luminance, 0, x, y);
    responses[1] = slopeY(luminance, 0, x, y);
    responses[2] = (responses[0] + responses[1]) * 0.70710678f;
    responses[3] = (responses[0] - responses[1]) * 0.70710678f;
}

INLINE Vec energyAt(Maps luminance, int x, int y)
{
    Vec r[4];
    simpleCells(luminance, x, clampIndex(y, 0, luminance.height - 1), r);
    return (fabs(r[0]) + fabs(r[1])) + (fabs(r[2]) + fabs(r[3]));
}

KERNEL void complexCellsEnergy(Maps luminance, __constant Taps* pool, Maps target)
{
    __local float lines[GROUP_Y][LINE];
    __local float* line = lines[get_local_id(1)] + PAD;
    FOR_LINE(i, pool->radius, target.width)
    {
        const int x = clampIndex(GROUP_LEFT + i, 0, target.width - 1);
        Vec sum = energyAt(luminance, x, ROW) * pool->weight[0];
        for (int j = 1; j <= pool->radius; j++)
            sum =
                vfma(energyAt(luminance, x, ROW + j) + energyAt(luminance, x, ROW - j), pool->weight[j], sum);
        store(line + i, sum);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    // The energy is replicated beyond the frame.
    const int first = -GROUP_LEFT, last = target.width - 1 - GROUP_LEFT;
    for (int i = (int)get_local_id(0) + 1; i <= pool->radius; i += GROUP_X)
    {
        if (first - i >= -pool->radius)
            line[first - i] = line[first];
        if (last + i < GROUP_X * LANES + pool->radius)
            line[last + i] = line[last];
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    AT_OWN_PIXELS(target);
    put(target, 0, x, y, blurLine(line + x - GROUP_LEFT, pool));
}

// Four means, then four magnitudes.
INLINE void poolDown(Maps luminance, int x, int y, Vec* pooled)
{
    Vec a[4], b[4], c[4];
    simpleCells(luminance, x, max(y - 1, 0), a);
    simpleCells(luminance, x, y, b);
    simpleCells(luminance, x, min(y + 1, luminance.height - 1), c);
#pragma unroll
    for (int k = 0; k < 4; k++)
    {
        pooled[k] = vfma(b[k], 2.f, a[k] + c[k]);
        pooled[4 + k] = vfma(fabs(b[k]), 2.f, fabs(a[k]) + fabs(c[k]));
    }
}

// The launch covers the rows of the storage, with its margins.
KERNEL void complexCells(Maps luminance, Maps energy, Maps finer, float4 stepAndGain, float semiSaturation,
                         float finerWeight, Maps cells)
{
    const int x = COLUMN, y = clampIndex(ROW - CELL_MARGIN, 0, luminance.height - 1), width = luminance.width;
    if (x >= width || ROW >= cells.height)
        return;
    Vec left[8], pooled[8], right[8];
    poolDown(luminance, x - 1, y, left);
    poolDown(luminance, x, y, pooled);
    poolDown(luminance, x + 1, y, right);
#pragma unroll
    for (int k = 0; k < 8; k++)
        pooled[k] =
            vfma(pooled[k], 2.f,
                 (RAMP + x > 0 ? left[k] : pooled[k]) + (RAMP + x < width - 1 ? right[k] : pooled[k]));
    const Vec own = at(energy, 0, x, y) + semiSaturation;
    const Vec fine = finer.present ? resampled(finer, 0, x, y, stepAndGain) : (Vec)(0.f),
              gain = own * (CELL_GAIN / 32) / vfma(fine * fine, finerWeight, own * own);
    IntVec halfWaves[4];
#pragma unroll
    for (int k = 0; k < 4; k++)
        halfWaves[k] = nearest(vmin((pooled[4 + k] + pooled[k]) * gain, 255.f)) +
                       (nearest(vmin((pooled[4 + k] - pooled[k]) * gain, 255.f)) << 8);
    int first[LANES], second[LANES];
    store(first, halfWaves[0] | (halfWaves[1] << 16));
    store(second, halfWaves[2] | (halfWaves[3] << 16));

    __global int2* row = (__global int2*)rowOf(cells, 0, ROW);
    for (int i = x > 0 ? 0 : -CELL_MARGIN; i < (x + LANES < width ? LANES : width - x + CELL_MARGIN); i++)
    {
        const int lane = clampIndex(i, 0, width - 1 - x), column = x + i + CELL_MARGIN;
        row[(column & 1) * (cells.width / 4) + (column >> 1)] = (int2)(first[lane], second[lane]);
    }
}
