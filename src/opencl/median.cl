// SPDX-License-Identifier: Apache-2.0

// The separable 5x5 median of the flow.

INLINE Vec medianOfFive(Vec a, Vec b, Vec c, Vec d, Vec e)
{
    const Vec low = vmax(vmin(a, b), vmin(c, d)), high = vmin(vmax(a, b), vmax(c, d));
    return vmax(vmin(low, high), vmin(vmax(low, high), e));
}

KERNEL void median(Maps source, Still still, Maps target)
{
    __local float lines[GROUP_Y][LINE];
    __local float* line = lines[get_local_id(1)] + PAD;
    const int plane = PLANE, y = ROW;
    FOR_LINE(i, 2, source.width)
    {
        const int x = GROUP_LEFT + i;
        store(line + i, medianOfFive(atAny(source, plane, x, y - 2), atAny(source, plane, x, y - 1),
                                     atAny(source, plane, x, y), atAny(source, plane, x, y + 1),
                                     atAny(source, plane, x, y + 2)));
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    __local const float* p = line + COLUMN - GROUP_LEFT;
    if (COLUMN < target.width && y < target.height)
        put(target, plane, COLUMN, y,
            isMoving(still, COLUMN, y)
                ? medianOfFive(load(p - 2), load(p - 1), load(p), load(p + 1), load(p + 2))
                : at(source, plane, COLUMN, y));
}
