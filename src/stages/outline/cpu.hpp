// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_OUTLINE_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_OUTLINE_CPU_HPP

// The rays to each blank block's outline, and the blend of the flow with what the blocks decided.

#include "shared.hpp"
#include "../resample/cpu.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The rays to the left and to the right.
BIOFLOW_FLATTEN inline void raysOfRow(Maps verdicts, Maps against, int y, const Planes& rays)
{
    const int width = rays.width();
    const float* textured = rowOf(verdicts, VERDICT_TEXTURED, y);
    float *distances[2] = {rays.row(y, RAY_DISTANCE), rays.row(y, RAY_DISTANCE + 1)},
          *ends[2] = {rays.row(y, RAY_END), rays.row(y, RAY_END + 1)};
    // This is all there is to do for a textured block.
    for (int x = 0; x < width; x += LANES)
        for (int side = 0; side < 2; side++)
        {
            store(distances[side] + x, keptDistance(verdicts, against, x, y));
            store(ends[side] + x, where(load(textured + x) > 0.f, columns(x), -1.f));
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
BIOFLOW_FLATTEN inline void raysOfColumns(Maps verdicts, Maps against, int side, Maps rays)
{
    for (int i = 0; i < rays.height; i++)
    {
        const int y = side == 3 ? rays.height - 1 - i : i, from = side == 3 ? y + 1 : y - 1;
        for (int x = 0; x < rays.width; x += LANES)
        {
            const Mask stops = at(verdicts, VERDICT_TEXTURED, x, y) > 0.f;
            const Vec distance = unless(stops, i > 0 ? at(rays, RAY_DISTANCE + side, x, from) : 0.f),
                      end = where(stops, float(y), i > 0 ? at(rays, RAY_END + side, x, from) : -1.f);
            putAside(rays, RAY_DISTANCE + side, x, y, vmax(distance, keptDistance(verdicts, against, x, y)));
            putAside(rays, RAY_END + side, x, y, end);
        }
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
    heedDissent(verdicts, scene, stripes.spare(Size(width, 1), 1));
}

//! Whether a row of blocks leaves the flow as it is, as all do in a scene without a dominant motion.
inline bool keepsOwnFlow(Maps weights, int y)
{
    for (int x = 0; x < weights.width; x += LANES)
        if (anyLane(!((at(weights, BLEND_OWN, x, y) == 1.f) & (at(weights, BLEND_U, x, y) == 0.f) &
                      (at(weights, BLEND_V, x, y) == 0.f))))
            return false;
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
                        store(row[k] + x, vfma(load(row[k] + x), own.at(x), added[k].at(x) * growth));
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
