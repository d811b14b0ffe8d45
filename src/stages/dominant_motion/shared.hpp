// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_SHARED_HPP

// The moments of each block, and its evidence against the dominant motion.

#include "../../lanes/shared_blocks.hpp"
#include "shared_grid.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

KERNEL void dominantMotionBlocks(Maps reference, Maps warped, Maps blocks)
{
    blocks.count = BLOCK_MOMENTS;
    FOR_PIXELS(blocks)
    {
        Vec sums[BLOCK_SIDE * BLOCK_MOMENTS], means[BLOCK_MOMENTS];
        for (int part = 0; part < BLOCK_SIDE; part++)
        {
            Vec* sum = cleared(sums + part * BLOCK_MOMENTS, BLOCK_MOMENTS);
            for (int row = 0; row < BLOCK_SIDE; row++)
            {
                const BlockPixels p = blockPixels(reference, warped, x, part, BLOCK_SIDE * y + row);
                const Vec residual = p.seen - p.light;
                sum[BLOCK_XX] = vfma(p.dx, p.dx, sum[BLOCK_XX]);
                sum[BLOCK_XY] = vfma(p.dx, p.dy, sum[BLOCK_XY]);
                sum[BLOCK_YY] = vfma(p.dy, p.dy, sum[BLOCK_YY]);
                sum[BLOCK_SLOPE_X] += p.dx;
                sum[BLOCK_SLOPE_Y] += p.dy;
                sum[BLOCK_LIGHT] += p.light;
                sum[BLOCK_LIGHT_VARIANCE] = vfma(p.light, p.light, sum[BLOCK_LIGHT_VARIANCE]);
                sum[BLOCK_OWN_MEAN] += residual;
                sum[BLOCK_OWN_VARIANCE] = vfma(residual, residual, sum[BLOCK_OWN_VARIANCE]);
                sum[BLOCK_OWN_BY_LIGHT] = vfma(residual, p.light, sum[BLOCK_OWN_BY_LIGHT]);
            }
        }
        for (int map = 0; map < BLOCK_MOMENTS; map++)
            means[map] = blockMean(sums, BLOCK_MOMENTS, map);
        const Vec dx = means[BLOCK_SLOPE_X], dy = means[BLOCK_SLOPE_Y], light = means[BLOCK_LIGHT],
                  own = means[BLOCK_OWN_MEAN];
        means[BLOCK_XX] = vmax(means[BLOCK_XX] - dx * dx, 0.f);
        means[BLOCK_XY] = means[BLOCK_XY] - dx * dy;
        means[BLOCK_YY] = vmax(means[BLOCK_YY] - dy * dy, 0.f);
        means[BLOCK_LIGHT_VARIANCE] = vmax(means[BLOCK_LIGHT_VARIANCE] - light * light, 0.f);
        means[BLOCK_OWN_VARIANCE] = residualVariance(means[BLOCK_OWN_VARIANCE], own);
        means[BLOCK_OWN_BY_LIGHT] = means[BLOCK_OWN_BY_LIGHT] - own * light;
        for (int map = 0; map < BLOCK_MOMENTS; map++)
            put(blocks, map, x, y, means[map]);
    }
}

//! bands has one column, and a map each for the gain and the offset. It is written only for a banded scene.
KERNEL void dominantMotionBands(Maps reference, Maps warped, Maps scene, Maps bands)
{
    if (scene.data[SCENE_BANDED] == 0.f)
        return;
    FOR_PIXELS(bands)
    {
        float parts[4 * BAND_PARTS];
        for (int part = 0; part < BAND_PARTS; part += LANES)
        {
            Vec sums[4];
            cleared(sums, 4);
            for (int column = part; column < reference.width; column += BAND_PARTS)
            {
                const Mask inRow = columns(column) < (float)reference.width;
                const Vec light = masked(inRow, at(reference, 0, column, y)),
                          residual = masked(inRow, at(warped, 0, column, y) - light);
                sums[0] += light;
                sums[1] = vfma(light, light, sums[1]);
                sums[2] += residual;
                sums[3] = vfma(light, residual, sums[3]);
            }
            for (int i = 0; i < 4; i++)
                store(parts + i * BAND_PARTS + part, sums[i]);
        }
        const Band band = bandOf(parts, reference.width);
        put(bands, 0, x, y, band.gain);
        put(bands, 1, x, y, band.offset);
    }
}

