// SPDX-License-Identifier: Apache-2.0

// The opponent cells that see edges of hue.

INLINE vfloat edgeOf(Maps maps, int plane, int x, int y)
{
    return fabs(slopeX(maps, plane, x, y)) + fabs(slopeY(maps, plane, x, y));
}

KERNEL void hueEdges(MAPS(opponents), MAPS(edges))
{
    OPEN(opponents);
    OPEN(edges);
    FOR_PIXELS(edges);
    put(edges, EDGE_OF_HUE, x, y,
        edgeOf(opponents, OPPONENT_BLUE, x, y) + edgeOf(opponents, OPPONENT_RED, x, y));
    put(edges, EDGE_OF_GREY, x, y, edgeOf(opponents, OPPONENT_GREY, x, y));
}

KERNEL void hueResponse(MAPS(pooled), MAPS(exposure), __constant Hue* s, MAPS(edge))
{
    OPEN(pooled);
    OPEN(exposure);
    OPEN(edge);
    FOR_PIXELS(edge);
    const float gain = exposure.data[EXPOSURE_GAIN],
                least = (gain > 0 ? s->floor / gain : 0.f) + 1 / LARGEST_PIXEL;
    const vfloat hue = at(pooled, EDGE_OF_HUE, x, y),
                 threshold = vfma(at(pooled, EDGE_OF_GREY, x, y), s->greyWeight, least);
    put(edge, 0, x, y,
        vclamp(hue / threshold - 1.f, 0.f, 1.f) * s->height * (at(edge, 0, x, y) / vmax(hue, threshold)));
}

KERNEL void hueAdd(MAPS(response), MAPS(luminance))
{
    OPEN(response);
    OPEN(luminance);
    FOR_PIXELS(luminance);
    put(luminance, 0, x, y,
        at(luminance, 0, x, y) + resampled(response, 0, x, y, (float4)(0.5f, 0.5f, 1.f, 1.f)));
}
