// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_SHARED_FIT_HPP
#define OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_SHARED_FIT_HPP

// The fit of the homography to samples of the flow, and its refinement by the residuals. Every item of the
// group solves the small systems for itself.

#include "shared_survey.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The fit's terms at the coordinates (x, y): a 2x2 weight, and that weight times the wanted change of flow.
inline void addToFit(Vec x, Vec y, Vec xx, Vec xy, Vec yy, Vec u, Vec v, Vec* sums)
{
    Vec monomials[MONOMIALS];
    monomials[0] = 1.f;
    UNROLL(4)
    for (int degree = 1, first = 1; degree <= 4; first += ++degree)
    {
        for (int i = 0; i < degree; i++)
            monomials[first + i] = monomials[first - degree + i] * x;
        monomials[first + degree] = monomials[first - 1] * y;
    }
    for (int i = 0; i < MONOMIALS; i++)
    {
        sums[SUM_XX + i] = vfma(monomials[i], xx, sums[SUM_XX + i]);
        sums[SUM_XY + i] = vfma(monomials[i], xy, sums[SUM_XY + i]);
        sums[SUM_YY + i] = vfma(monomials[i], yy, sums[SUM_YY + i]);
    }
    for (int i = 0; i < LOW_MONOMIALS; i++)
    {
        sums[SUM_U + i] = vfma(monomials[i], u, sums[SUM_U + i]);
        sums[SUM_V + i] = vfma(monomials[i], v, sums[SUM_V + i]);
    }
}

//! Tukey's weight, of a squared distance in squared tolerances.
inline Vec nearness(Vec square)
{
    const Vec root = vmax(1.f - square, 0.f);
    return root * root;
}

inline bool barReaches(Maps bars, int which, int line, int depth, int side)
{
    const int nearEdge = depth - 3 * side / 2;
    return valueAt(bars, 0, line, which) > max((float)nearEdge, 0.f);
}

//! The edge of a bar is at rest whatever the scene does, so the blocks on it and beside it are no samples.
inline bool touchesBar(Maps bars, BlockGrid grid, int column, int row)
{
    const int side = BLOCK_SIDE * grid.reduction, width = grid.width * grid.reduction,
              height = grid.height * grid.reduction;
    const int x = min(column * side + side / 2, width - 1), y = min(row * side + side / 2, height - 1);
    return barReaches(bars, BAR_LEFT, y, x, side) || barReaches(bars, BAR_RIGHT, y, width - x, side) ||
           barReaches(bars, BAR_TOP, x, y, side) || barReaches(bars, BAR_BOTTOM, x, height - y, side);
}

inline void pickSample(Maps blocks, Maps bars, BlockGrid grid, float related, Maps samples, int x, int y)
{
    const int spacing = sampleSpacing(blocks.width, blocks.height);
    int bestX = x * spacing, bestY = y * spacing;
    float most = 0.f;
    for (int row = y * spacing; row < min((y + 1) * spacing, blocks.height); row++)
        for (int column = x * spacing; column < min((x + 1) * spacing, blocks.width); column++)
        {
            const float weight = rowOf(blocks, BLOCK_RELIABILITY, row)[column] *
                                 max(rowOf(blocks, BLOCK_PRESENCE, row)[column], related);
            bestX = weight > most ? column : bestX;
            bestY = weight > most ? row : bestY;
            most = max(most, weight);
        }
    const Motion fine = motionAt(blocks, BLOCK_U, bestX, bestY),
                 coarse = motionAt(blocks, BLOCK_COARSE_U, bestX, bestY);
    const float du = firstLane(fine.u - coarse.u), dv = firstLane(fine.v - coarse.v),
                weight = touchesBar(bars, grid, bestX, bestY) ? 0.f : most,
                looseness = firstLane(vfma(1.f - sqrt(weight), LOOSENESS, 1.f));
    const bool takesFine = most > FINE_RELIABILITY || du * du + dv * dv < COARSE_TOLERANCE * COARSE_TOLERANCE;
    const float values[SAMPLE_MAPS] = {weight,
                                       1.f / (looseness * looseness),
                                       firstLane(coordinateX(grid, centreOf((float)bestX))),
                                       firstLane(coordinateY(grid, centreOf((float)bestY))),
                                       firstLane(takesFine ? fine.u : coarse.u),
                                       firstLane(takesFine ? fine.v : coarse.v)};
    for (int map = 0; map < SAMPLE_MAPS; map++)
    {
        rowOf(samples, map, y)[x] = values[map];
        padFrom(samples, map, x, y);
    }
}

