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

KERNEL void stillnessEvidence(MAPS(reference), MAPS(next), MAPS(flow), float tolerance, MAPS(target))
{
    OPEN(reference);
    OPEN(next);
    OPEN(flow);
    OPEN(target);
    FOR_ITEMS(target.width, target.height);
    const int left = BLOCK_SIDE * x, top = BLOCK_SIDE * line;
    float4 slopes = 0.f, differences = 0.f, squares = 0.f, lights = 0.f;
    for (int y = top; y < top + BLOCK_SIDE; y++)
    {
        const float4 difference = fourAt(next, 0, left, y) - fourAt(reference, 0, left, y),
                     dx = (fourAt(reference, 0, left + 1, y) - fourAt(reference, 0, left - 1, y)) * 0.5f,
                     dy = (fourAt(reference, 0, left, y + 1) - fourAt(reference, 0, left, y - 1)) * 0.5f;
        slopes += fma(dx, dx, dy * dy);
        differences += difference;
        squares = fma(difference, difference, squares);
        lights += fourAt(reference, 0, left, y);
    }
    const float4 u = fourAt(flow, 0, left, top + 1), v = fourAt(flow, 1, left, top + 1);
    const float change = meanOf(squares) - meanOf(differences) * meanOf(differences),
                faintest = fmin(fmax(meanOf(lights), 0.f), WEBER_LIMIT) * WEBER_SHARE,
                repeating = (meanOf(slopes) + 1.f) * REPEATING_SHARE;
    const float squaredSpeed = sumOf(fma(u, u, v * v)) * (1.f / BLOCK_SIDE);
    const bool stirs = fmax(change, meanOf(slopes) * squaredSpeed * 0.5f) >
                       fma(fma(faintest, faintest, LEAST_STIRRING), tolerance, repeating);
    putValue(target, 0, x, line,
             squaredSpeed > FASTEST_STILL_FLOW * FASTEST_STILL_FLOW ? STIRS
             : change <= repeating                                  ? REPEATS
             : stirs                                                ? STIRS
                                                                    : 0.f);
}

INLINE float mostWithin(Maps map, int x, int y, int reach)
{
    float most = REPEATS;
    for (int dy = -reach; dy <= reach; dy++)
        for (int dx = -reach; dx <= reach; dx++)
            most = fmax(most, valueAt(map, 0, x + dx, y + dy));
    return most;
}

// A group does one row of blocks.
KERNEL void stillness(MAPS(evidence), MAPS(around), MAPS(runs), MAPS(flow))
{
    OPEN(runs);
    OPEN(evidence);
    OPEN(around);
    OPEN(flow);
    const int line = get_group_id(0);
    for (int x = ITEM; x < runs.width; x += GROUP_ITEMS)
    {
        rowOf(around, RUNS_MOVING, line)[x] = mostWithin(evidence, x, line, 1);
        rowOf(around, RUNS_NEARBY, line)[x] = mostWithin(evidence, x, line, 2);
    }
    waitForGroup();
    for (int i = ITEM; i < RUN_MAPS * runs.width; i += GROUP_ITEMS)
    {
        const int map = i / runs.width, x = i % runs.width;
        __global const float* row = rowOf(around, map, line);
        int end = x + 1;
        while (end < runs.width && (row[end] > 0.f) == (row[x] > 0.f))
            end++;
        const float run = end < runs.width ? (float)(end - x) : ENDLESS_RUN;
        putValue(runs, map, x, line, row[x] > 0.f ? run : -run);
    }
    for (int x = ITEM; x < flow.width; x += GROUP_ITEMS)
        if (rowOf(around, RUNS_MOVING, line)[x / BLOCK_SIDE] < 0.f)
            for (int y = BLOCK_SIDE * line; y < min(BLOCK_SIDE * (line + 1), flow.height); y++)
                for (int plane = 0; plane < 2; plane++)
                    putValue(flow, plane, x, y, 0.f);
}
