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

INLINE vfloat both(Maps a, Maps b, int x, int y)
{
    return atAny(a, 0, x, y) + atAny(b, 0, x, y);
}

INLINE void filter3x3(__local const float* corner, float side, float evenGain,
                      vfloat z[CHANNELS][DERIVATIVES], int d)
{
    vfloat smooth[3], even[3], odd[3];
#pragma unroll
    for (int i = 0; i < 3; i++)
    {
        const vfloat a = load(corner + i), b = load(corner + SPAN + i), c = load(corner + 2 * SPAN + i);
        even[i] = vfma(b, -2.f, a + c);
        odd[i] = c - a;
        smooth[i] = vfma(even[i], side, b);
    }
    const vfloat curvature = vfma(smooth[1], -2.f, smooth[0] + smooth[2]);
    z[EVEN_X][d] = curvature * evenGain;
    z[ODD_X][d] = (smooth[2] - smooth[0]) * 0.5f;
    z[EVEN_Y][d] = vfma(vfma(even[1], -2.f, even[0] + even[2]), side, even[1]) * evenGain;
    z[ODD_Y][d] = vfma(vfma(odd[1], -2.f, odd[0] + odd[2]), side, odd[1]) * 0.5f;
}

INLINE vfloat contrast(const vfloat* z, vfloat rest)
{
    return fma(z[D_X], z[D_X], fma(z[D_Y], z[D_Y], rest));
}

INLINE void addChannel(const vfloat* z, vfloat gain, vfloat* tensor)
{
    const vfloat x = z[D_X] * gain, y = z[D_Y] * gain;
    tensor[J_XX] = fma(x, z[D_X], tensor[J_XX]);
    tensor[J_XY] = fma(x, z[D_Y], tensor[J_XY]);
    tensor[J_YY] = fma(y, z[D_Y], tensor[J_YY]);
    tensor[J_XT] = fma(x, z[D_T], tensor[J_XT]);
    tensor[J_YT] = fma(y, z[D_T], tensor[J_YT]);
    tensor[J_TT] = fma(z[D_T] * gain, z[D_T], tensor[J_TT]);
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

__kernel void motionTensor(MAPS(reference), MAPS(warped), MAPS(flow), MAPS(change), float side,
                           float evenGain, float semiSaturation, MAPS(tensor))
{
    OPEN(reference);
    OPEN(warped);
    OPEN(flow);
    OPEN(change);
    OPEN(tensor);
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
    FOR_PIXELS(tensor);

    vfloat z[CHANNELS][DERIVATIVES], sum[TENSOR_MAPS] = {(vfloat)(0.f)};
#pragma unroll
    for (int d = 0; d < DERIVATIVES; d++)
        filter3x3(tile + d * TILE + (y - GROUP_TOP) * SPAN + x - GROUP_LEFT, side, evenGain, z, d);
#pragma unroll
    for (int c = 0; c < CHANNELS; c++)
        z[c][D_T] = fma(z[c][D_CONTRAST], 0.f - atOr(change, x, y, 0.f), z[c][D_T]);
    const vint inside = follow(flow, x, y).inside;
    const vfloat least = semiSaturation * semiSaturation;
#pragma unroll
    for (int c = EVEN_X; c < CHANNELS; c += 2)
    {
        const vfloat gain = masked(inside, 1.f) / contrast(z[c], contrast(z[c + 1], least));
        addChannel(z[c], gain, sum);
        addChannel(z[c + 1], gain, sum);
    }
#pragma unroll
    for (int map = 0; map < TENSOR_MAPS; map++)
        put(tensor, map, x, y, sum[map]);
}
