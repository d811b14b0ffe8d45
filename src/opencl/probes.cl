// SPDX-License-Identifier: Apache-2.0

// The search for the silhouettes of unexplained pixels.

#define SIDE (2 * SILHOUETTE_RADIUS + 1)

typedef struct
{
    uchar silhouette[SIDE][SIDE], window[PROBE_ROWS + SIDE - 1][PROBE_COLUMNS + SIDE - 1];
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

static int costAt(const Shapes* shapes, int column, int row)
{
    int sum = offsetCost(column, row);
    for (int i = 0; i < SIDE * SIDE; i += 2)
        sum += abs_diff(shapes->window[row + i / SIDE][column + i % SIDE],
                        shapes->silhouette[i / SIDE][i % SIDE]);
    return min(sum, 255);
}

INLINE int mismatchAt(const Shapes* shapes, int column, int row)
{
    column = clampIndex(column, 0, PROBE_COLUMNS - 1);
    row = clampIndex(row, 0, PROBE_ROWS - 1);
    return costAt(shapes, column, row) - offsetCost(column, row);
}

INLINE float fraction(int before, int cost, int after)
{
    return (float)(before - after) / (float)(2 * (max(before, after) - min(min(before, after), cost)) + 16);
}

static Match search(const Evidence* e, int x, int y, float2 velocity)
{
    Shapes shapes;
    const int colour = bitsAt(e->reference, 0, x, y),
              left = convert_int_rte((float)x + velocity.x) - PROBE_COLUMNS / 2,
              top = convert_int_rte((float)y + velocity.y) - PROBE_ROWS / 2;
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++)
            shapes.silhouette[j][i] =
                shapeAt(e->reference, x + i - SILHOUETTE_RADIUS, y + j - SILHOUETTE_RADIUS, colour);
    for (int j = 0; j < PROBE_ROWS + SIDE - 1; j++)
        for (int i = 0; i < PROBE_COLUMNS + SIDE - 1; i++)
            shapes.window[j][i] =
                shapeAt(e->next, left + i - SILHOUETTE_RADIUS, top + j - SILHOUETTE_RADIUS, colour);
    int least = INT_MAX;
    for (int i = 0; i < PROBE_ROWS * PROBE_COLUMNS; i++)
        least = min(least, costAt(&shapes, i % PROBE_COLUMNS, i / PROBE_COLUMNS) << 16 | i);
    const int column = (least & 0xFFFF) % PROBE_COLUMNS, row = (least & 0xFFFF) / PROBE_COLUMNS;
    Match match;
    match.cost = least >> 16;
    match.mismatch = mismatchAt(&shapes, column, row);
    match.unmoved = costAt(&shapes, PROBE_COLUMNS / 2, PROBE_ROWS / 2);
    match.velocity =
        (float2)((float)(left + column - x) + fraction(mismatchAt(&shapes, column - 1, row), match.mismatch,
                                                       mismatchAt(&shapes, column + 1, row)),
                 (float)(top + row - y) + fraction(mismatchAt(&shapes, column, row - 1), match.mismatch,
                                                   mismatchAt(&shapes, column, row + 1)));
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

KERNEL void probes(EVIDENCE, MAPS(initial))
{
    OPEN_EVIDENCE;
    OPEN(initial);
    FOR_ITEMS(e.probes.width, e.probes.height);
    int2 pixel = 0;
    float most = 0.f, support = 0.f;
    for (int column = x * PROBE_SPACING; column < min((x + 1) * PROBE_SPACING, e.flow.width); column++)
        for (int row = line * PROBE_SPACING; row < min((line + 1) * PROBE_SPACING, e.flow.height);
             row += arena->rowStep)
        {
            const float need = needAt(&e, column, row);
            pixel = need > most ? (int2)(column, row) : pixel;
            most = fmax(most, need);
        }
    float2 velocity = 0.f;
    if (most > 0.f)
    {
        Match best = search(&e, pixel.x, pixel.y, vectorAt(e.flow, 0, pixel.x, pixel.y));
        const int unmoved = best.unmoved;
        if (initial.present)
        {
            const Match given = search(&e, pixel.x, pixel.y, vectorAt(initial, 0, pixel.x, pixel.y));
            if (given.cost < best.cost)
                best = given;
        }
        velocity = best.velocity;
        support = (float)(unmoved - best.mismatch) / (float)(unmoved + best.cost + best.mismatch + 32);
    }
    putValue(e.probes, PROBE_U, x, line, velocity.x);
    putValue(e.probes, PROBE_V, x, line, velocity.y);
    putValue(e.probes, PROBE_SUPPORT, x, line, support);
    putBits(e.probes, PROBE_COLOUR, x, line, most > 0.f ? bitsAt(e.reference, 0, pixel.x, pixel.y) : 0);
}
