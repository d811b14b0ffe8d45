// SPDX-License-Identifier: Apache-2.0

// Red-black over-relaxation. One launch makes the equations, with even and odd columns in separate maps.
// Each later launch runs up to LANES half-sweeps on tiles in local memory, whose halos make the result exact.

enum
{
    RIGHT,
    DOWN,
    M_XX,
    M_XY,
    M_YY,
    B_U,
    B_V,
    TERMS
};

typedef struct
{
    int sweeps;
    float overRelaxation, smoothness, dataEpsilon, smoothnessEpsilon, outlierResidual, edgeContrast,
        edgeFloor, damping;
} Relaxation;

typedef struct
{
    vfloat weight, pullU, pullV;
} Link;

// The link from (x, y) to (x + dx, y + dy).
INLINE Link linkFrom(Maps flow, Maps light, Maps trend, __constant Relaxation* s, int x, int y, int dx,
                     int dy)
{
    vfloat du = at(flow, 0, x + dx, y + dy) - at(flow, 0, x, y),
           dv = at(flow, 1, x + dx, y + dy) - at(flow, 1, x, y);
    if (trend.present)
    {
        du -= at(trend, 2 * dy, x, y);
        dv -= at(trend, 2 * dy + 1, x, y);
    }
    const vfloat contrast = (at(light, 0, x + dx, y + dy) - at(light, 0, x, y)) * (1 / s->edgeContrast);
    const vfloat gate =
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
                      int x, int y, vfloat* terms)
{
    const Link right = linkFrom(flow, light, trend, s, x, y, 1, 0),
               left = linkFrom(flow, light, trend, s, x - 1, y, 1, 0);
    const Link below = linkFrom(flow, light, trend, s, x, y, 0, 1),
               above = linkFrom(flow, light, trend, s, x, y - 1, 0, 1);
    const vfloat xx = at(tensor, J_XX, x, y), xy = at(tensor, J_XY, x, y), yy = at(tensor, J_YY, x, y);
    vfloat xt = at(tensor, J_XT, x, y), yt = at(tensor, J_YT, x, y), energy = at(tensor, J_TT, x, y);
    if (origin.present)
    {
        const vfloat du = at(flow, 0, x, y) - at(origin, 0, x, y),
                     dv = at(flow, 1, x, y) - at(origin, 1, x, y);
        const vfloat movedX = fma(xx, du, fma(xy, dv, xt)), movedY = fma(xy, du, fma(yy, dv, yt));
        energy = vmax(fma(movedX + xt, du, fma(movedY + yt, dv, energy)), 0.f);
        xt = movedX;
        yt = movedY;
    }
    const vfloat data = roughInverseSqrt(vfma(energy * energy, 1 / (s->outlierResidual * s->outlierResidual),
                                              energy + s->dataEpsilon * s->dataEpsilon));
    const vfloat links = (right.weight + left.weight) + (below.weight + above.weight) + s->damping;
    const vfloat a = fma(data, xx, links), b = data * xy, c = fma(data, yy, links);
    const vfloat scale = s->overRelaxation / vmax(a * c - b * b, links * links);
    terms[RIGHT] = right.weight;
    terms[DOWN] = below.weight;
    terms[M_XX] = c * scale;
    terms[M_XY] = -(b * scale);
    terms[M_YY] = a * scale;
    terms[B_U] = (right.pullU - left.pullU) + (below.pullU - above.pullU) - data * xt;
    terms[B_V] = (right.pullV - left.pullV) + (below.pullV - above.pullV) - data * yt;
}

__kernel void makeEquations(MAPS(tensor), MAPS(origin), MAPS(flow), MAPS(light), MAPS(trend),
                            __constant Relaxation* settings, MAPS(equations))
{
    OPEN(tensor);
    OPEN(origin);
    OPEN(flow);
    OPEN(light);
    OPEN(trend);
    OPEN(equations);
    FOR_PIXELS(equations);
    vfloat a[TERMS], b[TERMS];
    makeTerms(tensor, origin, flow, light, trend, settings, 2 * x, y, a);
    makeTerms(tensor, origin, flow, light, trend, settings,
              2 * x + LANES < flow.width ? 2 * x + LANES : 2 * x, y, b);
#pragma unroll
    for (int term = 0; term < TERMS; term++)
    {
        put(equations, term, x, y, (vfloat)(a[term].even, b[term].even));
        put(equations, TERMS + term, x, y, (vfloat)(a[term].odd, b[term].odd));
    }
}