//! Whether the motion takes a block no more than half a pixel further out of the frame than it is.
inline Mask staysInside(Vec centre, Vec motion, int size)
{
    const float margin = 0.5f * (BLOCK_SIDE - 1);
    const Vec moved = centre + motion;
    return (moved >= vmin(centre, margin) - 0.5f) &
           (moved <= vmax(centre, (float)(size - 1) - margin) + 0.5f);
}

KERNEL void dominantMotionResidualsOfBlocks(Maps reference, Maps warped, Maps bands, Maps blocks,
                                            BlockGrid grid, Maps scene, Maps residuals)
{
    const bool exists = scene.data[SCENE_TRUST] > 0.f, banded = scene.data[SCENE_BANDED] > 0.f;
    if (exists && scene.data[SCENE_UNSETTLED] == 0.f)
        return;
    const float gain = 1 + scene.data[SCENE_GAIN];
    const Homography motion = homographyAt(scene, SCENE_HOMOGRAPHY);
    FOR_PIXELS(residuals)
    {
        put(residuals, RESIDUAL_RELIABILITY, x, y, BLOCK(RELIABILITY));
        if (!exists)
        {
            for (int map = 0; map < RESIDUAL_RELIABILITY; map++)
                put(residuals, map, x, y, 0.f);
            continue;
        }
        Vec sums[BLOCK_SIDE * 4];
        cleared(sums, BLOCK_SIDE * 4);
        for (int row = BLOCK_SIDE * y; row < BLOCK_SIDE * (y + 1); row++)
        {
            const Band band = {banded ? *rowOf(bands, 0, row) : gain, banded ? *rowOf(bands, 1, row) : 0.f};
            for (int part = 0; part < BLOCK_SIDE; part++)
            {
                const BlockPixels p = blockPixels(reference, warped, x, part, row);
                const Vec residual = (p.seen - vfma(p.light, band.gain, band.offset)) * (1 / gain);
                Vec* sum = sums + part * 4;
                sum[0] += residual;
                sum[1] = vfma(residual, residual, sum[1]);
                sum[2] = vfma(residual, p.dx, sum[2]);
                sum[3] = vfma(residual, p.dy, sum[3]);
            }
        }
        const Motion flow = flowOfBlocks(grid, motion, x, y);
        const Vec inside = masked(staysInside(centreOf(columns(x)), flow.u, grid.width) &
                                      staysInside(centreOf((float)y), flow.v, grid.height),
                                  1.f);
        const Vec mean = blockMean(sums, 4, 0), square = blockMean(sums, 4, 1), own = BLOCK(OWN_MEAN);
        for (int i = 0; i < 3; i++)
            put(residuals, RESIDUAL_XX + i, x, y, BLOCK(XX + i) * inside);
        for (int i = 0; i < 2; i++)
            put(residuals, RESIDUAL_XT + i, x, y,
                (blockMean(sums, 4, 2 + i) - mean * BLOCK(SLOPE_X + i)) * inside);
        put(residuals, RESIDUAL_VARIANCE, x, y, residualVariance(square, mean) * inside);
        put(residuals, RESIDUAL_MEAN, x, y, mean * inside);
        put(residuals, RESIDUAL_SQUARE, x, y, square * inside);
        put(residuals, RESIDUAL_OWN_MEAN, x, y, own * inside);
        put(residuals, RESIDUAL_OWN_SQUARE, x, y, vfma(own, own, BLOCK(OWN_VARIANCE)) * inside);
        put(residuals, RESIDUAL_INSIDE, x, y, inside);
    }
}

