// SPDX-License-Identifier: Apache-2.0

// The spatial Gabor filters of the published models.

INLINE void quadratureLine(__local const float* centre, __constant Taps* cosine, __constant Taps* sine,
                           Vec* even, Vec* odd)
{
    *even = load(centre) * cosine->weight[0];
    *odd = 0.f;
    for (int i = 1; i <= cosine->radius; i++)
    {
        const Vec ahead = load(centre + i), behind = load(centre - i);
        *even = vfma(ahead + behind, cosine->weight[i], *even);
        *odd = vfma(ahead - behind, sine->weight[i], *odd);
    }
}

// Writes one quad of each of a vector's pixels, which lie step floats apart.
INLINE void storeQuads(__global float* target, int step, const Vec* z)
{
    float values[4][LANES];
#pragma unroll
    for (int i = 0; i < 4; i++)
        store(values[i], z[i]);
#pragma unroll
    for (int lane = 0; lane < LANES; lane++)
        vstore4((float4)(values[0][lane], values[1][lane], values[2][lane], values[3][lane]), 0,
                target + lane * step);
}

KERNEL void gabor(Maps luminance, __constant GaborBank* bank, Maps responses)
{
    __local float lines[3][GROUP_Y][LINE];
    __local float *even = lines[0][get_local_id(1)] + PAD, *odd = lines[1][get_local_id(1)] + PAD,
                  *smooth = lines[2][get_local_id(1)] + PAD;
    const int x = COLUMN, y = ROW, own = x - GROUP_LEFT, pairs = bank->orientations / 2;
    FOR_LINE(i, bank->radius, luminance.width)
        store(smooth + i, blurColumn(luminance, 0, GROUP_LEFT + i, y, &bank->envelope));
    Vec mean = 0.f, partnerEven = 0.f, partnerOdd = 0.f;
    // Downwards, so that the orientation pi / 2 is ready when its partner 0 is written.
    for (int k = pairs; k >= 0; k--)
    {
        FOR_LINE(i, bank->radius, luminance.width)
        {
            Vec a = atAny(luminance, 0, GROUP_LEFT + i, y) * bank->cosY[k].weight[0], b = 0.f;
            for (int j = 1; j <= bank->radius; j++)
            {
                const Vec ahead = atAny(luminance, 0, GROUP_LEFT + i, y + j),
                          behind = atAny(luminance, 0, GROUP_LEFT + i, y - j);
                a = vfma(ahead + behind, bank->cosY[k].weight[j], a);
                b = vfma(ahead - behind, bank->sinY[k].weight[j], b);
            }
            store(even + i, a);
            store(odd + i, b);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        if (x < luminance.width && y < luminance.height)
        {
            Vec cosCos, sinCos, cosSin, sinSin;
            quadratureLine(even + own, bank->cosX + k, bank->sinX + k, &cosCos, &sinCos);
            quadratureLine(odd + own, bank->cosX + k, bank->sinX + k, &cosSin, &sinSin);
            if (k == pairs)
                mean = blurLine(smooth + own, &bank->envelope);
            cosCos = vfma(mean, -bank->dc[k], cosCos);
            const Vec z[4] = {cosCos - sinSin, cosSin + sinCos, k ? cosCos + sinSin : partnerEven,
                              k ? cosSin - sinCos : partnerOdd};
            if (k == pairs)
            {
                partnerEven = z[0];
                partnerOdd = z[1];
            }
            else
            {
                __global float* target = rowOf(responses, 0, y) + 4 * (x * pairs + k);
                storeQuads(target, 4 * pairs, z);
                // Warping reads one pixel beyond the row, with a weight of zero.
                if (x + LANES >= luminance.width)
                    vstore4((float4)(0.f), (luminance.width - x) * pairs, target);
            }
        }
        barrier(CLK_LOCAL_MEM_FENCE);
    }
}
