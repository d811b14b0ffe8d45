// SPDX-License-Identifier: Apache-2.0

// The third frame's mismatch with coarse maps, and the landing of each pixel.

#include "../stages/third_frame/shared.hpp"

KERNEL void thirdFrameMismatch(Maps reference, Maps warped, Maps change, float4 toChange, Maps presence,
                               float4 toPresence, float semiSaturation, Maps target)
{
    AT_OWN_PIXELS(target);
    put(target, 0, x, y,
        mismatchOf(reference, warped, x, y, resampledOr(change, x, y, toChange, 0.f),
                   resampledOr(presence, x, y, toPresence, 1.f), semiSaturation));
}

// The keys start as zero.
KERNEL void thirdFrameLand(Maps flow, Maps cost, int indexBits, int levels, Maps keys)
{
    AT_OWN_PIXELS(flow);
    for (int column = x; column < min(x + LANES, flow.width); column++)
    {
        const float px = (float)(column + 1) + rowOf(flow, 0, y)[column],
                    py = rowOf(flow, 1, y)[column] + (float)(y + 1);
        const int rank = (int)(fmin(rowOf(cost, 0, y)[column], 1.f) * (float)levels);
        if (px >= 0.f && px < (float)keys.width && py >= 0.f && py < (float)keys.height)
            atomic_min((__global int*)rowOf(keys, 0, (int)py) + (int)px,
                       (rank << indexBits) + y * flow.stride + column - INT_MAX);
    }
}