inline Vec toleranceOf(Vec u, Vec v)
{
    return vfma(sqrt(norm2(u, v)), SUPPORT_PER_SPEED, SUPPORT_TOLERANCE);
}

//! Candidate 0 is rest, and so is that of a region without a sample.
inline void proposeCandidate(Maps samples, int candidate, float* u, float* v)
{
    const int column = (candidate - 1) % REGION_COLUMNS, row = (candidate - 1) / REGION_COLUMNS,
              left = column * samples.width / REGION_COLUMNS,
              right = (column + 1) * samples.width / REGION_COLUMNS,
              bottom = candidate > 0 ? (row + 1) * samples.height / REGION_ROWS : 0;
    float most = *u = *v = 0.f;
    for (int y = row * samples.height / REGION_ROWS; y < bottom; y++)
        for (int x = left; x < right; x++)
            if (rowOf(samples, SAMPLE_WEIGHT, y)[x] > most)
            {
                most = rowOf(samples, SAMPLE_WEIGHT, y)[x];
                *u = rowOf(samples, SAMPLE_U, y)[x];
                *v = rowOf(samples, SAMPLE_V, y)[x];
            }
}

//! A lane is a candidate. Writes their dominance in row 0 of the scores, and the samples' weight in row 1.
inline void scoreCandidates(Maps samples, BlockGrid grid, int first, Maps scores)
{
    float u[LANES], v[LANES], support[LOW_MONOMIALS][LANES], totalWeight = 0.f;
    for (int lane = 0; lane < LANES; lane++)
        proposeCandidate(samples, first + lane, u + lane, v + lane);
    const Vec tolerance = toleranceOf(load(u), load(v)), perTolerance = 1.f / (tolerance * tolerance);
    Vec sums[LOW_MONOMIALS];
    cleared(sums, LOW_MONOMIALS);
    for (int row = 0; row < samples.height; row++)
    {
        UNROLL(4)
        for (int column = 0; column < samples.width; column++)
        {
            float s[SAMPLE_MAPS];
            for (int map = 0; map < SAMPLE_MAPS; map++)
                s[map] = rowOf(samples, map, row)[column];
            const float x = s[SAMPLE_X], y = s[SAMPLE_Y],
                        monomials[LOW_MONOMIALS] = {1.f, x, y, x * x, x * y, y * y};
            const Vec apart = norm2(load(u) - s[SAMPLE_U], load(v) - s[SAMPLE_V]),
                      weight = nearness(apart * s[SAMPLE_STRICTNESS] * perTolerance) * s[SAMPLE_WEIGHT];
            for (int i = 0; i < LOW_MONOMIALS; i++)
                sums[i] = vfma(weight, monomials[i], sums[i]);
            totalWeight += s[SAMPLE_WEIGHT];
        }
    }
    for (int i = 0; i < LOW_MONOMIALS; i++)
        store(support[i], sums[i]);
    for (int lane = 0; lane < LANES; lane++)
    {
        float own[LOW_MONOMIALS];
        for (int i = 0; i < LOW_MONOMIALS; i++)
            own[i] = support[i][lane];
        scores.data[first + lane] = dominance(own, totalWeight, grid);
    }
    rowOf(scores, 0, 1)[first] = totalWeight;
}

