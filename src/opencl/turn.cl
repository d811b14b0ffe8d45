// SPDX-License-Identifier: Apache-2.0

// The spiral cells, whose columns are spirals, and the flow along a turn.

KERNEL void turnTemplates(MAPS(reference), MAPS(spirals), MAPS(templates))
{
    OPEN(reference);
    OPEN(spirals);
    OPEN(templates);
    FOR_PIXELS(templates);
    const float middleX = 0.5f * (float)(reference.width - 1), middleY = 0.5f * (float)(reference.height - 1);
    const float dx = (float)(y % reference.width) - middleX, dy = (float)(y / reference.width) - middleY;
    const vfloat along = at(spirals, 0, x, 0), across = at(spirals, 1, x, 0);
    const Position p = locate(vfma(along, dx, vfma(across, -dy, middleX)),
                              vfma(along, dy, vfma(across, dx, middleY)), reference);
    put(templates, 0, x, y, masked(p.inside, bilinear(reference, 0, p)));
}

KERNEL void turnResponses(MAPS(templates), MAPS(following), MAPS(responses))
{
    OPEN(templates);
    OPEN(following);
    OPEN(responses);
    FOR_PIXELS(responses);
    const int width = following.width - SPIRAL_SHIFTS;
    vfloat sum = 0.f, energy = LEAST_SPIRAL_ENERGY;
    for (int row = 0; row < following.height - SPIRAL_SHIFTS; row++)
    {
        __global const float* seen = rowOf(following, 0, row + y / SPIRAL_SHIFTS) + y % SPIRAL_SHIFTS;
        for (int column = 0; column < width; column++)
        {
            const vfloat pattern = at(templates, 0, x, row * width + column);
            sum = vfma(pattern, seen[column], sum);
            energy = fma(pattern, pattern, energy);
        }
    }
    put(responses, 0, x, y, sum / sqrt(energy));
}

INLINE void throughHomography(const float* h, vfloat* x, vfloat* y)
{
    const vfloat depth = vmax(vfma(*x, h[6], vfma(*y, h[7], h[8])), LEAST_DEPTH),
                 across = vfma(*x, h[0], vfma(*y, h[1], h[2]));
    *y = vfma(*x, h[3], vfma(*y, h[4], h[5])) / depth;
    *x = across / depth;
}

KERNEL void turnFlow(MAPS(flow), TurnPath path, MAPS(target))
{
    OPEN(flow);
    OPEN(target);
    FOR_PIXELS(target);
    vfloat toX = columns(x), toY = (float)y;
    throughHomography(path.before, &toX, &toY);
    if (flow.present)
    {
        const Position p = locate(toX, toY, flow);
        toX += bilinear(flow, 0, p);
        toY += bilinear(flow, 1, p);
    }
    throughHomography(path.after, &toX, &toY);
    put(target, 0, x, y, toX - columns(x));
    put(target, 1, x, y, toY - (float)y);
}

KERNEL void turnMarkLost(MAPS(flow), MAPS(present), float mark, MAPS(target))
{
    OPEN(flow);
    OPEN(present);
    OPEN(target);
    FOR_PIXELS(target);
    const Position p = follow(flow, x, y);
    const vint seen = present.present ? p.inside & (bilinear(present, 0, p) > 0.5f) : p.inside;
    put(target, 0, x, y, seen ? at(target, 0, x, y) : (vfloat)(mark));
}
