// SPDX-License-Identifier: Apache-2.0

// Bicubic warping.

KERNEL void warp(MAPS(source), __constant WarpKernel* cubic, MAPS(flow), MAPS(target))
{
    OPEN(source);
    OPEN(flow);
    OPEN(target);
    FOR_PIXELS(target);
    put(target, 0, x, y, bicubic(source, cubic, follow(flow, x, y)));
}
