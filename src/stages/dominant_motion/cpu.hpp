// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_CPU_HPP

// The warp by the dominant motion, and the stripes of its residuals.

#include "shared.hpp"
#include "shared_fit.hpp"
#include "../resample/cpu.hpp"
#include "../warp/cpu.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Writes the rows of one row of blocks at the source's width. Each is the sum of REDUCTION warped rows.
template <int REDUCTION>
BIOFLOW_FLATTEN void warpByHomography(const Maps source, const WarpKernel kernel, const Homography motion,
                                      const BlockGrid grid, int block, float* const* rows)
{
    const float growth = REDUCTION, shrinkage = 1 / growth, offset = 0.5f * shrinkage - 0.5f,
                top = float(REDUCTION * BLOCK_SIDE * block);
    const Vec atY = coordinateY(grid, centreOf(float(block)));
    for (int x = 0; x < source.width; x += LANES)
    {
        Vec seen[REDUCTION * BLOCK_SIDE];
        const Motion flow = flowAt(grid, motion, coordinateX(grid, vfma(columns(x), shrinkage, offset)), atY);
        bicubicRows<REDUCTION * BLOCK_SIDE>(
            source, kernel, vfma(flow.u, growth, columns(x)),
            vfma(toFloat(nearest(flow.v * (growth * WARP_ROW_STEPS))), 1 / WARP_ROW_STEPS, top), seen);
        for (int i = 0; i < BLOCK_SIDE; i++)
            store(rows[i] + x,
                  REDUCTION == 1 ? seen[i] : seen[REDUCTION * i] + seen[REDUCTION * (i + 1) - 1]);
    }
}

inline void dominantMotionWarp(Stripes& stripes, const Planes& unmoved, const Planes& source,
                               const WarpKernel& kernel, const BlockGrid& grid, const Planes& scene,
                               const Planes& target)
{
    if (scene.row(0)[SCENE_UNSETTLED] == 0)
        return;
    const Homography motion = homographyAt(scene, SCENE_HOMOGRAPHY);
    if (!movesBeyond(motion, 0.f))
        return resample(stripes, unmoved, Resampling(), target);
    const auto stripe = [&](int begin, int end, Scratch& scratch) {
        const Planes& tall = scratch.rows(source.width(), BLOCK_SIDE);
        for (int block = begin; block < end; block++)
        {
            const int top = BLOCK_SIDE * block, count = std::min(BLOCK_SIDE, target.height() - top);
            float* rows[BLOCK_SIDE];
            for (int i = 0; i < BLOCK_SIDE; i++)
                rows[i] = grid.reduction == 1 && i < count ? target.row(top + i) : tall.row(i);
            (grid.reduction == 1 ? warpByHomography<1> : warpByHomography<2>)(Maps(source), kernel, motion,
                                                                              grid, block, rows);
            for (int i = 0; i < count; i++)
            {
                for (int x = 0; grid.reduction == 2 && x < target.width(); x += LANES)
                {
                    Vec even, odd;
                    v_load_deinterleave(rows[i] + 2 * x, even.v, odd.v);
                    store(target.row(top + i) + x, (even + odd) * 0.25f);
                }
                extendRows(target, top + i);
            }
        }
    };
    stripes.run(Size(source.width(), divUp(target.height(), BLOCK_SIDE)), 160 * grid.reduction, stripe);
}

inline void dominantMotionResiduals(Stripes& stripes, const Planes& reference, const Planes& warped,
                                    const Planes& blocks, const BlockGrid& grid, const Planes& scene,
                                    const Planes& residuals)
{
    const Planes& bands = stripes.spare(Size(1, grid.height), 2);
    if (scene.row(0)[SCENE_BANDED] > 0)
        stripes.forPixels(bands.size(), 1, 20 * grid.width, Stripes::EVEN, dominantMotionBands, reference,
                          warped, scene, bands);
    stripes.forPixels(residuals.size(), 1, 300, Stripes::EVEN, dominantMotionResidualsOfBlocks, reference,
                      warped, bands, blocks, grid, scene, residuals);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
