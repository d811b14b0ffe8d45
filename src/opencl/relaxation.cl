// SPDX-License-Identifier: Apache-2.0

// Red-black over-relaxation. One launch makes the equations, with even and odd columns in separate maps.
// Each later launch runs up to LANES half-sweeps on tiles in local memory, whose halos make the result exact.

// As in stages/relaxation/cpu.hpp. Two terms share a map.
enum
{
    LEFT,
    RIGHT,
    ABOVE,
    BELOW,
    M_XX,
    M_XY,
    M_YY,
    C_U,
    C_V,
    PAIRS = 5
};

typedef struct
{
    Vec weight, pullU, pullV;
} Link;

// The link from (x, y) to (x + dx, y + dy).
INLINE Link linkFrom(Maps flow, Maps light, Maps trend, __constant Relaxation* s, int x, int y, int dx,
                     int dy)
{
    Vec du = at(flow, 0, x + dx, y + dy) - at(flow, 0, x, y),
        dv = at(flow, 1, x + dx, y + dy) - at(flow, 1, x, y);
    if (trend.present)
    {
        du -= at(trend, 2 * dy, x, y);
        dv -= at(trend, 2 * dy + 1, x, y);
    }
    const Vec contrast = (at(light, 0, x + dx, y + dy) - at(light, 0, x, y)) * (1 / s->edgeContrast);
    const Vec gate =
        s->smoothness * (1 - s->edgeFloor) / vfma(contrast, contrast, 1.f) + s->smoothness * s->edgeFloor;
    const int links = y >= 0 && y + dy < flow.height ? flow.width - dx : 0;
    Link link;
    link.weight = masked(
        (RAMP + x >= 0) & (RAMP + x < links),
        gate * roughInverseSqrt(fma(du, du, vfma(dv, dv, s->smoothnessEpsilon * s->smoothnessEpsilon))));
    link.pullU = link.weight * du;
    link.pullV = link.weight * dv;
    return link;
}

INLINE void makeTerms(Maps tensor, Maps origin, Maps flow, Maps light, Maps trend, __constant Relaxation* s,
                      int x, int y, IntVec moving, IntVec* pairs)
{
    const Link right = linkFrom(flow, light, trend, s, x, y, 1, 0),
               left = linkFrom(flow, light, trend, s, x - 1, y, 1, 0);
    const Link below = linkFrom(flow, light, trend, s, x, y, 0, 1),
               above = linkFrom(flow, light, trend, s, x, y - 1, 0, 1);
    const Vec xx = at(tensor, J_XX, x, y), xy = at(tensor, J_XY, x, y), yy = at(tensor, J_YY, x, y);
    Vec xt = at(tensor, J_XT, x, y), yt = at(tensor, J_YT, x, y), energy = at(tensor, J_TT, x, y);
    if (origin.present)
    {
        const Vec du = at(flow, 0, x, y) - at(origin, 0, x, y), dv = at(flow, 1, x, y) - at(origin, 1, x, y);
        const Vec movedX = fma(xx, du, fma(xy, dv, xt)), movedY = fma(xy, du, fma(yy, dv, yt));
        energy = vmax(fma(movedX + xt, du, fma(movedY + yt, dv, energy)), 0.f);
        xt = movedX;
        yt = movedY;
    }
    const Vec data = roughInverseSqrt(vfma(energy * energy, 1 / (s->outlierResidual * s->outlierResidual),
                                           energy + s->dataEpsilon * s->dataEpsilon)) *
                     (float)s->rowStep;
    const Vec links = (right.weight + left.weight) + (below.weight + above.weight) + s->damping;
    const Vec a = fma(data, xx, links), b = data * xy, c = fma(data, yy, links);
    const Vec scale = s->overRelaxation / vmax(a * c - b * b, links * links);
    const Vec share = LINK_SHARES / links, inverse[3] = {c * scale, 0.f - b * scale, a * scale};
    const Vec u = ((right.pullU - left.pullU) + (below.pullU - above.pullU) - data * xt) * RELAXATION_STEPS,
              v = ((right.pullV - left.pullV) + (below.pullV - above.pullV) - data * yt) * RELAXATION_STEPS;
    Vec terms[2 * PAIRS] = {left.weight * share,
                            right.weight * share,
                            above.weight * share,
                            below.weight * share,
                            inverse[0] * (links * HALF_PER_SHARES),
                            inverse[1] * (links * HALF_PER_SHARES),
                            inverse[2] * (links * HALF_PER_SHARES),
                            fma(inverse[0], u, inverse[1] * v),
                            fma(inverse[1], u, inverse[2] * v),
                            (Vec)(0.f)};
    if (y % s->rowStep != 0)
    {
        const Vec gain = share * (s->overRelaxation * STEPS_PER_SHARES);
        terms[M_XX] = terms[M_YY] = s->overRelaxation * HALF_PER_SHARES;
        terms[M_XY] = 0.f;
        terms[C_U] = ((right.pullU - left.pullU) + (below.pullU - above.pullU)) * gain;
        terms[C_V] = ((right.pullV - left.pullV) + (below.pullV - above.pullV)) * gain;
    }
#pragma unroll
    for (int i = 0; i < PAIRS; i++)
        pairs[i] = moving & paired(nearest(vclamp(terms[2 * i], -32768.f, 32767.f)),
                                   nearest(vclamp(terms[2 * i + 1], -32768.f, 32767.f)));
}

