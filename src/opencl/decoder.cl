// SPDX-License-Identifier: Apache-2.0

// The MT nonlinearity and the readout of its population. stages/decoder/cpu.hpp explains the fit.

typedef struct
{
    vfloat n, x, y, xx, xy, yy, z, xz, yz;
} Moments;

INLINE void addToFit(Moments* m, vfloat input, float2 c, float variance)
{
    const vfloat weight = vexp(input + input), wx = weight * c.x, wy = weight * c.y;
    const vfloat value = vfma(input, variance, 0.5f * (c.x * c.x + c.y * c.y));
    m->n += weight;
    m->x += wx;
    m->y += wy;
    m->xx = vfma(wx, c.x, m->xx);
    m->xy = vfma(wx, c.y, m->xy);
    m->yy = vfma(wy, c.y, m->yy);
    m->z = fma(weight, value, m->z);
    m->xz = fma(wx, value, m->xz);
    m->yz = fma(wy, value, m->yz);
}

KERNEL void decoder(MAPS(drive), MAPS(reliable), int directions, int speeds, __constant float* cosD,
                    __constant float* sinD, __constant float* weights, float fitVariance, MAPS(flow))
{
    OPEN(drive);
    OPEN(reliable);
    OPEN(flow);
    FOR_PIXELS(flow);
    vfloat u = 0.f, v = 0.f;
    Moments m = {(vfloat)((float)directions)};
    for (int d = 0; d < directions; d++)
        for (int speed = 0; speed < speeds; speed++)
        {
            vfloat input =
                vfma(at(drive, 2 * speed, x, y), cosD[d], at(drive, 2 * speed + 1, x, y) * sinD[d]);
            for (int sign = 0; sign < 2; sign++, input = -input, weights += 2)
                if (fitVariance > 0)
                    addToFit(&m, input, (float2)(weights[0], weights[1]), fitVariance);
                else
                {
                    const vfloat response = vexp(input) - 1.f;
                    u = vfma(response, weights[0], u);
                    v = vfma(response, weights[1], v);
                }
        }
    if (fitVariance > 0)
    {
        const vfloat meanX = m.x / m.n, meanY = m.y / m.n, p = m.xz - meanX * m.z, q = m.yz - meanY * m.z;
        const vfloat a = m.xx - meanX * m.x, b = m.xy - meanX * m.y, c = m.yy - meanY * m.y,
                     determinant = vmax(a * c - b * b, 1e-12f);
        u = (c * p - b * q) / determinant;
        v = (a * q - b * p) / determinant;
    }
    for (int i = 0; i < 2; i++)
        put(flow, i, x, y,
            fma(vclamp(i ? v : u, -LARGEST_STEP, LARGEST_STEP), at(reliable, 0, x, y), at(flow, i, x, y)));
}
