// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_OUTLINE_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_OUTLINE_CPU_HPP

// Blank blocks follow their outline, and the flow takes on what the blocks decided.

#include "../dominant_motion/cpu_fit.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Vec keptShare(const Vec& pooledAgainst)
{
    return ramp(pooledAgainst, LEAST_AGAINST, FULL_AGAINST);
}

inline Vec keptDistance(const Planes& verdicts, const Planes& against, int x, int y)
{
    return (load(against.row(y) + x) > HALF_AGAINST) & load(verdicts.row(y, VERDICT_DISTANCE) + x);
}

//! The rays to the left and to the right.
inline void raysOfRow(const Planes& verdicts, const Planes& against, int y, const Planes& rays)
{
    const int width = rays.width();
    const float* textured = verdicts.row(y, VERDICT_TEXTURED);
    float *distances[2] = {rays.row(y, RAY_DISTANCE), rays.row(y, RAY_DISTANCE + 1)},
          *ends[2] = {rays.row(y, RAY_END), rays.row(y, RAY_END + 1)};
    // This is all there is to do for a textured block.
    for (int x = 0; x < width; x += LANES)
        for (int side = 0; side < 2; side++)
        {
            store(distances[side] + x, keptDistance(verdicts, against, x, y));
            store(ends[side] + x, select(load(textured + x) > 0.f, columns(x), -1.f));
        }
    const auto extend = [&](int side, int x, int from) {
        distances[side][x] = std::max(distances[side][x], distances[side][from]);
        ends[side][x] = ends[side][from];
    };
    for (int x = 1; x < width; x += LANES)
        forLanes((load(textured + x) < 0.5f) & (columns(x) < float(width)),
                 [&](int lane) { extend(0, x + lane, x + lane - 1); });
    for (int x = width - 2; x >= 0; x--)
        if (textured[x] == 0)
            extend(1, x, x + 1);
    for (float* row : {distances[0], distances[1], ends[0], ends[1]})
        extendRow(row, width);
}

//! The rays up (side 2) or down (side 3).
inline void raysOfColumns(const Planes& verdicts, const Planes& against, int side, const Planes& rays)
{
    for (int i = 0; i < rays.height(); i++)
    {
        const int y = side == 3 ? rays.height() - 1 - i : i, from = side == 3 ? y + 1 : y - 1;
        for (int x = 0; x < rays.width(); x += LANES)
        {
            const Pixels ray(rays, x, y), before(rays, x, from);
            const Vec stops = load(verdicts.row(y, VERDICT_TEXTURED) + x) > 0.f;
            ray.set(RAY_DISTANCE + side, max(unless(stops, i > 0 ? before[RAY_DISTANCE + side] : 0.f),
                                             keptDistance(verdicts, against, x, y)));
            ray.set(RAY_END + side, select(stops, float(y), i > 0 ? before[RAY_END + side] : -1.f));
        }
        extendRow(rays.row(y, RAY_DISTANCE + side), rays.width());
        extendRow(rays.row(y, RAY_END + side), rays.width());
    }
}

inline void outlineRays(Stripes& stripes, const Planes& verdicts, const Planes& against, const Planes& rays,
                        const Planes& scene)
{
    const int width = rays.width(), height = rays.height();
    // Two parts, each with half of the rows and one direction along the columns.
    stripes.run(Size(width * height, 2), 30, [&](int begin, int end, Scratch&) {
        for (int part = begin; part < end; part++)
        {
            for (int y = part * height / 2; y < (part + 1) * height / 2; y++)
                raysOfRow(verdicts, against, y, rays);
            raysOfColumns(verdicts, against, 2 + part, rays);
        }
    });
    float dissent = 0;
    sumOver<1>(
        rays.size(),
        [&](int x, int y, Vec* sum) { sum[0] = sum[0] + load(verdicts.row(y, VERDICT_DISSENT) + x); },
        &dissent);
    scene.row(0)[SCENE_TRUST] *=
        rampOf(1 - dissent / float(width * height), LEAST_FREE_SHARE, FULL_FREE_SHARE);
}