KERNEL void dominantMotionVerdicts(Maps blocks, Maps pooled, BlockGrid grid, Maps scene, Maps verdicts)
{
    const float noise = scene.data[SCENE_NOISE];
    const Homography motion = homographyAt(scene, SCENE_HOMOGRAPHY),
                     correction = homographyAt(scene, SCENE_CORRECTION);
    FOR_PIXELS(verdicts)
    {
        Vec r[RESIDUAL_MAPS];
        for (int map = 0; map < RESIDUAL_MAPS; map++)
            r[map] = at(pooled, map, x, y);
        const Vec xx = r[RESIDUAL_XX], xy = r[RESIDUAL_XY], yy = r[RESIDUAL_YY], texture = xx + yy;
        // The residuals as they would be after the homography's last correction.
        const Motion late = flowOfBlocks(grid, correction, x, y);
        const Vec xt = vfma(xx, late.u, vfma(xy, late.v, r[RESIDUAL_XT])),
                  yt = vfma(xy, late.u, vfma(yy, late.v, r[RESIDUAL_YT]));
        const Vec change = vfma(xt + r[RESIDUAL_XT], late.u, (yt + r[RESIDUAL_YT]) * late.v),
                  variance = vmax(r[RESIDUAL_VARIANCE] + change, 0.f);
        // Less their means, since the light may have changed.
        const Vec perInside = 1.f / (r[RESIDUAL_INSIDE] + 1e-6f);
        const Vec dominant = r[RESIDUAL_SQUARE] + change - r[RESIDUAL_MEAN] * r[RESIDUAL_MEAN] * perInside,
                  own = vmax(r[RESIDUAL_OWN_SQUARE] - r[RESIDUAL_OWN_MEAN] * r[RESIDUAL_OWN_MEAN] * perInside,
                             0.f);
        const Vec faintest = vclamp(BLOCK(LIGHT), 0.f, WEBER_LIMIT) * WEBER_SHARE,
                  weber = faintest * faintest,
                  expected = vfma(texture, scene.data[SCENE_MISMATCH], noise + weber);
        const Vec ridge = vfma(texture, 0.05f, noise * 0.1f), a = xx + ridge, c = yy + ridge;
        const Vec byShift = (c * xt * xt + (a * yt - xy * xt * 2.f) * yt) / (a * c - xy * xy);
        // A faint shift is no reason to keep an own flow that is far off, or that has little texture.
        const Vec apart =
                      squaredSpeed(minus(motionAt(blocks, BLOCK_U, x, y), flowOfBlocks(grid, motion, x, y))),
                  doubt = vfma(apart, grid.pixel * grid.pixel, weber / (weber + texture + LEAST_VARIANCE));
        const Vec shifted = ramp(byShift / vfma(weber, doubt, vmax(variance - byShift, 0.f) + LEAST_VARIANCE),
                                 SHIFT_THRESHOLD);
        // Where the dominant motion leaves the frame, a reliable flow of its own is evidence enough.
        const Vec unseen = masked((r[RESIDUAL_INSIDE] < 0.9f) & (BLOCK(XX) + BLOCK(YY) > weber),
                                  ramp(BLOCK(RELIABILITY), 0.1f) * ramp(apart, 1.f));
        const Vec moves = vmax(ramp((dominant - own) / (own + expected), BETTER_THRESHOLD), shifted),
                  dissents =
                      ramp(byShift / (variance + weber * DISSENT_WEBER + LEAST_VARIANCE), DISSENT_THRESHOLD),
                  slopes = norm2(BLOCK(SLOPE_X), BLOCK(SLOPE_Y)) + (BLOCK(XX) + BLOCK(YY));
        put(verdicts, VERDICT_AGAINST, x, y,
            vmax(moves, vmax(ramp(variance / expected, UNEXPLAINED_THRESHOLD), unseen)));
        put(verdicts, VERDICT_DISSENT, x, y, vmax(moves, dissents * ramp(apart, DISSENT_DISTANCE)));
        put(verdicts, VERDICT_DISTANCE, x, y, apart);
        put(verdicts, VERDICT_TEXTURED, x, y,
            masked(slopes > vfma(weber, 0.1f, noise) * BLANK_THRESHOLD, 1.f));
    }
}

KERNEL void dominantMotionReversed(Maps scene, Maps target)
{
    for (int value = ITEM; value < SCENE_VALUES; value += GROUP_ITEMS)
        target.data[value] = reversedValue(value, scene.data[value], scene.data[SCENE_TRUST]);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
