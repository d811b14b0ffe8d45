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

KERNEL void stillnessEvidence(MAPS(reference), MAPS(next), MAPS(flow), __constant Stillness* s, MAPS(target))
{
    OPEN(reference);
    OPEN(next);
    OPEN(flow);
    OPEN(target);
    FOR_ITEMS(target.width, target.height);
    const int left = BLOCK_SIDE * x, top = BLOCK_SIDE * line;
    float4 sums[STILLNESS_STIRS] = {(float4)(0.f)}, differences = 0.f, slopesX = 0.f, slopesY = 0.f,
           lights = 0.f;
    for (int y = top; y < top + BLOCK_SIDE; y++)
    {
        const float4 light = fourAt(reference, 0, left, y), difference = fourAt(next, 0, left, y) - light,
                     dx = (fourAt(reference, 0, left + 1, y) - fourAt(reference, 0, left - 1, y)) * 0.5f,
                     dy = (fourAt(reference, 0, left, y + 1) - fourAt(reference, 0, left, y - 1)) * 0.5f;
        sums[STILLNESS_XX] = fma(dx, dx, sums[STILLNESS_XX]);
        sums[STILLNESS_XY] = fma(dx, dy, sums[STILLNESS_XY]);
        sums[STILLNESS_YY] = fma(dy, dy, sums[STILLNESS_YY]);
        sums[STILLNESS_XT] = fma(dx, difference, sums[STILLNESS_XT]);
        sums[STILLNESS_YT] = fma(dy, difference, sums[STILLNESS_YT]);
        sums[STILLNESS_CHANGE] = fma(difference, difference, sums[STILLNESS_CHANGE]);
        differences += difference;
        slopesX += dx;
        slopesY += dy;
        lights += light;
    }
    const float4 u = fourAt(flow, 0, left, top + 1), v = fourAt(flow, 1, left, top + 1);
    const float dx = meanOf(slopesX), dy = meanOf(slopesY), difference = meanOf(differences),
                xx = fmax(meanOf(sums[STILLNESS_XX]) - dx * dx, 0.f),
                yy = fmax(meanOf(sums[STILLNESS_YY]) - dy * dy, 0.f),
                change = fmax(meanOf(sums[STILLNESS_CHANGE]) - difference * difference, 0.f),
                squaredLight = meanOf(lights) * meanOf(lights);
    const bool stirs = sumOf(fma(u, u, v * v)) > BLOCK_SIDE * s->fastest * s->fastest ||
                       change > fma(xx + yy, s->textureShare,
                                    fma(squaredLight, s->lightShare * s->lightShare, s->leastChange));
    const float values[STILLNESS_STIRS] = {
        xx,
        meanOf(sums[STILLNESS_XY]) - dx * dy,
        yy,
        meanOf(sums[STILLNESS_XT]) - dx * difference,
        meanOf(sums[STILLNESS_YT]) - dy * difference,
        fma(squaredLight, s->shiftedLightShare * s->shiftedLightShare, change + s->leastShifted)};
    for (int map = 0; map < STILLNESS_STIRS; map++)
        putValue(target, map, x, line, stirs ? 0.f : values[map]);
    putValue(target, STILLNESS_STIRS, x, line, stirs ? 1.f : 0.f);
}

INLINE float threeAt(Maps maps, int map, int x, int y)
{
    return (valueAt(maps, map, x - 1, y) + valueAt(maps, map, x + 1, y)) + valueAt(maps, map, x, y);
}

INLINE bool isBlockMoving(Maps evidence, __constant Stillness* s, int x, int line, int* counts)
{
    float pooled[STILLNESS_MAPS];
    for (int map = 0; map < STILLNESS_MAPS; map++)
        pooled[map] = (threeAt(evidence, map, x, line - 1) + threeAt(evidence, map, x, line + 1)) +
                      threeAt(evidence, map, x, line);
    const float xx = pooled[STILLNESS_XX], xy = pooled[STILLNESS_XY], yy = pooled[STILLNESS_YY],
                xt = pooled[STILLNESS_XT], yt = pooled[STILLNESS_YT],
                ridge = fma(xx + yy, STILLNESS_RIDGE, LEAST_STILLNESS_RIDGE), a = xx + ridge, c = yy + ridge;
    if (pooled[STILLNESS_STIRS] > 0.f)
        return true;
    const bool shifts = c * xt * xt + (a * yt - xy * xt * 2.f) * yt >
                        (a * c - xy * xy) * pooled[STILLNESS_CHANGE] * s->shiftedShare;
    counts[COUNT_QUIET]++;
    counts[COUNT_SHIFTED] += shifts;
    counts[COUNT_DRIFT_X] += (xt > a * s->leastDrift) - (-xt > a * s->leastDrift);
    counts[COUNT_DRIFT_Y] += (yt > c * s->leastDrift) - (-yt > c * s->leastDrift);
    return shifts;
}

#define FOR_BLOCKS for (int block = ITEM; block < moving.width * moving.height; block += GROUP_ITEMS)

// One group does the whole frame.
KERNEL void stillness(MAPS(evidence), __constant Stillness* s, MAPS(moving), MAPS(runs), MAPS(flow))
{
    OPEN(runs);
    OPEN(evidence);
    OPEN(moving);
    OPEN(flow);
    __local int totals[STILLNESS_COUNTS];
    int counts[STILLNESS_COUNTS] = {0};
    FOR_BLOCKS
    {
        const int x = block % moving.width, line = block / moving.width;
        putValue(moving, 0, x, line, isBlockMoving(evidence, s, x, line, counts) ? 1.f : 0.f);
    }
    for (int i = 0; ITEM == 0 && i < STILLNESS_COUNTS; i++)
        totals[i] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int i = 0; i < STILLNESS_COUNTS; i++)
        atomic_add(totals + i, counts[i]);
    barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
    for (int i = 0; i < STILLNESS_COUNTS; i++)
        counts[i] = totals[i];
    const bool isFixed = isFixedView(*s, counts, moving.width * moving.height);
    for (int row = ITEM; row < RUN_MAPS * runs.height; row += GROUP_ITEMS)
    {
        const int map = row / runs.height, line = row % runs.height, reach = map == RUNS_NEARBY;
        float run = 0.f;
        for (int x = runs.width - 1; x >= 0; x--)
        {
            bool isOfKind = !isFixed;
            for (int dy = -reach; dy <= reach; dy++)
                for (int dx = -reach; dx <= reach; dx++)
                    isOfKind |= valueAt(moving, 0, x + dx, line + dy) > 0.f;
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
