// SPDX-License-Identifier: Apache-2.0

// Blank blocks follow their outline, and the flow takes on what the blocks decided.

#include "../dominant_motion/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

struct OutlineInput
{
    Planes blocks, pooled, verdicts, against, rays;
};

const Point RAY_DIRECTIONS[4] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};

double keptShare(const Planes& against, Point block)
{
    return ramp(at(against, block.x, block.y), LEAST_AGAINST, FULL_AGAINST);
}

//! The motion that best fits the flow across the edges at the ends of the rays. Gives their evidence.
double outlineMotion(const OutlineInput& in, int x, int y, Vec2d& motion)
{
    Matx22d normal = Matx22d::eye() * OUTLINE_RIDGE;
    Vec2d pull = vectorAt(in.blocks, x, y, BLOCK_U) * OUTLINE_RIDGE;
    double total = 0;
    for (int side = 0; side < 4; side++)
    {
        const int position = int(at(in.rays, x, y, RAY_END + side));
        if (position < 0)
            continue;
        const Point end = side < 2 ? Point(position, y) : Point(x, position),
                    inner = end == Point(x, y) ? end : end - RAY_DIRECTIONS[side];
        const Matx22d slopes = slopeCovariance(in.pooled, inner.x, inner.y),
                      weight = slopes * (keptShare(in.against, end) / (trace(slopes) + 1e-6));
        normal += weight;
        pull += weight * vectorAt(in.blocks, inner.x, inner.y, BLOCK_U);
        total += keptShare(in.against, end);
    }
    motion = normal.inv() * pull;
    return total;
}

double enclosure(const OutlineInput& in, int x, int y)
{
    if (at(in.verdicts, x, y, VERDICT_TEXTURED) > 0)
        return 0;
    double backing[4], atEnd[4] = {}, unopposed = 1;
    for (int side = 0; side < 4; side++)
    {
        backing[side] =
            ramp(at(in.rays, x, y, RAY_DISTANCE + side) / (at(in.verdicts, x, y, VERDICT_DISTANCE) + 1e-6),
                 BACKING_THRESHOLD);
        if (at(in.rays, x, y, RAY_END + side) >= 0)
        {
            atEnd[side] = backing[side];
            unopposed = std::min(unopposed, backing[side]);
        }
    }
    return std::max({std::min(backing[0], backing[1]), std::min(backing[2], backing[3]),
                     std::min({std::max(atEnd[0], atEnd[1]), std::max(atEnd[2], atEnd[3]), unopposed})});
}

} // namespace

void outlineRays(const Planes& verdicts, const Planes& against, const Planes& rays, const Planes& scene)
{
    double dissent = 0;
    forBlocks(rays, [&](int x, int y) {
        dissent += at(verdicts, x, y, VERDICT_DISSENT) / rays.size().area();
        for (int side = 0; side < 4; side++)
        {
            double most = 0;
            int end = -1;
            for (Point p(x, y); end < 0 && Rect(Point(), rays.size()).contains(p); p += RAY_DIRECTIONS[side])
            {
                if (at(against, p.x, p.y) > HALF_AGAINST)
                    most = std::max(most, at(verdicts, p.x, p.y, VERDICT_DISTANCE));
                if (at(verdicts, p.x, p.y, VERDICT_TEXTURED) > 0)
                    end = side < 2 ? p.x : p.y;
            }
            rays.row(y, RAY_DISTANCE + side)[x] = float(most);
            rays.row(y, RAY_END + side)[x] = float(end);
        }
    });
    scene.row(0)[SCENE_TRUST] *= float(ramp(1 - dissent, LEAST_FREE_SHARE, FULL_FREE_SHARE));
}

void outlineWeights(const Planes& blocks, const Planes& pooled, const Planes& verdicts, const Planes& against,
                    const Planes& rays, const BlockGrid& grid, const Planes& scene, const Planes& weights)
{
    const OutlineInput input{blocks, pooled, verdicts, against, rays};
    const double trust = at(scene, SCENE_TRUST, 0);
    forBlocks(weights, [&](int x, int y) {
        const double enclosed = enclosure(input, x, y),
                     dominant = trust * (1 - std::max(keptShare(input.against, Point(x, y)), enclosed));
        const double presence =
            std::max(at(input.blocks, x, y, BLOCK_PRESENCE),
                     at(scene, SCENE_RELATED, 0) *
                         ramp(at(input.pooled, x, y, RESIDUAL_RELIABILITY), PRESENT_RELIABILITY));
        Vec2d outline;
        const double follows = enclosed * trust * presence *
                               ramp(outlineMotion(input, x, y, outline), LEAST_OUTLINE, FULL_OUTLINE);
        const Vec2d added = flowAt(grid, homographyAt(scene), centreOf(x, y)) *
                                (dominant + trust * (1 - dominant) * (1 - presence)) * (1 - follows) +
                            outline * follows;
        const double values[BLEND_MAPS] = {added[0], added[1], (1 - dominant) * presence * (1 - follows),
                                           presence};
        for (int map = 0; map < BLEND_MAPS; map++)
            weights.row(y, map)[x] = float(values[map]);
    });
}

void outlineBlend(const Planes& weights, const BlockGrid& grid, const Planes& bars, const Planes& flow)
{
    define(flow, [&](int x, int y, int k) {
        const Vec2d block = Vec2d(x + 0.5, y + 0.5) / (BLOCK_SIDE * grid.reduction) - Vec2d::all(0.5);
        const bool inBar = x < at(bars, y, BAR_LEFT) || flow.width() - 1 - x < at(bars, y, BAR_RIGHT) ||
                           y < at(bars, x, BAR_TOP) || flow.height() - 1 - y < at(bars, x, BAR_BOTTOM);
        return inBar ? 0
                     : at(flow, x, y, k) * bilinear(weights, block, BLEND_OWN) +
                           grid.reduction * bilinear(weights, block, BLEND_U + k);
    });
}

} // namespace reference
} // namespace opencv_test
