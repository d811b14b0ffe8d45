// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_CPU_BLOCKS_HPP
#define OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_CPU_BLOCKS_HPP

// The dominant motion's kernels that read pixels: its warp, and the moments of blocks.

#include "homography.hpp"
#include "../../cpu/blocks.hpp"
#include "../resample/cpu.hpp"
#include "../warp/cpu.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The homography's coordinates of pixels and of blocks, and its flow there.
struct Coordinates
{
    explicit Coordinates(const BlockGrid& grid)
        : perRadius(1 / gridRadius(grid)), middleX(0.5f * float(grid.width - 1)),
          middleY(0.5f * float(grid.height - 1))
    {
    }

    static Vec centreOf(const Vec& block) { return fma(block, float(BLOCK_SIDE), 0.5f * (BLOCK_SIDE - 1)); }
    Vec x(const Vec& pixel) const { return (pixel - middleX) * perRadius; }
    Vec y(const Vec& pixel) const { return (pixel - middleY) * perRadius; }

    CV_ALWAYS_INLINE void flowAt(const float* p, const Vec& atX, const Vec& atY, Vec& u, Vec& v) const
    {
        const Vec q = fma(atX, p[6], atY * p[7]), scale = Vec(1.f) / max(fma(q, perRadius, 1.f), 0.25f);
        u = fma(Vec(p[1]) - q, atX, fma(atY, p[2], p[0])) * scale;
        v = fma(Vec(p[5]) - q, atY, fma(atX, p[4], p[3])) * scale;
    }
    CV_ALWAYS_INLINE void flowOfBlocks(const float* p, int column, int row, Vec& u, Vec& v) const
    {
        flowAt(p, x(centreOf(columns(column))), y(centreOf(float(row))), u, v);
    }

    float perRadius, middleX, middleY;
};

inline Vec residualVariance(const Vec& square, const Vec& mean)
{
    return fma(mean * mean, ROUNDING_SHARE, max(square - mean * mean, 0.f));
}

inline void dominantMotionBlocks(Stripes& stripes, const Planes& reference, const Planes& warped,
                                 const Planes& blocks)
{
    const auto terms = [](int, const Vec& light, const Vec& dx, const Vec& dy, const Vec& seen, Vec* sums) {
        const Vec residual = seen - light;
        sums[BLOCK_XX] = fma(dx, dx, sums[BLOCK_XX]);
        sums[BLOCK_XY] = fma(dx, dy, sums[BLOCK_XY]);
        sums[BLOCK_YY] = fma(dy, dy, sums[BLOCK_YY]);
        sums[BLOCK_SLOPE_X] = sums[BLOCK_SLOPE_X] + dx;
        sums[BLOCK_SLOPE_Y] = sums[BLOCK_SLOPE_Y] + dy;
        sums[BLOCK_LIGHT] = sums[BLOCK_LIGHT] + light;
        sums[BLOCK_LIGHT_VARIANCE] = fma(light, light, sums[BLOCK_LIGHT_VARIANCE]);
        sums[BLOCK_OWN_MEAN] = sums[BLOCK_OWN_MEAN] + residual;
        sums[BLOCK_OWN_VARIANCE] = fma(residual, residual, sums[BLOCK_OWN_VARIANCE]);
        sums[BLOCK_OWN_BY_LIGHT] = fma(residual, light, sums[BLOCK_OWN_BY_LIGHT]);
    };
    stripes.forRows(blocks.slice(0, BLOCK_MOMENTS), 400, [&](int y) {
        blockMeans<BLOCK_MOMENTS>(
            MapView(reference), MapView(warped), y, terms, [&](int x, const Vec* means) {
                const Pixels block(blocks, x, y);
                const Vec dx = means[BLOCK_SLOPE_X], dy = means[BLOCK_SLOPE_Y], light = means[BLOCK_LIGHT],
                          own = means[BLOCK_OWN_MEAN];
                block.set(BLOCK_XX, max(means[BLOCK_XX] - dx * dx, 0.f));
                block.set(BLOCK_XY, means[BLOCK_XY] - dx * dy);
                block.set(BLOCK_YY, max(means[BLOCK_YY] - dy * dy, 0.f));
                block.set(BLOCK_SLOPE_X, dx);
                block.set(BLOCK_SLOPE_Y, dy);
                block.set(BLOCK_LIGHT, light);
                block.set(BLOCK_LIGHT_VARIANCE, max(means[BLOCK_LIGHT_VARIANCE] - light * light, 0.f));
                block.set(BLOCK_OWN_MEAN, own);
                block.set(BLOCK_OWN_VARIANCE, residualVariance(means[BLOCK_OWN_VARIANCE], own));
                block.set(BLOCK_OWN_BY_LIGHT, means[BLOCK_OWN_BY_LIGHT] - own * light);
            });
    });
}