inline int bestCandidate(Maps samples, BlockGrid grid, Maps scores)
{
    FOR_COLUMNS(CANDIDATES)
        scoreCandidates(samples, grid, x, scores);
    waitForGroup();
    float dominances[CANDIDATES];
    for (int i = 0; i < CANDIDATES; i++)
        dominances[i] = scores.data[i];
    const int winner = winnerOf(dominances, *rowOf(scores, 0, 1));
    waitForGroup();
    return winner;
}

#define SAMPLE(map) at(samples, SAMPLE_##map, x, y)

inline Motion errorOfSamples(Maps samples, BlockGrid grid, Homography motion, int x, int y)
{
    return minus(motionAt(samples, SAMPLE_U, x, y), flowAt(grid, motion, SAMPLE(X), SAMPLE(Y)));
}

inline Homography fitOnce(Maps samples, BlockGrid grid, Homography motion, float tolerance, Maps columnSums)
{
    FOR_COLUMNS(samples.width)
    {
        Vec sums[FIT_SUMS];
        cleared(sums, FIT_SUMS);
        for (int y = 0; y < samples.height; y++)
        {
            const Motion miss = errorOfSamples(samples, grid, motion, x, y);
            const Vec weight = SAMPLE(WEIGHT) * nearness(squaredSpeed(miss) * SAMPLE(STRICTNESS) *
                                                         (1 / (tolerance * tolerance)));
            addToFit(SAMPLE(X), SAMPLE(Y), weight, 0.f, weight, weight * miss.u, weight * miss.v, sums);
        }
        keepColumns(columnSums, x, sums, FIT_SUMS);
    }
    float totals[FIT_SUMS];
    addColumns(columnSums, samples.width, FIT_SUMS, totals);
    return improved(motion, totals, SAMPLE_SIGNIFICANCE, 0.f);
}

KERNEL void dominantMotionFit(Maps blocks, Maps bars, BlockGrid grid, Maps scene, Maps columnSums)
{
    // The samples lie below the sums.
    const int spacing = sampleSpacing(blocks.width, blocks.height);
    Maps samples = columnSums;
    samples.data = rowOf(columnSums, 0, REFINING_SUMS);
    samples.width = (blocks.width + spacing - 1) / spacing;
    samples.height = (blocks.height + spacing - 1) / spacing;
    samples.stride = (samples.width + PAD - 1) / PAD * PAD + 2 * PAD;
    for (int i = ITEM; i < samples.width * samples.height; i += GROUP_ITEMS)
        pickSample(blocks, bars, grid, scene.data[SCENE_RELATED], samples, i % samples.width,
                   i / samples.width);
    waitForGroup();
    const int winner = bestCandidate(samples, grid, columnSums);
    Homography motion = {{0.f}};
    proposeCandidate(samples, winner, motion.p, motion.p + 3);
    float tolerance = firstLane(toleranceOf(motion.p[0], motion.p[3])), weights[3];
    for (int pass = 0; pass < FIT_ROUNDS && !maySkip(winner < 0); pass++)
    {
        motion = fitOnce(samples, grid, motion, tolerance, columnSums);
        if (pass > 0)
            tolerance = atLeast(tolerance * TOLERANCE_DECAY, 0.5f * SUPPORT_TOLERANCE);
    }
    FOR_COLUMNS(samples.width)
    {
        Vec sums[3];
        cleared(sums, 3);
        for (int y = 0; y < samples.height; y++)
        {
            const Vec weight = SAMPLE(WEIGHT),
                      square = squaredSpeed(errorOfSamples(samples, grid, motion, x, y));
            sums[0] += weight;
            sums[1] += masked(square * SAMPLE(STRICTNESS) < SUPPORT_TOLERANCE * SUPPORT_TOLERANCE, weight);
            sums[2] += masked(square < CLOSE_TOLERANCE * CLOSE_TOLERANCE, weight);
        }
        keepColumns(columnSums, x, sums, 3);
    }
    addColumns(columnSums, samples.width, 3, weights);
    if (ITEM > 0)
        return;
    scene.data[SCENE_TRUST] =
        winner < 0 ? 1.f : trustIn(motion, winner == 0, weights, scene.data[SCENE_RELATED]);
    scene.data[SCENE_SUPPORT] = winner < 0 ? 0.f : weights[1];
    scene.data[SCENE_UNSETTLED] = scene.data[SCENE_TRUST] > 0.f ? 1.f : 0.f;
    for (int i = 0; i < 8; i++)
        scene.data[SCENE_HOMOGRAPHY + i] =
            winner >= 0 && movesBeyond(motion, UNWARPED_MOTION) ? motion.p[i] : 0.f;
}

