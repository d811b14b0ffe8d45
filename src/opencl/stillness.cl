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

#define FOR_BLOCKS for (int block = ITEM; block < moving.width * moving.height; block += GROUP_ITEMS)

// One group does the whole frame.
KERNEL void stillness(MAPS(stirs), MAPS(moving), MAPS(runs), MAPS(flow))
{
    OPEN(runs);
    OPEN(stirs);
    OPEN(moving);
    OPEN(flow);
    __local int total;
    int count = 0;
    FOR_BLOCKS
    {
        const int x = block % moving.width, line = block / moving.width;
        const bool moves = anyWithin(stirs, x, line, 1);
        putValue(moving, 0, x, line, moves ? 1.f : 0.f);
        count += moves;
    }
    if (ITEM == 0)
        total = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    atomic_add(&total, count);
    barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
    const bool isFixed = (float)total <= MOST_MOVING * (float)(moving.width * moving.height);
    for (int row = ITEM; row < RUN_MAPS * runs.height; row += GROUP_ITEMS)
    {
        const int map = row / runs.height, line = row % runs.height, reach = map == RUNS_NEARBY;
        float run = 0.f;
        for (int x = runs.width - 1; x >= 0; x--)
        {
            const bool isOfKind = !isFixed || anyWithin(moving, x, line, reach);
            run = x < runs.width - 1 ? runOf(isOfKind, run) : isOfKind ? ENDLESS_RUN : -ENDLESS_RUN;
            putValue(runs, map, x, line, run);
        }
    }
    FOR_BLOCKS
    {
        const int x = block % moving.width, line = block / moving.width;
        if (isFixed && valueAt(moving, 0, x, line) == 0.f)
            for (int y = BLOCK_SIDE * line; y < min(BLOCK_SIDE * (line + 1), flow.height); y++)
                for (int column = BLOCK_SIDE * x; column < min(BLOCK_SIDE * (x + 1), flow.width); column++)
                    for (int plane = 0; plane < 2; plane++)
                        putValue(flow, plane, column, y, 0.f);
    }
}
