// SPDX-License-Identifier: Apache-2.0

// Finds the missing pixels of a frame, and fills them in.

KERNEL void missingPixelsMask(MAPS(grey), MAPS(luminance), MAPS(target))
{
    OPEN(grey);
    OPEN(luminance);
    OPEN(target);
    FOR_PIXELS(target);
    const vint present = fabs(at(grey, 0, x, y)) <= LARGEST_PIXEL;
    put(target, FILL_LIGHT, x, y, masked(present, at(luminance, 0, x, y)));
    put(target, FILL_PRESENT, x, y, masked(present, 1.f));
}

KERNEL void missingPixelsFill(MAPS(level), MAPS(coarser), float4 stepAndGain, MAPS(target))
{
    OPEN(level);
    OPEN(coarser);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat present = at(level, FILL_PRESENT, x, y), lacking = vmax(ENOUGH_PRESENT - present, 0.f);
    put(target, 0, x, y,
        fma(resampled(coarser, 0, x, y, stepAndGain), lacking, at(level, FILL_LIGHT, x, y)) /
            (present + lacking));
}
