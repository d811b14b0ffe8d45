// SPDX-License-Identifier: Apache-2.0

// What the kernels of the dominant motion share: the homography's flow, and sums over the frame.

#define BLOCK(map) at(blocks, BLOCK_##map, x, y)

INLINE vfloat rampTo(vfloat a, float from, float to)
{
    return vclamp((a - from) * (1 / (to - from)), 0.f, 1.f);
}
INLINE vfloat ramp(vfloat a, float from)
{
    return rampTo(a, from, 2 * from);
}

INLINE vfloat centreOf(vfloat block)
{
    return vfma(block, (float)BLOCK_SIDE, 0.5f * (BLOCK_SIDE - 1));
}
INLINE vfloat coordinateX(BlockGrid grid, vfloat pixel)
{
    return (pixel - 0.5f * (float)(grid.width - 1)) * (1 / gridRadius(grid));
}
INLINE vfloat coordinateY(BlockGrid grid, vfloat pixel)
{
    return (pixel - 0.5f * (float)(grid.height - 1)) * (1 / gridRadius(grid));
}

INLINE Homography homographyAt(Maps scene, int first)
{
    Homography motion;
    for (int i = 0; i < 8; i++)
        motion.p[i] = scene.data[first + i];
    return motion;
}

INLINE void flowAt(BlockGrid grid, Homography h, vfloat x, vfloat y, vfloat* u, vfloat* v)
{
    const vfloat q = vfma(x, h.p[6], y * h.p[7]),
                 scale = 1.f / vmax(vfma(q, 1 / gridRadius(grid), 1.f), 0.25f);
    *u = vfma(h.p[1] - q, x, vfma(y, h.p[2], h.p[0])) * scale;
    *v = vfma(h.p[5] - q, y, vfma(x, h.p[4], h.p[3])) * scale;
}
INLINE void flowOfBlocks(BlockGrid grid, Homography h, int x, int y, vfloat* u, vfloat* v)
{
    flowAt(grid, h, coordinateX(grid, centreOf(columns(x))), coordinateY(grid, centreOf((vfloat)((float)y))),
           u, v);
}

// One group sums over a frame. Its items share out the vectors of columns and sum down them, then call
// keepColumns(). Then all of them call addColumns(), which gives each the totals.
#define FOR_COLUMNS(maps) for (int x = ITEM * LANES; x < maps.width; x += GROUP_ITEMS * LANES)

INLINE void keepColumns(Maps columnSums, int x, const vfloat* sums, int count)
{
    for (int i = 0; i < count; i++)
        store(rowOf(columnSums, 0, i) + x, sums[i]);
}

INLINE void addColumns(Maps columnSums, int width, int count, __local float* shared, float* totals)
{
    waitForGroup();
    for (int i = ITEM; i < count; i += GROUP_ITEMS)
    {
#if GROUP_ITEMS == 1
        // Intel's compiler for CPUs would reorder the sum.
        volatile float total = 0.f;
#else
        float total = 0.f;
#endif
#pragma unroll 8
        for (int x = 0; x < width; x++)
            total += rowOf(columnSums, 0, i)[x];
        shared[i] = total;
    }
    waitForGroup();
    for (int i = 0; i < count; i++)
        totals[i] = shared[i];
}
