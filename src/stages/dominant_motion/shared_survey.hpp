// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_SHARED_SURVEY_HPP
#define OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_SHARED_SURVEY_HPP

// The survey of all blocks: the scene's noise and gain, and how far each block can be relied on.

#include "../../lanes/shared_sums.hpp"
#include "shared_grid.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The mean logarithm of the own residual, held below a ceiling. Blocks that are exactly flat show no noise.
inline float residualLevel(Maps blocks, float ceiling, Maps columnSums)
{
    FOR_COLUMNS(blocks.width)
    {
        Vec sums[2] = {(Vec)(0.f), (Vec)(0.f)};
        UNROLL(4)
        for (int y = 0; y < blocks.height; y++)
        {
            const Mask counts = BLOCK(XX) + BLOCK(YY) > 0.f;
            sums[0] += masked(counts, vmin(vlog(BLOCK(OWN_VARIANCE) + LEAST_VARIANCE), ceiling));
            sums[1] += masked(counts, 1.f);
        }
        keepColumns(columnSums, x, sums, 2);
    }
    float totals[2];
    addColumns(columnSums, blocks.width, 2, totals);
    return totals[0] / atLeast(totals[1], 1.f);
}

inline Vec signalOf(Maps blocks, int x, int y, float noise)
{
    return ramp((BLOCK(XX) + BLOCK(YY)) * (1 / noise), SIGNAL_THRESHOLD);
}

//! Finds the change of contrast by regression, and takes it out of the own residual.
inline void discountGain(Maps blocks, Maps columnSums, float* scene)
{
    const float noise = firstLane(vexp(residualLevel(blocks, FLT_MAX, columnSums)));
    FOR_COLUMNS(blocks.width)
    {
        Vec sums[4];
        cleared(sums, 4);
        UNROLL(4)
        for (int y = 0; y < blocks.height; y++)
        {
            const Vec signal = signalOf(blocks, x, y, noise), own = BLOCK(OWN_VARIANCE),
                      variance = BLOCK(LIGHT_VARIANCE);
            const Vec doubt = vfma(variance, GAIN_TOLERANCE, own + noise),
                      weight = signal * variance / (doubt * doubt);
            sums[0] = vfma(weight, BLOCK(OWN_BY_LIGHT), sums[0]);
            sums[1] = vfma(weight, variance, sums[1]);
            sums[2] = vfma(signal, vmin(own, variance), sums[2]);
            sums[3] = vfma(signal, variance, sums[3]);
        }
        keepColumns(columnSums, x, sums, 4);
    }
    float totals[4];
    addColumns(columnSums, blocks.width, 4, totals);
    const float gain = clamp(totals[0] / (totals[1] + 1), -LARGEST_GAIN, LARGEST_GAIN),
                scale = 1 / (1 + gain),
                unexplained = (totals[2] + CHANCE_BLOCKS * noise) / (totals[3] + CHANCE_BLOCKS * noise);
    scene[SCENE_GAIN] = gain;
    scene[SCENE_RELATED] = 1 - rampOf(unexplained, RELATED_SHARE, UNRELATED_SHARE);
    for (int y = 0; y < blocks.height; y++)
        FOR_COLUMNS(blocks.width)
        {
            const Vec slope = vfma(BLOCK(LIGHT_VARIANCE), gain, BLOCK(OWN_BY_LIGHT) * -2.f),
                      variance = vmax(vfma(slope, gain, BLOCK(OWN_VARIANCE)), 0.f);
            putAside(blocks, BLOCK_OWN_MEAN, x, y, vfma(BLOCK(LIGHT), -gain, BLOCK(OWN_MEAN)) * scale);
            putAside(blocks, BLOCK_OWN_VARIANCE, x, y, variance * (scale * scale));
        }
}

KERNEL void dominantMotionSurvey(Maps blocks, Maps scene, Maps columnSums)
{
    float values[SCENE_VALUES] = {0.f}, totals[2];
    discountGain(blocks, columnSums, values);
    // The worse half of the blocks may be occluded or wrong, and is held at the mean of all.
    const float ceiling = residualLevel(blocks, FLT_MAX, columnSums),
                noise = firstLane(vexp(residualLevel(blocks, ceiling, columnSums)));
    FOR_COLUMNS(blocks.width)
    {
        Vec sums[2] = {(Vec)(0.f), (Vec)(0.f)};
        for (int y = 0; y < blocks.height; y++)
        {
            const Vec xx = BLOCK(XX), xy = BLOCK(XY), yy = BLOCK(YY), own = BLOCK(OWN_VARIANCE),
                      signal = signalOf(blocks, x, y, noise);
            // About the smaller eigenvalue, times the texture.
            const Vec corner = vmax(xx * yy - xy * xy, 0.f),
                      share = corner / vfma(own + noise, xx + yy + 1e-6f, corner);
            putAside(blocks, BLOCK_SIGNAL, x, y, signal);
            putAside(blocks, BLOCK_RELIABILITY, x, y, share * share * signal);
            sums[0] = vfma(signal, vlog(own / (xx + yy + noise) + LEAST_VARIANCE), sums[0]);
            sums[1] += signal;
        }
        keepColumns(columnSums, x, sums, 2);
    }
    addColumns(columnSums, blocks.width, 2, totals);
    values[SCENE_NOISE] = noise;
    values[SCENE_MISMATCH] = firstLane(vexp(totals[0] / (totals[1] + 0.1f)));
    for (int i = 0; ITEM == 0 && i < SCENE_VALUES; i++)
        scene.data[i] = values[i];
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
