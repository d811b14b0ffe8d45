// SPDX-License-Identifier: Apache-2.0

// Area V2 and the pooling that it modulates (Medathati et al. 2017, equations 5 to 9).

// Peaks are floats that are not negative, and so are ordered as their bits are.
KERNEL void v2Reset(__global int* peaks)
{
    for (int map = ITEM; map < 2; map += GROUP_ITEMS)
        peaks[map] = as_int(FLT_MIN);
}

KERNEL void v2Contrast(Maps responses, int orientations, float threshold, Maps amplitudes, Maps maps,
                       __global int* peaks)
{
    __local int groupVariance, groupSquares;
    const int x = COLUMN, y = ROW;
    Vec variance = 0.f, squares = 0.f;
    if (x < maps.width && y < maps.height)
    {
        Vec sum = 0.f;
        for (int k = 0; k < orientations / 2; k++)
        {
            Vec z[4];
            loadResponses(responses, orientations, k, x, y, z);
#pragma unroll
            for (int i = 0; i < 4; i += 2)
            {
                const Vec energy = masked(RAMP + x < maps.width, norm2(z[i], z[i + 1])),
                          amplitude = sqrt(energy);
                put(amplitudes, i == 0 ? k : partnerOf(k, orientations), x, y, amplitude);
                sum += amplitude;
                squares += energy;
            }
        }
        const float share = 1.f / (float)orientations;
        const Vec mean = sum * share;
        variance = mean > threshold ? vmax(squares * share - mean * mean, 0.f) : (Vec)(-1.f);
        put(maps, V2_CONFIDENCE, x, y, variance);
        put(maps, V2_STRUCTURE, x, y, squares);
    }
    REDUCE(float, max, variance, mostVariance);
    REDUCE(float, max, squares, mostSquares);
    GROUP_REDUCE(atomic_max, groupVariance, 0, as_int(mostVariance));
    GROUP_REDUCE(atomic_max, groupSquares, 0, as_int(mostSquares));
    if (ITEM == 0)
    {
        atomic_max(peaks + V2_CONFIDENCE, groupVariance);
        atomic_max(peaks + V2_STRUCTURE, groupSquares);
    }
}

KERNEL void v2Normalize(__global const int* peaks, Maps maps)
{
    AT_OWN_PIXELS(maps);
    const Vec variance = at(maps, V2_CONFIDENCE, x, y);
    put(maps, V2_CONFIDENCE, x, y, masked(variance >= 0.f, 1.f - variance / as_float(peaks[V2_CONFIDENCE])));
    put(maps, V2_STRUCTURE, x, y, at(maps, V2_STRUCTURE, x, y) / as_float(peaks[V2_STRUCTURE]));
}

#define SIDE (2 * POOL_RADIUS + 1)

INLINE void powers(Vec base, Vec* centre)
{
    const Vec inverse = 1.f / base;
    centre[0] = 1.f;
#pragma unroll
    for (int i = 1; i <= POOL_RADIUS; i++)
    {
        centre[i] = centre[i - 1] * base;
        centre[-i] = centre[1 - i] * inverse;
    }
}

KERNEL void v2Pooling(Maps opponent, Maps amplitudes, Maps structure, __constant EnergyBank* bank,
                      float maxSigma, float eta, float slope, float offset, float gradientThreshold,
                      Maps drive)
{
    AT_OWN_PIXELS(drive);
    const Vec sigma = vexp(at(structure, 0, x, y) * -eta) * maxSigma,
              falloff = -0.5f / vmax(sigma * sigma, 0.05f);
    Vec gaussian[SIDE], sums[2 * SPEEDS] = {(Vec)(0.f)};
#pragma unroll
    for (int i = 0; i <= POOL_RADIUS; i++)
        gaussian[POOL_RADIUS - i] = gaussian[POOL_RADIUS + i] = vexp(falloff * (float)(i * i));
    for (int theta = 0; theta < bank->orientations; theta++)
    {
        const Vec gx = slopeX(amplitudes, theta, x, y), gy = slopeY(amplitudes, theta, x, y),
                  size = sqrt(norm2(gx, gy));
        const Vec scale = masked(size > gradientThreshold, slope / (size + 1e-6f));
        Vec alongX[SIDE], alongY[SIDE], pooled[SPEEDS] = {(Vec)(0.f)}, total = 0.f;
        powers(vexp(gx * scale), alongX + POOL_RADIUS);
        powers(vexp(gy * scale), alongY + POOL_RADIUS);
        for (int row = 0; row < SIDE; row++)
#pragma unroll
            for (int column = 0; column < SIDE; column++)
            {
                const Vec weight =
                    gaussian[row] * gaussian[column] / vfma(alongY[row] * offset, alongX[column], 1.f);
                total += weight;
#pragma unroll
                for (int speed = 0; speed < SPEEDS; speed++)
                    pooled[speed] = fma(
                        weight,
                        at(opponent, theta * SPEEDS + speed, x + column - POOL_RADIUS, y + row - POOL_RADIUS),
                        pooled[speed]);
            }
#pragma unroll
        for (int speed = 0; speed < SPEEDS; speed++)
        {
            sums[2 * speed] = vfma(pooled[speed] / total, bank->cosTheta[theta], sums[2 * speed]);
            sums[2 * speed + 1] = vfma(pooled[speed] / total, bank->sinTheta[theta], sums[2 * speed + 1]);
        }
    }
#pragma unroll
    for (int map = 0; map < 2 * SPEEDS; map++)
        put(drive, map, x, y, sums[map]);
}
