// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_OUTLINE_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_OUTLINE_SHARED_HPP

// Blank blocks follow their outline: the weights with which each block takes on a motion.

#include "../../lanes/shared_sums.hpp"
#include "../dominant_motion/shared_grid.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Vec keptShare(Vec pooledAgainst)
{
    return rampTo(pooledAgainst, LEAST_AGAINST, FULL_AGAINST);
}

inline Vec keptDistance(Maps verdicts, Maps against, int x, int y)
{
    return masked(at(against, 0, x, y) > HALF_AGAINST, at(verdicts, VERDICT_DISTANCE, x, y));
}

//! For one whole group.
inline void heedDissent(Maps verdicts, Maps scene, Maps columnSums)
{
    FOR_COLUMNS(verdicts.width)
    {
        Vec sum = 0.f;
        UNROLL(8)
        for (int y = 0; y < verdicts.height; y++)
            sum += at(verdicts, VERDICT_DISSENT, x, y);
        keepColumns(columnSums, x, &sum, 1);
    }
    float dissent;
    addColumns(columnSums, verdicts.width, 1, &dissent);
    if (ITEM == 0)
        scene.data[SCENE_TRUST] *= rampOf(1 - dissent / (float)(verdicts.width * verdicts.height),
                                          LEAST_FREE_SHARE, FULL_FREE_SHARE);
}

//! The intersection of the constraints at the ends of the rays: an edge shows only the motion across it. Each
//! is read one block before the end, on the blank side. Gives the evidence at the four ends.
inline Vec outlineMotion(Maps blocks, Maps pooled, Maps against, Maps rays, int x, int y, Motion* motion)
{
    const Vec column = vmin(columns(x), (float)(rays.width - 1));
    Vec total = 0.f, xx = OUTLINE_RIDGE, xy = 0.f, yy = OUTLINE_RIDGE, pullU = 0.f, pullV = 0.f;
    for (int side = 0; side < 4; side++)
    {
        const Vec end = at(rays, RAY_END + side, x, y), own = side < 2 ? column : (Vec)((float)y);
        const Vec last = where(end >= 0.f, end, own), inner = last + vclamp(own - last, -1.f, 1.f);
        const int along = side < 2 ? 1 : rays.stride;
        const IntVec line = side < 2 ? (IntVec)(y * rays.stride) : toInt(column),
                     edge = toInt(inner) * along + line;
        const Vec evidence = masked(end >= 0.f, keptShare(pick(against, 0, toInt(last) * along + line)));
        const Vec a = pick(pooled, RESIDUAL_XX, edge), b = pick(pooled, RESIDUAL_XY, edge),
                  c = pick(pooled, RESIDUAL_YY, edge);
        const Vec du = pick(blocks, BLOCK_U, edge) - motion->u, dv = pick(blocks, BLOCK_V, edge) - motion->v,
                  weight = evidence / (a + c + 1e-6f);
        total += evidence;
        xx = vfma(a, weight, xx);
        xy = vfma(b, weight, xy);
        yy = vfma(c, weight, yy);
        pullU = vfma(vfma(a, du, b * dv), weight, pullU);
        pullV = vfma(vfma(b, du, c * dv), weight, pullV);
    }
    const Vec inverse = 1.f / (xx * yy - xy * xy);
    motion->u = vfma(yy * pullU - xy * pullV, inverse, motion->u);
    motion->v = vfma(xx * pullV - xy * pullU, inverse, motion->v);
    return total;
}

//! How far a blank block lies between two moving edges, or between two and a corner of the frame.
inline Vec enclosure(Maps verdicts, Maps rays, int x, int y)
{
    const Mask blank = at(verdicts, VERDICT_TEXTURED, x, y) < 0.5f;
    const Vec perDistance = 1.f / (at(verdicts, VERDICT_DISTANCE, x, y) + 1e-6f);
    Vec seen[4], atEnd[4], unopposed = 1.f;
    for (int side = 0; side < 4; side++)
    {
        seen[side] =
            masked(blank, ramp(at(rays, RAY_DISTANCE + side, x, y) * perDistance, BACKING_THRESHOLD));
        const Mask isOpen = at(rays, RAY_END + side, x, y) < 0.f;
        atEnd[side] = unless(isOpen, seen[side]);
        unopposed = vmin(unopposed, where(isOpen, 1.f, seen[side]));
    }
    const Vec between = vmax(vmin(seen[0], seen[1]), vmin(seen[2], seen[3])),
              cornered = vmin(vmin(vmax(atEnd[0], atEnd[1]), vmax(atEnd[2], atEnd[3])), unopposed);
    return vmax(between, cornered);
}

KERNEL void outlineWeights(Maps blocks, Maps pooled, Maps verdicts, Maps against, Maps rays, BlockGrid grid,
                           Maps scene, Maps weights)
{
    const float trust = scene.data[SCENE_TRUST], related = scene.data[SCENE_RELATED];
    const Homography homography = homographyAt(scene, SCENE_HOMOGRAPHY);
    FOR_PIXELS(weights)
    {
        const Vec enclosed = enclosure(verdicts, rays, x, y),
                  dominant = (1.f - vmax(keptShare(at(against, 0, x, y)), enclosed)) * trust,
                  reliable = ramp(at(pooled, RESIDUAL_RELIABILITY, x, y), PRESENT_RELIABILITY),
                  presence = vmax(BLOCK(PRESENCE), reliable * related);
        Motion outline = motionAt(blocks, BLOCK_U, x, y);
        Vec follows = 0.f;
        if (trust > 0.f && anyLane(enclosed > 0.f))
        {
            const Vec evidence = outlineMotion(blocks, pooled, against, rays, x, y, &outline);
            follows = enclosed * (rampTo(evidence, LEAST_OUTLINE, FULL_OUTLINE) * trust * presence);
        }
        // A block that has no flow of its own takes the dominant motion too.
        const Vec taken = vfma((1.f - dominant) * (1.f - presence), trust, dominant);
        const Motion flow = flowOfBlocks(grid, homography, x, y);
        put(weights, BLEND_U, x, y, lerp(flow.u * taken, outline.u, follows));
        put(weights, BLEND_V, x, y, lerp(flow.v * taken, outline.v, follows));
        put(weights, BLEND_OWN, x, y, (1.f - dominant) * presence * (1.f - follows));
        put(weights, BLEND_PRESENCE, x, y, presence);
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
