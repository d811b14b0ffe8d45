// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_CPU_HPP

// Each block's evidence against the dominant motion. The two included files have the stage's other kernels.

#include "cpu_blocks.hpp"
#include "cpu_fit.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

BIOFLOW_FLATTEN inline void verdictRow(const Planes& blocks, const Planes& pooled, const BlockGrid& grid,
                                       const float* scene, int y, const Planes& verdicts)
{
    const Coordinates at(grid);
    const Vec noise = scene[SCENE_NOISE];
    for (int x = 0; x < blocks.width(); x += LANES)
    {
        const Pixels block(blocks, x, y), near(pooled, x, y), verdict(verdicts, x, y);
        const Vec xx = near[RESIDUAL_XX], xy = near[RESIDUAL_XY], yy = near[RESIDUAL_YY], texture = xx + yy;
        Vec u, v, du, dv;
        at.flowOfBlocks(scene + SCENE_HOMOGRAPHY, x, y, u, v);
        // The residuals as they would be after the homography's last correction.
        at.flowOfBlocks(scene + SCENE_CORRECTION, x, y, du, dv);
        const Vec xt = fma(xx, du, fma(xy, dv, near[RESIDUAL_XT])),
                  yt = fma(xy, du, fma(yy, dv, near[RESIDUAL_YT]));
        const Vec change = fma(xt + near[RESIDUAL_XT], du, (yt + near[RESIDUAL_YT]) * dv),
                  variance = max(near[RESIDUAL_VARIANCE] + change, 0.f);
        // Less their means, since the light may have changed.
        const Vec perInside = Vec(1.f) / (near[RESIDUAL_INSIDE] + 1e-6f);
        const Vec dominant =
                      near[RESIDUAL_SQUARE] + change - near[RESIDUAL_MEAN] * near[RESIDUAL_MEAN] * perInside,
                  own = max(near[RESIDUAL_OWN_SQUARE] -
                                near[RESIDUAL_OWN_MEAN] * near[RESIDUAL_OWN_MEAN] * perInside,
                            0.f);
        const Vec faintest = clamp(block[BLOCK_LIGHT], 0.f, WEBER_LIMIT) * WEBER_SHARE,
                  weber = faintest * faintest, expected = fma(texture, scene[SCENE_MISMATCH], noise + weber);

        const Vec ridge = fma(texture, 0.05f, noise * 0.1f), a = xx + ridge, c = yy + ridge;
        const Vec byShift = (c * xt * xt + (a * yt - xy * xt * 2.f) * yt) / (a * c - xy * xy);
        // A faint shift is no reason to keep an own flow that is far off, or that has little texture.
        const Vec distance = norm2(block[BLOCK_U] - u, block[BLOCK_V] - v),
                  doubt = fma(distance, grid.pixel * grid.pixel, weber / (weber + texture + LEAST_VARIANCE));
        const Vec shifted =
            ramp(byShift / fma(weber, doubt, max(variance - byShift, 0.f) + LEAST_VARIANCE), SHIFT_THRESHOLD);
        // Where the dominant motion leaves the frame, a reliable flow of its own is evidence enough.
        const Vec unseen = (near[RESIDUAL_INSIDE] < 0.9f) & (block[BLOCK_XX] + block[BLOCK_YY] > weber) &
                           (ramp(block[BLOCK_RELIABILITY], 0.1f) * ramp(distance, 1.f));
        const Vec moves = max(ramp((dominant - own) / (own + expected), BETTER_THRESHOLD), shifted);
        verdict.set(VERDICT_AGAINST,
                    max(moves, max(ramp(variance / expected, UNEXPLAINED_THRESHOLD), unseen)));
        verdict.set(VERDICT_DISSENT,
                    max(moves, ramp(byShift / (variance + weber * DISSENT_WEBER + LEAST_VARIANCE),
                                    DISSENT_THRESHOLD) *
                                   ramp(distance, DISSENT_DISTANCE)));
        verdict.set(VERDICT_DISTANCE, distance);
        const Vec slopes =
            norm2(block[BLOCK_SLOPE_X], block[BLOCK_SLOPE_Y]) + (block[BLOCK_XX] + block[BLOCK_YY]);
        verdict.set(VERDICT_TEXTURED, (slopes > fma(weber, 0.1f, noise) * BLANK_THRESHOLD) & 1.f);
    }
}

inline void dominantMotionVerdicts(Stripes& stripes, const Planes& blocks, const Planes& pooled,
                                   const BlockGrid& grid, const Planes& scene, const Planes& verdicts)
{
    stripes.forRows(verdicts, 150,
                    [&](int y) { verdictRow(blocks, pooled, grid, scene.row(0), y, verdicts); });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