#define RESIDUAL(map) at(residuals, RESIDUAL_##map, x, y)

KERNEL void dominantMotionRefine(Maps blocks, Maps residuals, BlockGrid grid, Maps scene, Maps columnSums)
{
    const int rows = scene.data[SCENE_UNSETTLED] == 0.f ? 0 : blocks.height;
    if (maySkip(rows == 0))
        return;
    const float noise = scene.data[SCENE_NOISE], related = scene.data[SCENE_RELATED],
                support = scene.data[SCENE_SUPPORT];
    const Homography old = homographyAt(scene, SCENE_HOMOGRAPHY);
    FOR_COLUMNS(blocks.width)
    {
        Vec sums[REFINING_SUMS];
        cleared(sums, REFINING_SUMS);
        for (int y = 0; y < rows; y += refiningRowStep(rows))
        {
            const Vec atX = coordinateX(grid, centreOf(columns(x))),
                      atY = coordinateY(grid, centreOf((float)y)), variance = RESIDUAL(VARIANCE),
                      apart =
                          squaredSpeed(minus(motionAt(blocks, BLOCK_U, x, y), flowAt(grid, old, atX, atY)));
            const Vec weight = BLOCK(SIGNAL) * vmax(BLOCK(PRESENCE), related) *
                               nearness(apart * (1 / (REFINING_TOLERANCE * REFINING_TOLERANCE))) *
                               falling(variance * 0.5f / (BLOCK(OWN_VARIANCE) + noise)) / (variance + noise);
            addToFit(atX, atY, weight * RESIDUAL(XX), weight * RESIDUAL(XY), weight * RESIDUAL(YY),
                     (0.f - weight) * RESIDUAL(XT), (0.f - weight) * RESIDUAL(YT), sums);
            sums[SUM_RESIDUAL] = vfma(weight, variance, sums[SUM_RESIDUAL]);
        }
        UNROLL(4)
        for (int y = 0; y < rows; y++)
        {
            GLOBAL_MEMORY const float *mean = rowOf(residuals, RESIDUAL_MEAN, y) + x,
                                      *below = rowOf(residuals, RESIDUAL_MEAN, y + 1) + x;
            const Vec both =
                (load(below) - load(mean)) * (load(below + BAND_REACH) - load(mean + BAND_REACH));
            sums[SUM_BANDED] += masked(both > noise, 1.f) - masked(0.f - both > noise, 1.f);
        }
        keepColumns(columnSums, x, sums, REFINING_SUMS);
    }
    float totals[REFINING_SUMS];
    addColumns(columnSums, blocks.width, REFINING_SUMS, totals);
    if (ITEM > 0 || rows == 0)
        return;
    const bool banded = hasBands(totals[SUM_BANDED], blocks.width * blocks.height, support);
    Homography motion = old, change;
    if (support > 0.f)
        motion = improved(old, totals, RESIDUAL_SIGNIFICANCE, SHIFT_SIGNIFICANCE);
    for (int i = 0; i < 8; i++)
    {
        scene.data[SCENE_HOMOGRAPHY + i] = motion.p[i];
        scene.data[SCENE_CORRECTION + i] = change.p[i] = motion.p[i] - old.p[i];
    }
    scene.data[SCENE_UNSETTLED] = banded || isUnsettling(change, totals, totals[SUM_RESIDUAL]) ? 1.f : 0.f;
    scene.data[SCENE_BANDED] = banded ? 1.f : 0.f;
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