KERNEL void relaxationEquations(Maps tensor, Maps origin, Maps flow, Maps light, Maps trend, Still still,
                                __constant Relaxation* settings, Maps equations)
{
    AT_OWN_PIXELS(equations);
    IntVec a[PAIRS], b[PAIRS];
    const int second = 2 * x + LANES < flow.width ? 2 * x + LANES : 2 * x;
    makeTerms(tensor, origin, flow, light, trend, settings, 2 * x, y, isMoving(still, 2 * x, y), a);
    makeTerms(tensor, origin, flow, light, trend, settings, second, y, isMoving(still, second, y), b);
#pragma unroll
    for (int i = 0; i < PAIRS; i++)
    {
        put(equations, i, x, y, fromBits((IntVec)(a[i].even, b[i].even)));
        put(equations, PAIRS + i, x, y, fromBits((IntVec)(a[i].odd, b[i].odd)));
    }
}

// A tile holds [parity][u, v][row][cell]. Its halo is LANES pixels wide, and as high as the half-sweeps are
// many.
#define CELLS (8 * LANES)
#define PITCH (CELLS + LANES)
#define CHANGE(parity, component, row)                                                                       \
    (tile + (((parity)*2 + (component)) * TILE_ROWS + (row)) * PITCH + LANES)

INLINE IntVec roundedProduct(IntVec a, IntVec b)
{
    return (a * b + 16384) >> 15;
}

// Cells outside the frame get values too, which their neighbours read with a share of zero.
INLINE void updateCells(__local int* tile, Maps equations, int x, int y, int row, int cell, int parity,
                        int keep)
{
    IntVec terms[2 * PAIRS], pulls[2];
#pragma unroll
    for (int i = 0; i < PAIRS; i++)
    {
        const IntVec pair = intsAt(equations, parity * PAIRS + i, x, y);
        terms[2 * i] = lowShort(pair);
        terms[2 * i + 1] = pair >> 16;
    }
#pragma unroll
    for (int c = 0; c < 2; c++)
    {
        __local const int* left = CHANGE(1 - parity, c, row) + cell + parity - 1;
        pulls[c] = roundedProduct(terms[LEFT], load(left)) + roundedProduct(terms[RIGHT], load(left + 1)) +
                   roundedProduct(terms[ABOVE], load(CHANGE(parity, c, row - 1) + cell)) +
                   roundedProduct(terms[BELOW], load(CHANGE(parity, c, row + 1) + cell));
    }
#pragma unroll
    for (int c = 0; c < 2; c++)
    {
        __local int* change = CHANGE(parity, c, row) + cell;
        const IntVec moved =
            2 * (roundedProduct(terms[M_XX + c], pulls[0]) + roundedProduct(terms[M_XY + c], pulls[1]));
        store(change,
              saturated(saturated(moved) + saturated(terms[C_U + c] + roundedProduct(keep, load(change)))));
    }
}

// Continues from the change so far, if there is one. Writes the new change, or with a flow the flow plus it.
KERNEL void relaxationSweep(Maps equations, Maps before, Maps flow, int halfSweeps, int keep, Maps target)
{
    __local int tile[4 * TILE_ROWS * PITCH + 2 * LANES];
    const int innerRows = TILE_ROWS - 2 * halfSweeps, innerColumns = 2 * (CELLS - LANES);
    const int left = (int)get_group_id(0) * innerColumns - LANES,
              top = (int)get_group_id(1) * innerRows - halfSweeps;
    for (int i = ITEM * LANES; i < 4 * TILE_ROWS * PITCH + 2 * LANES; i += GROUP_ITEMS * LANES)
        store(tile + i, (IntVec)(0));
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int i = ITEM * LANES; before.present && i < TILE_ROWS * CELLS; i += GROUP_ITEMS * LANES)
    {
        const int row = i / CELLS, cell = i % CELLS, x = left + 2 * cell, y = top + row;
        for (int c = 0; c < 2 && y >= 0 && y < target.height; c++)
        {
            const IntVec a = toInt(atAny(before, c, x, y)), b = toInt(atAny(before, c, x + LANES, y));
            store(CHANGE(0, c, row) + cell, (IntVec)(a.even, b.even));
            store(CHANGE(1, c, row) + cell, (IntVec)(a.odd, b.odd));
        }
    }
    barrier(CLK_LOCAL_MEM_FENCE);

    for (int step = 0; step < halfSweeps; step++)
    {
        const int first = max(step + 1, -top), end = min(TILE_ROWS - 1 - step, target.height - top);
        for (int i = first * CELLS + ITEM * LANES; i < end * CELLS; i += GROUP_ITEMS * LANES)
        {
            const int row = i / CELLS, cell = i % CELLS;
            if (left / 2 + cell < equations.width)
                updateCells(tile, equations, left / 2 + cell, top + row, row, cell, (top + row + step) & 1,
                            keep);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
    }

    for (int i = ITEM * LANES; i < innerRows * innerColumns; i += GROUP_ITEMS * LANES)
    {
        const int row = halfSweeps + i / innerColumns, column = LANES + i % innerColumns, x = left + column,
                  y = top + row;
        for (int c = 0; c < 2 && x < target.width && y < target.height; c++)
        {
            IntVec shorts;
            shorts.even = load(CHANGE(0, c, row) + column / 2).lo;
            shorts.odd = load(CHANGE(1, c, row) + column / 2).lo;
            const Vec change = toFloat(shorts);
            put(target, c, x, y,
                flow.present
                    ? at(flow, c, x, y) + vclamp(change * (1 / RELAXATION_STEPS), -LARGEST_STEP, LARGEST_STEP)
                    : change);
        }
    }
}