//! Writes the rows of one row of blocks at the source's width. Each is the sum of REDUCTION warped rows.
template <int REDUCTION>
BIOFLOW_FLATTEN void warpByHomography(const MapView source, const WarpKernel kernel, const Homography motion,
                                      const BlockGrid grid, int block, float* const* rows)
{
    const Coordinates at(grid);
    const float growth = REDUCTION, shrinkage = 1 / growth, offset = 0.5f * shrinkage - 0.5f,
                top = float(REDUCTION * BLOCK_SIDE * block);
    const Vec atY = at.y(Coordinates::centreOf(float(block)));
    for (int x = 0; x < source.size.width; x += LANES)
    {
        Vec u, v, seen[REDUCTION * BLOCK_SIDE];
        at.flowAt(motion.p, at.x(fma(columns(x), shrinkage, offset)), atY, u, v);
        bicubicRows<REDUCTION * BLOCK_SIDE>(
            source, kernel, fma(u, growth, columns(x)),
            fma(toFloat(nearest(v * (growth * WARP_ROW_STEPS))), 1 / WARP_ROW_STEPS, top), seen);
        for (int i = 0; i < BLOCK_SIDE; i++)
            store(rows[i] + x,
                  REDUCTION == 1 ? seen[i] : seen[REDUCTION * i] + seen[REDUCTION * (i + 1) - 1]);
    }
}

inline Homography homographyIn(const Planes& scene)
{
    Homography motion{};
    std::copy_n(scene.row(0) + SCENE_HOMOGRAPHY, 8, motion.p);
    return motion;
}

