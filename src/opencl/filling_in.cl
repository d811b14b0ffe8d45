// SPDX-License-Identifier: Apache-2.0

// Filling-in of the published models: unreliable pixels take the flow of similar neighbours.

KERNEL void fillingIn(MAPS(flow), MAPS(reliable), MAPS(luminance), int radius, float perDistance,
                      float perLight, MAPS(target))
{
    OPEN(flow);
    OPEN(reliable);
    OPEN(luminance);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat ownLight = at(luminance, 0, x, y), ownU = at(flow, 0, x, y), ownV = at(flow, 1, x, y);
    const vint missing = at(reliable, 0, x, y) <= 0.f;
    vfloat sumU = 0.f, sumV = 0.f, total = 1e-30f;
    if (anyLane(missing))
        for (int dy = -radius; dy <= radius; dy++)
            for (int dx = -radius; dx <= radius; dx++)
            {
                const vfloat contrast = at(luminance, 0, x + dx, y + dy) - ownLight;
                const vfloat weight = masked(
                    at(reliable, 0, x + dx, y + dy) > 0.f,
                    vexp(vfma(contrast * contrast, perLight, (float)(dx * dx + dy * dy) * perDistance)));
                sumU = fma(weight, at(flow, 0, x + dx, y + dy) - ownU, sumU);
                sumV = fma(weight, at(flow, 1, x + dx, y + dy) - ownV, sumV);
                total += weight;
            }
    put(target, 0, x, y, ownU + masked(missing, sumU / total));
    put(target, 1, x, y, ownV + masked(missing, sumV / total));
}
