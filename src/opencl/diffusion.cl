// SPDX-License-Identifier: Apache-2.0

// Lateral connections in MT: trilateral filtering and confidence-gated diffusion.

// The third dimension of the launch counts pairs of maps.
KERNEL void diffusion(MAPS(source), MAPS(luminance), MAPS(confidence), int radius, int spacing,
                      float perDistance, float perResponse, float perLight, float rate, MAPS(target),
                      MAPS(nextConfidence))
{
    OPEN(source);
    OPEN(luminance);
    OPEN(confidence);
    OPEN(target);
    OPEN(nextConfidence);
    FOR_PIXELS(target);
    const int pair = 2 * (int)get_global_id(2), reach = radius * spacing;
    const vfloat ownLight = at(luminance, 0, x, y),
                 own[2] = {at(source, pair, x, y), at(source, pair + 1, x, y)};
    const vfloat ownTrust = atOr(confidence, x, y, 1.f), sharpness = ownTrust * ownTrust * perResponse;
    vfloat sum[2] = {(vfloat)(0.f)}, total[2] = {(vfloat)(1e-12f), (vfloat)(1e-12f)};
    for (int dy = -reach; dy <= reach; dy += spacing)
        for (int dx = -reach; dx <= reach; dx += spacing)
        {
            const vfloat contrast = at(luminance, 0, x + dx, y + dy) - ownLight,
                         trust = atOr(confidence, x + dx, y + dy, 1.f);
            const vfloat common =
                vfma(contrast * contrast, perLight, (float)(dx * dx + dy * dy) * perDistance);
#pragma unroll
            for (int i = 0; i < 2; i++)
            {
                const vfloat difference = at(source, pair + i, x + dx, y + dy) - own[i];
                const vfloat weight = vexp(fma(difference * difference, sharpness, common)) * trust;
                sum[i] = fma(weight, difference, sum[i]);
                total[i] += weight;
            }
        }
    for (int i = 0; i < 2; i++)
        put(target, pair + i, x, y, own[i] + sum[i] / total[i]);

    if (confidence.present && pair == 0)
    {
        vfloat peak = 0.f;
        for (int i = 0; i < 9; i++)
            peak = vmax(peak, at(confidence, 0, x + i % 3 - 1, y + i / 3 - 1));
        put(nextConfidence, 0, x, y, lerp(ownTrust, peak, rate));
    }
}
