// SPDX-License-Identifier: Apache-2.0

// The warp by the dominant motion. A work-item handles one pixel.

#include "../stages/dominant_motion/shared.hpp"

KERNEL void dominantMotionWarp(Maps unmoved, Maps source, WarpKernel taps, BlockGrid grid, Maps scene,
                               Maps target)
{
    AT_OWN_PIXELS(target);
    if (scene.data[SCENE_UNSETTLED] == 0.f)
        return;
    const Homography motion = homographyAt(scene, SCENE_HOMOGRAPHY);
    if (!movesBeyond(motion, 0.f))
    {
        put(target, 0, x, y, resampled(unmoved, 0, x, y, (float4)(1.f)));
        return;
    }
    const int reduction = grid.reduction;
    const float growth = reduction, shrinkage = 1 / growth, offset = 0.5f * shrinkage - 0.5f,
                atY = coordinateY(grid, centreOf(y / BLOCK_SIDE));
    float tall[2] = {0.f, 0.f};
    for (int i = 0; i < reduction * reduction; i++)
    {
        const float px = reduction * x + i / 2, py = reduction * y + i % 2;
        const Motion flow = flowAt(grid, motion, coordinateX(grid, fma(px, shrinkage, offset)), atY);
        tall[i / 2] += bicubic(source, taps, fma(flow.u, growth, px),
                               fma(rint(flow.v * (growth * WARP_ROW_STEPS)), 1 / WARP_ROW_STEPS, py));
    }
    put(target, 0, x, y, reduction == 1 ? tall[0] : (tall[0] + tall[1]) * 0.25f);
}
