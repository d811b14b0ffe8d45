// SPDX-License-Identifier: Apache-2.0

// Finds the blocks in which nothing moves. A work-item judges one block.

INLINE float sumOf(float4 columns)
{
    return (columns.x + columns.y) + (columns.z + columns.w);
}
INLINE float meanOf(float4 columns)
{
    return sumOf(columns) * (1.f / (BLOCK_SIDE * BLOCK_SIDE));
}
INLINE float4 fourAt(Maps maps, int plane, int x, int y)
{
    return vload4(0, rowOf(maps, plane, y) + x);
}

KERNEL void stillnessEvidence(MAPS(reference), MAPS(next), MAPS(flow), MAPS(target))
{
    OPEN(reference);
    OPEN(next);
    OPEN(flow);
    OPEN(target);
    FOR_ITEMS(target.width, target.height);
    const int left = BLOCK_SIDE * x, top = BLOCK_SIDE * line;
    float4 slopes = 0.f, differences = 0.f, squares = 0.f;
    for (int y = top; y < top + BLOCK_SIDE; y++)
    {
        const float4 difference = fourAt(next, 0, left, y) - fourAt(reference, 0, left, y),
                     dx = (fourAt(reference, 0, left + 1, y) - fourAt(reference, 0, left - 1, y)) * 0.5f,
                     dy = (fourAt(reference, 0, left, y + 1) - fourAt(reference, 0, left, y - 1)) * 0.5f;
        slopes += fma(dx, dx, dy * dy);
        differences += difference;
        squares = fma(difference, difference, squares);
    }
    const float4 u = fourAt(flow, 0, left, top + 1), v = fourAt(flow, 1, left, top + 1);
    const bool stirs = sumOf(fma(u, u, v * v)) > BLOCK_SIDE * FASTEST_STILL_FLOW * FASTEST_STILL_FLOW ||
                       meanOf(squares) - meanOf(differences) * meanOf(differences) >
                           fma(meanOf(slopes), STILL_SLOPE_SHARE, LEAST_STIRRING);
    putValue(target, 0, x, line, stirs ? 1.f : 0.f);
}

INLINE bool anyWithin(Maps flags, int x, int y, int reach)
{
    bool found = false;
    for (int dy = -reach; dy <= reach; dy++)
        for (int dx = -reach; dx <= reach; dx++)
            found |= valueAt(flags, 0, x + dx, y + dy) > 0.f;
    return found;
}

// A group does one row of blocks. Each counts the moving blocks of the whole frame, which spares a launch.
KERNEL void stillness(MAPS(stirs), MAPS(kinds), MAPS(runs), MAPS(flow))
{
    OPEN(runs);
    OPEN(stirs);
    OPEN(kinds);
    OPEN(flow);
    __local int total;
    const int line = get_group_id(0);
    int count = 0;
    for (int block = ITEM; block < runs.width * runs.height; block += GROUP_ITEMS)
        count += anyWithin(stirs, block % runs.width, block / runs.width, 1);
    GROUP_REDUCE(atomic_add, total, 0, count);
    const bool isFixed = (float)total <= MOST_MOVING * (float)(runs.width * runs.height);
    for (int x = ITEM; x < runs.width; x += GROUP_ITEMS)
    {
        rowOf(kinds, RUNS_MOVING, line)[x] = !isFixed || anyWithin(stirs, x, line, 1) ? 1.f : -1.f;
        rowOf(kinds, RUNS_NEARBY, line)[x] = !isFixed || anyWithin(stirs, x, line, 2) ? 1.f : -1.f;
    }
    waitForGroup();
    for (int i = ITEM; i < RUN_MAPS * runs.width; i += GROUP_ITEMS)
    {
        const int map = i / runs.width, x = i % runs.width;
        __global const float* row = rowOf(kinds, map, line);
        int end = isFixed ? x + 1 : runs.width;
        while (end < runs.width && row[end] == row[x])
            end++;
        putValue(runs, map, x, line, row[x] * (end < runs.width ? (float)(end - x) : ENDLESS_RUN));
    }
    for (int x = ITEM; x < flow.width; x += GROUP_ITEMS)
        if (rowOf(kinds, RUNS_MOVING, line)[x / BLOCK_SIDE] < 0.f)
            for (int y = BLOCK_SIDE * line; y < min(BLOCK_SIDE * (line + 1), flow.height); y++)
                for (int plane = 0; plane < 2; plane++)
                    putValue(flow, plane, x, y, 0.f);
}