//! The intersection of the constraints at the ends of the rays: an edge shows only the motion across it. Each
//! is read one block before the end, on the blank side. Gives the evidence at the four ends.
inline Vec outlineMotion(const OutlineInput& in, int x, int y, Vec& u, Vec& v)
{
    const Pixels ray(in.rays, x, y);
    const Vec column = min(columns(x), float(in.rays.width() - 1));
    const int stride = in.rays.stride();
    Vec total = 0.f, xx = OUTLINE_RIDGE, xy = 0.f, yy = OUTLINE_RIDGE, pullU = 0.f, pullV = 0.f;
    for (int side = 0; side < 4; side++)
    {
        const Vec end = ray[RAY_END + side], own = side < 2 ? column : Vec(float(y)), found = end >= 0.f;
        const Vec last = select(found, end, own), inner = last + clamp(own - last, -1.f, 1.f);
        const auto indexOf = [&](const Vec& along) {
            return side < 2 ? truncate(along) + y * stride : truncate(along) * stride + truncate(column);
        };
        const Vec evidence = found & keptShare(Gather(indexOf(last)).values(in.against.row(0)));
        const Gather edge(indexOf(inner));
        const Vec a = edge.values(in.pooled.row(0, RESIDUAL_XX)),
                  b = edge.values(in.pooled.row(0, RESIDUAL_XY)),
                  c = edge.values(in.pooled.row(0, RESIDUAL_YY));
        const Vec du = edge.values(in.blocks.row(0, BLOCK_U)) - u,
                  dv = edge.values(in.blocks.row(0, BLOCK_V)) - v, weight = evidence / (a + c + 1e-6f);
        total = total + evidence;
        xx = fma(a, weight, xx);
        xy = fma(b, weight, xy);
        yy = fma(c, weight, yy);
        pullU = fma(fma(a, du, b * dv), weight, pullU);
        pullV = fma(fma(b, du, c * dv), weight, pullV);
    }
    const Vec inverse = Vec(1.f) / (xx * yy - xy * xy);
    u = fma(yy * pullU - xy * pullV, inverse, u);
    v = fma(xx * pullV - xy * pullU, inverse, v);
    return total;
}

inline void outlineWeights(Stripes& stripes, const OutlineInput& in, const BlockGrid& grid,
                           const Planes& scene, const Planes& weights)
{
    const Coordinates at(grid);
    const float* values = scene.row(0);
    stripes.forRows(weights, 100, [&](int y) {
        for (int x = 0; x < weights.width(); x += LANES)
        {
            const Pixels block(in.blocks, x, y), verdict(in.verdicts, x, y), ray(in.rays, x, y),
                target(weights, x, y);
            const Vec blank = verdict[VERDICT_TEXTURED] < 0.5f,
                      perDistance = Vec(1.f) / (verdict[VERDICT_DISTANCE] + 1e-6f),
                      trust = values[SCENE_TRUST];
            Vec seen[4], atEnd[4], u, v, unopposed = 1.f;
            for (int side = 0; side < 4; side++)
            {
                seen[side] = blank & ramp(ray[RAY_DISTANCE + side] * perDistance, BACKING_THRESHOLD);
                const Vec open = ray[RAY_END + side] < 0.f;
                atEnd[side] = unless(open, seen[side]);
                unopposed = min(unopposed, select(open, 1.f, seen[side]));
            }
            // Between two moving edges, or between two and a corner of the frame.
            const Vec between = max(min(seen[0], seen[1]), min(seen[2], seen[3])),
                      cornered = min(min(max(atEnd[0], atEnd[1]), max(atEnd[2], atEnd[3])), unopposed);
            const Vec enclosed = max(between, cornered);
            const Vec dominant = (Vec(1.f) - max(keptShare(load(in.against.row(y) + x)), enclosed)) * trust;
            const Vec presence =
                max(block[BLOCK_PRESENCE],
                    ramp(load(in.pooled.row(y, RESIDUAL_RELIABILITY) + x), PRESENT_RELIABILITY) *
                        values[SCENE_RELATED]);
            Vec outlineU = block[BLOCK_U], outlineV = block[BLOCK_V], follows = 0.f;
            if (values[SCENE_TRUST] > 0 && any(enclosed > 0.f))
                follows = enclosed *
                          (ramp(outlineMotion(in, x, y, outlineU, outlineV), LEAST_OUTLINE, FULL_OUTLINE) *
                           trust * presence);
            at.flowOfBlocks(values + SCENE_HOMOGRAPHY, x, y, u, v);
            // A block that has no flow of its own takes the dominant motion too.
            const Vec taken = fma((Vec(1.f) - dominant) * (Vec(1.f) - presence), trust, dominant);
            target.set(BLEND_U, lerp(u * taken, outlineU, follows));
            target.set(BLEND_V, lerp(v * taken, outlineV, follows));
            target.set(BLEND_OWN, (Vec(1.f) - dominant) * presence * (Vec(1.f) - follows));
            target.set(BLEND_PRESENCE, presence);
        }
    });
}

