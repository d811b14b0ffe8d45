// SPDX-License-Identifier: Apache-2.0

// V1 and MT pooling of the recurrent model.

enum
{
    D_X,
    D_Y,
    D_T,
    D_CONTRAST,
    DERIVATIVES
};
enum
{
    EVEN_X,
    ODD_X,
    EVEN_Y,
    ODD_Y,
    CHANNELS
};

// The derivatives of a group's pixels, from one pixel left of them and one row above.
#define SPAN ((GROUP_X + 1) * LANES)
#define TILE (SPAN * (GROUP_Y + 2))

INLINE Vec both(Maps a, Maps b, int x, int y)
{
    return atAny(a, 0, x, y) + atAny(b, 0, x, y);
}

INLINE void filter3x3(const Vec* w, float side, float evenGain, Vec z[CHANNELS][D_CONTRAST], int d)
{
    const Vec corners = (w[0] + w[2]) + (w[6] + w[8]), across = w[3] + w[5], down = w[1] + w[7],
              diagonal = w[8] - w[0], antidiagonal = w[2] - w[6];
    z[EVEN_X][d] = vfma(vfma(down, -2.f, corners), side, vfma(w[4], -2.f, across)) * evenGain;
    z[ODD_X][d] = vfma(diagonal + antidiagonal, side, w[5] - w[3]);
    z[EVEN_Y][d] = vfma(vfma(across, -2.f, corners), side, vfma(w[4], -2.f, down)) * evenGain;
    z[ODD_Y][d] = vfma(diagonal - antidiagonal, side, w[7] - w[1]);
}

INLINE void addOrientation(const Vec* even, const Vec* odd, Vec weight, Vec least, Vec* tensor)
{
    const Vec xx = vfma(even[D_X], even[D_X], odd[D_X] * odd[D_X]),
              yy = vfma(even[D_Y], even[D_Y], odd[D_Y] * odd[D_Y]), gain = weight / (xx + yy + least);
    tensor[J_XX] = vfma(xx, gain, tensor[J_XX]);
    tensor[J_YY] = vfma(yy, gain, tensor[J_YY]);
    tensor[J_XY] = vfma(vfma(even[D_X], even[D_Y], odd[D_X] * odd[D_Y]), gain, tensor[J_XY]);
    tensor[J_XT] = vfma(vfma(even[D_X], even[D_T], odd[D_X] * odd[D_T]), gain, tensor[J_XT]);
    tensor[J_YT] = vfma(vfma(even[D_Y], even[D_T], odd[D_Y] * odd[D_T]), gain, tensor[J_YT]);
    tensor[J_TT] = vfma(vfma(even[D_T], even[D_T], odd[D_T] * odd[D_T]), gain, tensor[J_TT]);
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

    Vec z[CHANNELS][D_CONTRAST], sum[TENSOR_MAPS] = {(Vec)(0.f)};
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
    const Vec faintest =
        vclamp(fabs(both(reference, warped, x, y) * 0.5f) * (1 / DARK_LIGHT), DARKEST_SHARE, 1.f) *
        semiSaturation;
    addOrientation(z[EVEN_X], z[ODD_X], inside, faintest * faintest, sum);
    addOrientation(z[EVEN_Y], z[ODD_Y], inside, faintest * faintest, sum);
#pragma unroll
    for (int map = 0; map < TENSOR_MAPS; map++)
        put(tensor, map, x, y, sum[map]);
}