inline void dominantMotionWarp(Stripes& stripes, const Planes& unmoved, const Planes& source,
                               const WarpKernel& kernel, const BlockGrid& grid, const Planes& scene,
                               const Planes& target)
{
    if (scene.row(0)[SCENE_UNSETTLED] == 0)
        return;
    const Homography motion = homographyIn(scene);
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
            (grid.reduction == 1 ? warpByHomography<1> : warpByHomography<2>)(MapView(source), kernel, motion,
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

inline void dominantMotionReversed(const Planes& scene, const Planes& target)
{
    for (int value = 0; value < SCENE_VALUES; value++)
        target.row(0)[value] = reversedValue(value, scene.row(0)[value], scene.row(0)[SCENE_TRUST]);
}

//! 1 where the motion takes a block no more than half a pixel further out of the frame than it is.
inline Vec staysInside(const Vec& centre, const Vec& motion, int size)
{
    const float margin = 0.5f * (BLOCK_SIDE - 1);
    const Vec moved = centre + motion;
    return (moved >= min(centre, margin) - 0.5f) & (moved <= max(centre, float(size - 1) - margin) + 0.5f) &
           1.f;
}

BIOFLOW_FLATTEN inline Band bandOfRow(const float* reference, const float* warped, int width)
{
    float parts[4 * BAND_PARTS];
    for (int part = 0; part < BAND_PARTS; part += LANES)
    {
        Vec sums[4] = {0.f, 0.f, 0.f, 0.f};
        const auto add = [&](const Vec& light, const Vec& residual) {
            sums[0] = sums[0] + light;
            sums[1] = fma(light, light, sums[1]);
            sums[2] = sums[2] + residual;
            sums[3] = fma(light, residual, sums[3]);
        };
        int x = part;
        for (; x + LANES < width; x += BAND_PARTS)
            add(load(reference + x), load(warped + x) - load(reference + x));
        const Vec inRow = columns(x) < float(width);
        add(inRow & load(reference + x), inRow & (load(warped + x) - load(reference + x)));
        for (int i = 0; i < 4; i++)
            store(parts + i * BAND_PARTS + part, sums[i]);
    }
    return bandOf(parts, width);
}

inline void dominantMotionResiduals(Stripes& stripes, const Planes& reference, const Planes& warped,
                                    const Planes& blocks, const BlockGrid& grid, const Planes& scene,
                                    const Planes& residuals)
{
    const float* values = scene.row(0);
    if (values[SCENE_TRUST] == 0)
    {
        clear(stripes, residuals.slice(0, RESIDUAL_RELIABILITY));
        return resample(stripes, blocks.slice(BLOCK_RELIABILITY), Resampling(),
                        residuals.slice(RESIDUAL_RELIABILITY));
    }
    if (values[SCENE_UNSETTLED] == 0)
        return;
    const Coordinates at(grid);
    const Vec scale = 1 / (1 + values[SCENE_GAIN]);
    stripes.forRows(residuals, 300, [&](int y) {
        Band bands[BLOCK_SIDE];
        for (int i = 0; i < BLOCK_SIDE; i++)
            bands[i] = values[SCENE_BANDED] > 0 ? bandOfRow(reference.row(BLOCK_SIDE * y + i),
                                                            warped.row(BLOCK_SIDE * y + i), grid.width)
                                                : Band{1 + values[SCENE_GAIN], 0};
        const auto terms = [&](int row, const Vec& light, const Vec& dx, const Vec& dy, const Vec& seen,
                               Vec* sums) {
            const Vec residual = (seen - fma(light, bands[row].gain, bands[row].offset)) * scale;
            sums[0] = sums[0] + residual;
            sums[1] = fma(residual, residual, sums[1]);
            sums[2] = fma(residual, dx, sums[2]);
            sums[3] = fma(residual, dy, sums[3]);
        };
        blockMeans<4>(MapView(reference), MapView(warped), y, terms, [&](int x, const Vec* means) {
            const Pixels block(blocks, x, y), target(residuals, x, y);
            Vec u, v;
            at.flowOfBlocks(values + SCENE_HOMOGRAPHY, x, y, u, v);
            const Vec inside = staysInside(Coordinates::centreOf(columns(x)), u, grid.width) *
                               staysInside(Coordinates::centreOf(float(y)), v, grid.height);
            const Vec mean = means[0], own = block[BLOCK_OWN_MEAN];
            for (int i = 0; i < 3; i++)
                target.set(RESIDUAL_XX + i, block[BLOCK_XX + i] * inside);
            for (int i = 0; i < 2; i++)
                target.set(RESIDUAL_XT + i, (means[2 + i] - mean * block[BLOCK_SLOPE_X + i]) * inside);
            target.set(RESIDUAL_VARIANCE, residualVariance(means[1], mean) * inside);
            target.set(RESIDUAL_MEAN, mean * inside);
            target.set(RESIDUAL_SQUARE, means[1] * inside);
            target.set(RESIDUAL_OWN_MEAN, own * inside);
            target.set(RESIDUAL_OWN_SQUARE, fma(own, own, block[BLOCK_OWN_VARIANCE]) * inside);
            target.set(RESIDUAL_INSIDE, inside);
            target.set(RESIDUAL_RELIABILITY, block[BLOCK_RELIABILITY]);
        });
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