// A tile holds [parity][u, v][row][cell]. Its halo is LANES pixels wide, and as high as the half-sweeps are
// many.
#define CELLS (8 * LANES)
#define PITCH (CELLS + LANES)
#define CHANGE(parity, component, row)                                                                       \
    (tile + (((parity)*2 + (component)) * RELAX_ROWS + (row)) * PITCH + LANES)

INLINE void updateCells(__local float* tile, Maps equations, int width, int x, int y, int row, int cell,
                        int parity, float keep)
{
    const int own = parity * TERMS;
    const vfloat toLeft = at(equations, TERMS - own + RIGHT, x + parity - 1, y),
                 toRight = at(equations, own + RIGHT, x, y);
    const vfloat toAbove = at(equations, own + DOWN, x, y - 1), toBelow = at(equations, own + DOWN, x, y);
    vfloat sums[2];
#pragma unroll
    for (int c = 0; c < 2; c++)
    {
        __local const float* left = CHANGE(1 - parity, c, row) + cell + parity - 1;
        const vfloat vertical =
            fma(toAbove, load(CHANGE(parity, c, row - 1) + cell),
                fma(toBelow, load(CHANGE(parity, c, row + 1) + cell), at(equations, own + B_U + c, x, y)));
        sums[c] = fma(toLeft, load(left), fma(toRight, load(left + 1), vertical));
    }
    const vint column = (RAMP + x) * 2 + parity, exists = (column >= 0) & (column < width);
    const vfloat xy = at(equations, own + M_XY, x, y);
#pragma unroll
    for (int c = 0; c < 2; c++)
    {
        __local float* change = CHANGE(parity, c, row) + cell;
        store(change, masked(exists, fma(at(equations, own + (c ? M_YY : M_XX), x, y), sums[c],
                                         fma(xy, sums[1 - c], keep * load(change)))));
    }
}

// Continues from the change so far, if there is one. Writes the new change, or with a flow the flow plus it.
__kernel void sweep(MAPS(equations), MAPS(before), MAPS(flow), int halfSweeps, float keep, MAPS(target))
{
    OPEN(equations);
    OPEN(before);
    OPEN(flow);
    OPEN(target);
    __local float tile[4 * RELAX_ROWS * PITCH + 2 * LANES];
    const int innerRows = RELAX_ROWS - 2 * halfSweeps, innerColumns = 2 * (CELLS - LANES);
    const int left = (int)get_group_id(0) * innerColumns - LANES,
              top = (int)get_group_id(1) * innerRows - halfSweeps;
    for (int i = ITEM * LANES; i < 4 * RELAX_ROWS * PITCH + 2 * LANES; i += GROUP_ITEMS * LANES)
        store(tile + i, (vfloat)(0.f));
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int i = ITEM * LANES; before.present && i < RELAX_ROWS * CELLS; i += GROUP_ITEMS * LANES)
    {
        const int row = i / CELLS, cell = i % CELLS, x = left + 2 * cell, y = top + row;
        for (int c = 0; c < 2 && y >= 0 && y < target.height; c++)
        {
            const vfloat a = masked(RAMP + x >= 0, atAny(before, c, x, y)),
                         b = atAny(before, c, x + LANES, y);
            store(CHANGE(0, c, row) + cell, (vfloat)(a.even, b.even));
            store(CHANGE(1, c, row) + cell, (vfloat)(a.odd, b.odd));
        }
    }
    barrier(CLK_LOCAL_MEM_FENCE);

    for (int step = 0; step < halfSweeps; step++)
    {
        const int first = max(step + 1, -top), end = min(RELAX_ROWS - 1 - step, target.height - top);
        for (int i = first * CELLS + ITEM * LANES; i < end * CELLS; i += GROUP_ITEMS * LANES)
        {
            const int row = i / CELLS, cell = i % CELLS;
            if (left / 2 + cell < equations.width)
                updateCells(tile, equations, target.width, left / 2 + cell, top + row, row, cell,
                            (top + row + step) & 1, keep);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
    }

    for (int i = ITEM * LANES; i < innerRows * innerColumns; i += GROUP_ITEMS * LANES)
    {
        const int row = halfSweeps + i / innerColumns, column = LANES + i % innerColumns, x = left + column,
                  y = top + row;
        for (int c = 0; c < 2 && x < target.width && y < target.height; c++)
        {
            vfloat change;
            change.even = load(CHANGE(0, c, row) + column / 2).lo;
            change.odd = load(CHANGE(1, c, row) + column / 2).lo;
            put(target, c, x, y,
                flow.present ? at(flow, c, x, y) + vclamp(change, -LARGEST_STEP, LARGEST_STEP) : change);
        }
    }
}
