// SPDX-License-Identifier: Apache-2.0

// The rays to each blank block's outline, and the blend of the flow with what the blocks decided.

#include "../stages/outline/shared.hpp"

#define RAY_STRIDE 8

INLINE void castRay(Maps verdicts, Maps against, Maps rays, int side, int line)
{
    const int length = side < 2 ? rays.width : rays.height;
    float most = 0.f, last = -1.f;
    for (int first = 0; first < length; first += RAY_STRIDE)
    {
        // All loads come first, so that their delays overlap.
        float textured[RAY_STRIDE], distances[RAY_STRIDE];
        int2 blocks[RAY_STRIDE];
#pragma unroll
        for (int i = 0; i < RAY_STRIDE; i++)
        {
            const int step = min(first + i, length - 1), along = side % 2 ? length - 1 - step : step,
                      x = side < 2 ? along : line, y = side < 2 ? line : along;
            blocks[i] = (int2)(x, y);
            textured[i] = at(verdicts, VERDICT_TEXTURED, x, y);
            distances[i] = keptDistance(verdicts, against, x, y);
        }
        // Steps beyond the end repeat the last one, which changes nothing.
#pragma unroll
        for (int i = 0; i < RAY_STRIDE; i++)
        {
            most = vmax(textured[i] > 0.f ? 0.f : most, distances[i]);
            last = textured[i] > 0.f ? (float)(side < 2 ? blocks[i].x : blocks[i].y) : last;
            put(rays, RAY_DISTANCE + side, blocks[i].x, blocks[i].y, most);
            put(rays, RAY_END + side, blocks[i].x, blocks[i].y, last);
        }
    }
}

// The launch's third dimension counts the four sides, and then the one group that sums the dissent.
KERNEL void outlineRays(Maps verdicts, Maps against, Maps rays, Maps scene, Maps columnSums)
{
    const int line = get_global_id(0);
    if (PLANE < 4 && line < (PLANE < 2 ? rays.height : rays.width))
        castRay(verdicts, against, rays, PLANE, line);
    if (PLANE == 4 && get_group_id(0) == 0)
        heedDissent(verdicts, scene, columnSums);
}

KERNEL void outlineBlend(Maps weights, BlockGrid grid, Maps bars, Maps flow)
{
    AT_OWN_PIXELS(flow);
    const float step = 1.f / (BLOCK_SIDE * grid.reduction);
    const float4 spreading = (float4)(step, step, 1.f, 1.f);
    const IntVec inBar = (columns(x) < rowOf(bars, 0, BAR_LEFT)[y]) |
                         (columns(x) >= (float)flow.width - rowOf(bars, 0, BAR_RIGHT)[y]) |
                         (at(bars, 0, x, BAR_TOP) > (float)y) |
                         (at(bars, 0, x, BAR_BOTTOM) > (float)(flow.height - 1 - y));
    const Vec own = resampled(weights, BLEND_OWN, x, y, spreading);
    for (int k = 0; k < 2; k++)
        put(flow, k, x, y,
            masked(!inBar, fma(at(flow, k, x, y), own,
                               resampled(weights, BLEND_U + k, x, y, spreading) * (float)grid.reduction)));
}
