// SPDX-License-Identifier: Apache-2.0

// The search for the silhouettes of unexplained pixels. A work-group does one probe.

#include "arena.cl"

#define SIDE (2 * SILHOUETTE_RADIUS + 1)

typedef struct
{
    uchar silhouette[SIDE][SIDE], window[PROBE_ROWS + SIDE - 1][PROBE_COLUMNS + SIDE - 1];
    int least; // the cost of the best offset, and then its index
} Shapes;

typedef struct
{
    float2 velocity;
    int mismatch, cost, unmoved;
} Match;

INLINE uchar shapeAt(Maps colours, int x, int y, int colour)
{
    return (uchar)min(colourDistance(bitsAt(colours, 0, x, y), colour) >> 1, SILHOUETTE_CEILING);
}

INLINE int offsetCost(int column, int row)
{
    const int dx = column - PROBE_COLUMNS / 2, dy = row - PROBE_ROWS / 2;
    // The small term keeps whole roots whole on a device whose sqrt() is not exact.
    return (int)(OFFSET_COST * sqrt((float)(dx * dx + dy * dy)) + 1e-3f);
}

INLINE int costAt(__local const Shapes* shapes, int column, int row)
{
    int sum = offsetCost(column, row);
#pragma unroll
    for (int i = 0; i < SIDE * SIDE; i += 2)
        sum += abs_diff(shapes->window[row + i / SIDE][column + i % SIDE],
                        shapes->silhouette[i / SIDE][i % SIDE]);
    return min(sum, 255);
}

INLINE int mismatchAt(__local const Shapes* shapes, int column, int row)
{
    column = clampIndex(column, 0, PROBE_COLUMNS - 1);
    row = clampIndex(row, 0, PROBE_ROWS - 1);
    return costAt(shapes, column, row) - offsetCost(column, row);
}

INLINE float fraction(int before, int cost, int after)
{
    return (float)(before - after) / (float)(2 * (max(before, after) - min(min(before, after), cost)) + 16);
}

// All items must call this.
INLINE Match search(const Evidence* e, int x, int y, float2 velocity, __local Shapes* shapes)
{
    const int colour = bitsAt(e->reference, 0, x, y),
              left = convert_int_rte((float)x + velocity.x) - PROBE_COLUMNS / 2,
              top = convert_int_rte((float)y + velocity.y) - PROBE_ROWS / 2;
    const int windowColumns = PROBE_COLUMNS + SIDE - 1;
    for (int i = ITEM; i < SIDE * SIDE; i += GROUP_ITEMS)
        shapes->silhouette[i / SIDE][i % SIDE] =
            shapeAt(e->reference, x + i % SIDE - SILHOUETTE_RADIUS, y + i / SIDE - SILHOUETTE_RADIUS, colour);
    for (int i = ITEM; i < (PROBE_ROWS + SIDE - 1) * windowColumns; i += GROUP_ITEMS)
        shapes->window[i / windowColumns][i % windowColumns] =
            shapeAt(e->next, left + i % windowColumns - SILHOUETTE_RADIUS,
                    top + i / windowColumns - SILHOUETTE_RADIUS, colour);
    if (ITEM == 0)
        shapes->least = INT_MAX;
    waitForGroup();
    int least = INT_MAX;
    for (int i = ITEM; i < PROBE_ROWS * PROBE_COLUMNS; i += GROUP_ITEMS)
        least = min(least, costAt(shapes, i % PROBE_COLUMNS, i / PROBE_COLUMNS) << 16 | i);
    atomic_min(&shapes->least, least);
    waitForGroup();
    least = shapes->least;
    const int column = (least & 0xFFFF) % PROBE_COLUMNS, row = (least & 0xFFFF) / PROBE_COLUMNS;
    Match match;
    match.cost = least >> 16;
    match.mismatch = mismatchAt(shapes, column, row);
    match.unmoved = costAt(shapes, PROBE_COLUMNS / 2, PROBE_ROWS / 2);
    match.velocity =
        (float2)((float)(left + column - x) + fraction(mismatchAt(shapes, column - 1, row), match.mismatch,
                                                       mismatchAt(shapes, column + 1, row)),
                 (float)(top + row - y) + fraction(mismatchAt(shapes, column, row - 1), match.mismatch,
                                                   mismatchAt(shapes, column, row + 1)));
    waitForGroup();
    return match;
}

INLINE float needAt(const Evidence* e, int x, int y)
{
    const float own = valueAt(e->symptoms, 0, x, y / e->arena->rowStep),
                both = own * valueAt(e->pooled, 0, x, y / e->arena->rowStep);
    const int edge = colourDistance(bitsAt(e->reference, 0, x - 1, y), bitsAt(e->reference, 0, x + 1, y)) +
                     colourDistance(bitsAt(e->reference, 0, x, y - 1), bitsAt(e->reference, 0, x, y + 1));
    return own != OUTSIDE_MISMATCH && both > UNEXPLAINED_MISMATCH ? both / ((float)edge + MIXED_COLOUR) : 0.f;
}

KERNEL void probes(Evidence e, Maps initial)
{
    __local Shapes shapes;
    __local float needs[PROBE_SPACING * PROBE_SPACING];
    const int x = get_group_id(0), line = get_group_id(1);
#define PIXEL(i) ((int2)(x, line) * PROBE_SPACING + (int2)((i) / PROBE_SPACING, (i) % PROBE_SPACING))
    for (int i = ITEM; i < PROBE_SPACING * PROBE_SPACING; i += GROUP_ITEMS)
    {
        const int2 p = PIXEL(i);
        needs[i] = p.x < e.flow.width && p.y < e.flow.height && p.y % e.arena->rowStep == 0
                       ? needAt(&e, p.x, p.y)
                       : 0.f;
    }
    waitForGroup();
    int neediest = 0;
    for (int i = 1; i < PROBE_SPACING * PROBE_SPACING; i++)
        neediest = needs[i] > needs[neediest] ? i : neediest;
    const int2 pixel = PIXEL(neediest);
    const bool isNeeded = needs[neediest] > 0.f;
    Match best = {(float2)(0.f), 0, 0, 0};
    int unmoved = 0;
    for (int start = 0; start < (isNeeded ? 1 + initial.present : 0); start++)
    {
        const Match match =
            search(&e, pixel.x, pixel.y, vectorAt(start ? initial : e.flow, 0, pixel.x, pixel.y), &shapes);
        unmoved = start ? unmoved : match.unmoved;
        if (!start || match.cost < best.cost)
            best = match;
    }
    if (ITEM > 0)
        return;
    putValue(e.probes, PROBE_U, x, line, best.velocity.x);
    putValue(e.probes, PROBE_V, x, line, best.velocity.y);
    putValue(e.probes, PROBE_SUPPORT, x, line,
             (float)(unmoved - best.mismatch) / (float)(unmoved + best.cost + best.mismatch + 32));
    putBits(e.probes, PROBE_COLOUR, x, line, isNeeded ? bitsAt(e.reference, 0, pixel.x, pixel.y) : 0);
}
