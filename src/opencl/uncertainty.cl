// SPDX-License-Identifier: Apache-2.0

// The count of the pixels that land on each one, and a work-item for each square's repetition.

#include "../stages/uncertainty/shared_clues.hpp"

// The target starts as zero.
KERNEL void uncertaintyCoverage(Maps backward, Maps target)
{
    AT_OWN_PIXELS(target);
    for (int column = x; column < min(x + LANES, target.width); column++)
    {
        const float px = (float)column + 0.5f + rowOf(backward, 0, y)[column],
                    py = rowOf(backward, 1, y)[column] + ((float)y + 0.5f);
        if (px >= 0.f && px < (float)target.width && py >= 0.f && py < (float)target.height)
            atomic_inc((__global int*)rowOf(target, 0, (int)py) + (int)px);
    }
}

KERNEL void uncertaintyRepetition(Maps light, Maps target)
{
    FOR_ITEMS(target.width, target.height);
    putValue(target, 0, x, line, repetitionOf(light, target, x, line));
}
