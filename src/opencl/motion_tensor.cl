// SPDX-License-Identifier: Apache-2.0

// V1 and MT pooling of the recurrent model.

#include "../stages/motion_tensor/shared_filters.hpp"

// The derivatives of a group's pixels, from one pixel left of them and one row above.
#define SPAN ((GROUP_X + 1) * LANES)
#define TILE (SPAN * (GROUP_Y + 2))

INLINE Vec both(Maps a, Maps b, int x, int y)
{
    return atAny(a, 0, x, y) + atAny(b, 0, x, y);
}

INLINE void differentiate(Maps a, Maps b, int x, int y, __local float* cell)
{
    store(cell + D_X * TILE, vfma(both(a, b, x + 1, y) - both(a, b, x - 1, y), 1.f / 3,
                                  (both(a, b, x - 2, y) - both(a, b, x + 2, y)) * (1.f / 24)));
    store(cell + D_Y * TILE, vfma(both(a, b, x, y + 1) - both(a, b, x, y - 1), 1.f / 3,
                                  (both(a, b, x, y - 2) - both(a, b, x, y + 2)) * (1.f / 24)));
    store(cell + D_T * TILE, atAny(b, 0, x, y) - atAny(a, 0, x, y));
    store(cell + D_CONTRAST * TILE, both(a, b, x, y) * 0.5f);
}

KERNEL void motionTensor(Maps reference, Maps warped, Maps flow, Maps change, float4 toChange, Maps present,
                         float side, float evenGain, float semiSaturation, Maps tensor)
{
    __local float tile[DERIVATIVES * TILE];
    for (int i = ITEM * LANES; i < TILE; i += GROUP_ITEMS * LANES)
        if (GROUP_LEFT + i % SPAN <= tensor.width + LANES)
            differentiate(reference, warped, GROUP_LEFT + i % SPAN - 1,
                          clampIndex(GROUP_TOP + i / SPAN - 1, 0, tensor.height - 1), tile + i);
    barrier(CLK_LOCAL_MEM_FENCE);
    // The derivatives are replicated beyond the frame.
    for (int i = ITEM * SPAN; i < DERIVATIVES * TILE; i += GROUP_ITEMS * SPAN)
    {
        const int last = tensor.width - GROUP_LEFT;
        if (GROUP_LEFT == 0)
            tile[i] = tile[i + 1];
        if (last + 1 < SPAN)
            tile[i + last + 1] = tile[i + last];
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    AT_OWN_PIXELS(tensor);

    Vec z[CHANNELS][D_CONTRAST], sum[TENSOR_MAPS];
    const Vec discount = 0.f - resampledOr(change, x, y, toChange, 0.f);
#pragma unroll
    for (int d = 0; d < D_CONTRAST; d++)
    {
        Vec window[9];
#pragma unroll
        for (int i = 0; i < 9; i++)
        {
            __local const float* cell = tile + (y - GROUP_TOP + i / 3) * SPAN + x - GROUP_LEFT + i % 3;
            window[i] = d == D_T ? fma(load(cell + D_CONTRAST * TILE), discount, load(cell + d * TILE))
                                 : load(cell + d * TILE);
        }
        filter3x3(window, side, evenGain, z, d);
    }
    const Vec px = at(flow, 0, x, y) + columns(x), py = at(flow, 1, x, y) + (float)y;
    const Vec square = atOr(present, x, y, 1.f) * atOr(present, x, y, 1.f);
    const Vec inside =
        masked((vmin(px, py) >= -0.5f) & (px <= (float)flow.width - 0.5f) & (py <= (float)flow.height - 0.5f),
               square * square);
    tensorOf(z, inside, both(reference, warped, x, y) * 0.5f, semiSaturation, sum);
#pragma unroll
    for (int map = 0; map < TENSOR_MAPS; map++)
        put(tensor, map, x, y, sum[map]);
}
