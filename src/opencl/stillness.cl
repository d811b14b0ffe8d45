// SPDX-License-Identifier: Apache-2.0

// Finds the blocks in which nothing moves.

#include "../stages/stillness/shared.hpp"

INLINE float mostWithin(Maps map, int x, int y, int reach)
{
    float most = REPEATS;
    for (int dy = -reach; dy <= reach; dy++)
        for (int dx = -reach; dx <= reach; dx++)
            most = fmax(most, valueAt(map, 0, x + dx, y + dy));
    return most;
}

// A group does one row of blocks.
KERNEL void stillness(Maps evidence, Maps around, Maps runs, Maps flow)
{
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
