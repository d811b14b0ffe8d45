// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_POOLING_SHARED_EVIDENCE_HPP
#define OPENCV_BIOFLOW_STAGES_POOLING_SHARED_EVIDENCE_HPP

// What the pooling knows of each block.

#include "../../cpu/stripes.hpp"
#include "../../lanes/shared_blocks.hpp"
#include "../dominant_motion/shared_grid.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

KERNEL void poolingDetail(Maps reference, Maps warped, Maps target)
{
    FOR_PIXELS(target)
    {
        Vec sums[BLOCK_SIDE * 5];
        for (int part = 0; part < BLOCK_SIDE; part++)
        {
            Vec* sum = cleared(sums + part * 5, 5);
            for (int row = 0; row < BLOCK_SIDE; row++)
            {
                const BlockPixels p = blockPixels(reference, warped, x, part, BLOCK_SIDE * y + row);
                sum[0] += norm2(p.dx, p.dy);
                sum[1] += p.dx;
                sum[2] += p.dy;
                sum[3] = vfma(p.seen - p.light, p.seen - p.light, sum[3]);
                sum[4] += p.seen - p.light;
            }
        }
        const Vec texture = blockMean(sums, 5, 0) - norm2(blockMean(sums, 5, 1), blockMean(sums, 5, 2));
        put(target, DETAIL_TEXTURE, x, y, vmax(texture, 0.f));
        put(target, DETAIL_TT, x, y, residualVariance(blockMean(sums, 5, 3), blockMean(sums, 5, 4)));
    }
}

#define NOW(map) at(residuals, RESIDUAL_##map, x, y)
#define PAST(map, factor) (past.present ? at(past, RESIDUAL_##map, x, y) * (factor) : (Vec)(0.f))

//! Takes the members of a PoolingInput.
KERNEL void poolingEvidenceOfBlocks(Maps blocks, Maps blend, Maps residuals, Maps past, Maps shares,
                                    Maps detail, Maps scene, BlockGrid grid, Maps cells)
{
    const Homography motion = homographyAt(scene, SCENE_HOMOGRAPHY),
                     correction = homographyAt(scene, SCENE_CORRECTION);
    FOR_PIXELS(cells)
    {
        // The residuals as they would be after the homography's last correction.
        const Motion dominant = flowOfBlocks(grid, motion, x, y), late = flowOfBlocks(grid, correction, x, y);
        const Vec xt = vfma(BLOCK(XX), late.u, vfma(BLOCK(XY), late.v, NOW(XT))),
                  yt = vfma(BLOCK(YY), late.v, vfma(BLOCK(XY), late.u, NOW(YT))),
                  tt = vmax(NOW(VARIANCE) + vfma(late.u, NOW(XT) + xt, late.v * (NOW(YT) + yt)), 0.f),
                  t = vfma(BLOCK(SLOPE_X), late.u, vfma(BLOCK(SLOPE_Y), late.v, NOW(MEAN))),
                  seen = NOW(INSIDE) * rampTo(atOr(shares, x, y, 1.f), LEAST_SEEN, 1.f);
        const Vec values[CELL_MAPS] = {BLOCK(XX),
                                       BLOCK(XY),
                                       BLOCK(YY),
                                       xt,
                                       yt,
                                       tt,
                                       BLOCK(SLOPE_X),
                                       BLOCK(SLOPE_Y),
                                       t,
                                       PAST(MEAN, -1.f),
                                       BLOCK(OWN_MEAN),
                                       BLOCK(U),
                                       BLOCK(V),
                                       BLOCK(LIGHT),
                                       PAST(XT, -1.f),
                                       PAST(YT, -1.f),
                                       PAST(VARIANCE, 1.f),
                                       BLOCK(OWN_VARIANCE),
                                       dominant.u,
                                       dominant.v,
                                       at(blend, BLEND_U, x, y),
                                       at(blend, BLEND_V, x, y),
                                       squaredSpeed(minus(motionAt(blocks, BLOCK_COARSE_U, x, y), dominant)),
                                       (Vec)(scene.data[SCENE_NOISE]),
                                       detail.present ? at(detail, DETAIL_TEXTURE, x, y)
                                                      : BLOCK(XX) + BLOCK(YY),
                                       detail.present ? at(detail, DETAIL_TT, x, y) : BLOCK(OWN_VARIANCE),
                                       PAST(INSIDE, seen),
                                       seen,
                                       at(blend, BLEND_OWN, x, y),
                                       at(blend, BLEND_PRESENCE, x, y),
                                       BLOCK(RELIABILITY),
                                       (Vec)(scene.data[SCENE_TRUST]),
                                       (Vec)(scene.data[SCENE_RELATED]),
                                       (Vec)(scene.data[SCENE_BANDED]),
                                       (Vec)(coarsenessOf(grid))};
        for (int map = 0; map < CELL_MAPS; map++)
            put(cells, map, x, y, values[map]);
    }
}

#ifdef __cplusplus
inline void poolingEvidence(Stripes& stripes, const PoolingInput& in, const Planes& cells)
{
    stripes.forPixels(cells.size(), 1, 100, Stripes::EVEN, poolingEvidenceOfBlocks, in.blocks, in.blend,
                      in.residuals, in.pastResiduals, in.present, in.detail, in.scene, in.grid, cells);
}
#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