//! Whether a row of blocks leaves the flow as it is, as all do in a scene without a dominant motion.
inline bool keepsOwnFlow(const Planes& weights, int y)
{
    for (int x = 0; x < weights.width(); x += LANES)
    {
        const Pixels block(weights, x, y);
        if (!v_check_all(((block[BLEND_OWN] == 1.f) & (block[BLEND_U] == 0.f) & (block[BLEND_V] == 0.f)).v))
            return false;
    }
    return true;
}

inline void outlineBlend(Stripes& stripes, const Planes& weights, const BlockGrid& grid, const Planes& bars,
                         const Planes& flow)
{
    const int width = flow.width(), height = flow.height();
    Resampling spreading;
    spreading.step = Point2f(1, 1) / (BLOCK_SIDE * grid.reduction);
    const auto deepest = [&](int side) { return *std::max_element(bars.row(side), bars.row(side) + width); };
    const float top = deepest(BAR_TOP), bottom = deepest(BAR_BOTTOM);
    stripes.run(flow.size(), 20, [&](int begin, int end, Scratch& scratch) {
        const Planes& rows = scratch.rows(width, 3 * RowResampler::SCRATCH_ROWS);
        RowResampler maps[3] = {
            {weights, spreading, BLEND_U, 1, width, rows, 0},
            {weights, spreading, BLEND_V, 1, width, rows, RowResampler::SCRATCH_ROWS},
            {weights, spreading, BLEND_OWN, 1, width, rows, 2 * RowResampler::SCRATCH_ROWS}};
        bool keepsOwn = false;
        for (int y = begin, checked = -1; y < end; y++)
        {
            const int above = RowPosition(y, spreading.step.y, weights.height()).top;
            if (above != checked)
                keepsOwn = keepsOwnFlow(weights, above) && keepsOwnFlow(weights, above + 1);
            checked = above;
            float* const row[2] = {flow.row(y, 0), flow.row(y, 1)};
            if (!keepsOwn)
            {
                const RowResampler::Between added[2] = {maps[0].between(y), maps[1].between(y)},
                                            own = maps[2].between(y);
                const Vec growth = float(grid.reduction);
                for (int x = 0; x < width; x += LANES)
                    for (int k = 0; k < 2; k++)
                        store(row[k] + x, fma(load(row[k] + x), own.at(x), added[k].at(x) * growth));
            }
            for (float* values : row)
            {
                std::fill_n(values, int(bars.row(BAR_LEFT)[y]), 0.f);
                std::fill(values + width - int(bars.row(BAR_RIGHT)[y]), values + width, 0.f);
                for (int x = 0; (float(y) < top || float(height - 1 - y) < bottom) && x < width; x += LANES)
                    store(values + x, unless((load(bars.row(BAR_TOP) + x) > float(y)) |
                                                 (load(bars.row(BAR_BOTTOM) + x) > float(height - 1 - y)),
                                             load(values + x)));
            }
            extendRows(flow, y);
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
