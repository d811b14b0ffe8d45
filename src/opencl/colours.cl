// SPDX-License-Identifier: Apache-2.0

// The bytes that the doubt and the competition compare.

#include "../stages/colours/shared.hpp"

KERNEL void colours(Maps luminance, Maps chroma, Maps exposure, __constant Taps* surround, Maps target)
{
    __local float lines[GROUP_Y][LINE];
    const Vec blur = blurred(luminance, 0, surround, lines[get_local_id(1)] + PAD);
    AT_OWN_PIXELS(target);
    store((__global int*)rowOf(target, 0, y) + x,
          colourBytes(luminance, chroma, byteScalesOf(exposure), blur, x, y));
}

INLINE int byteMeans(int a, int b)
{
    return as_int(rhadd(as_uchar4(a), as_uchar4(b)));
}

// It also pads the first map.
KERNEL void coloursPhases(Maps target)
{
    FOR_ITEMS(target.width, target.height);
    const int own = bitsAt(target, 0, x, line), below = bitsAt(target, 0, x, line + 1),
              right = byteMeans(own, bitsAt(target, 0, x + 1, line));
    __global int* row = (__global int*)rowOf(target, 0, line);
    for (int i = x == 0 ? -PAD : x; i < (x == target.width - 1 ? target.stride - PAD : x); i++)
        if (i != x)
            row[i] = own;
    if (target.count == 1)
        return;
    putBits(target, 1, x, line, right);
    putBits(target, 2, x, line, byteMeans(own, below));
    putBits(target, 3, x, line, byteMeans(right, byteMeans(below, bitsAt(target, 0, x + 1, line + 1))));
}
