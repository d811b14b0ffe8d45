// SPDX-License-Identifier: Apache-2.0

// Finds the flat margins whose outline stays in place. One work-group does each side.

typedef struct
{
    float light;
    int flat, step; // each is the depth if there is none
} Margin;

INLINE Margin marginOf(Maps frame, int side, int line, int depth, float tolerance)
{
    const int stride = (side < BAR_TOP ? 1 : frame.stride) * (side % 2 ? -1 : 1),
              border = side % 2 ? depth - 1 : 0;
    __global const float* first =
        side < BAR_TOP ? rowOf(frame, 0, line) + border : rowOf(frame, 0, border) + line;
    int flat = 0;
    while (flat < depth && fabs(first[(long)flat * stride] - *first) <= tolerance)
        flat++;
    const int end = min(flat + BAR_RINGING + 1, depth);
    int step = flat;
    while (step < end && fabs(first[(long)step * stride] - *first) <= 1.5f * tolerance + BAR_STEP)
        step++;
    const Margin margin = {*first, flat, step < end ? step : depth};
    return margin;
}

KERNEL void bars(Maps reference, Maps next, Maps scene, Maps target)
{
    __local int stepped, sameFlat, sameStep;
    if (ITEM == 0)
        stepped = sameFlat = sameStep = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    const int side = PLANE, lines = side < BAR_TOP ? reference.height : reference.width,
              depth = side < BAR_TOP ? reference.width : reference.height;
    const float tolerance = BAR_FLATNESS * sqrt(scene.data[SCENE_NOISE]),
                corner = side % 2 ? rowOf(reference, 0, reference.height - 1)[reference.width - 1]
                                  : reference.data[0];
    __global float* lengths = rowOf(target, 0, side);
    for (int line = ITEM; line < lines; line += GROUP_ITEMS)
    {
        const Margin a = marginOf(reference, side, line, depth, tolerance),
                     b = marginOf(next, side, line, depth, tolerance);
        const bool counts = min(a.flat, b.flat) >= THINNEST_BAR && fabs(a.light - corner) <= tolerance;
        lengths[line] = counts ? min(a.step < depth ? a.step : a.flat, b.step < depth ? b.step : b.flat) : 0;
        if (counts && max(a.step, b.step) < depth)
        {
            atomic_inc(&stepped);
            atomic_add(&sameFlat, a.flat == b.flat);
            atomic_add(&sameStep, a.step == b.step);
        }
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    const float kept = max(sameFlat, sameStep);
    const bool isBar = kept > BAR_MAJORITY * (float)stepped && kept > BAR_COVERAGE * (float)lines;
    for (int line = ITEM; line < target.width; line += GROUP_ITEMS)
    {
        lengths[line] = isBar && line < lines ? lengths[line] : 0.f;
        padFrom(target, 0, line, side);
    }
}
