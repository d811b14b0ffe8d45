// SPDX-License-Identifier: Apache-2.0

// The dominant motion's kernels that sum over the whole frame. Each runs as one work-group, and every item
// solves the small systems for itself. stages/dominant_motion/cpu_fit.hpp explains the terms.

INLINE float residualLevel(Maps blocks, float ceiling, Maps columnSums, __local float* shared)
{
    FOR_COLUMNS(blocks)
    {
        vfloat sums[2] = {(vfloat)(0.f)};
#pragma unroll 4
        for (int y = 0; y < blocks.height; y++)
        {
            const vint counts = BLOCK(XX) + BLOCK(YY) > 0.f;
            sums[0] += masked(counts, vmin(vlog(BLOCK(OWN_VARIANCE) + LEAST_VARIANCE), ceiling));
            sums[1] += masked(counts, 1.f);
        }
        keepColumns(columnSums, x, sums, 2);
    }
    float totals[2];
    addColumns(columnSums, blocks.width, 2, shared, totals);
    return totals[0] / atLeast(totals[1], 1.f);
}

INLINE vfloat signalOf(Maps blocks, int x, int y, float noise)
{
    return ramp((BLOCK(XX) + BLOCK(YY)) * (1 / noise), SIGNAL_THRESHOLD);
}

// Gives SCENE_GAIN and SCENE_RELATED.
INLINE float2 discountGain(Maps blocks, Maps columnSums, __local float* shared)
{
    const float noise = firstLane(vexp(residualLevel(blocks, FLT_MAX, columnSums, shared)));
    FOR_COLUMNS(blocks)
    {
        vfloat sums[4] = {(vfloat)(0.f)};
#pragma unroll 4
        for (int y = 0; y < blocks.height; y++)
        {
            const vfloat signal = signalOf(blocks, x, y, noise), own = BLOCK(OWN_VARIANCE),
                         variance = BLOCK(LIGHT_VARIANCE);
            const vfloat doubt = vfma(variance, GAIN_TOLERANCE, own + noise),
                         weight = signal * variance / (doubt * doubt);
            sums[0] = fma(weight, BLOCK(OWN_BY_LIGHT), sums[0]);
            sums[1] = fma(weight, variance, sums[1]);
            sums[2] = fma(signal, vmin(own, variance), sums[2]);
            sums[3] = fma(signal, variance, sums[3]);
        }
        keepColumns(columnSums, x, sums, 4);
    }
    float totals[4];
    addColumns(columnSums, blocks.width, 4, shared, totals);
    const float gain = clamp(totals[0] / (totals[1] + 1), -LARGEST_GAIN, LARGEST_GAIN),
                scale = 1 / (1 + gain);
    FOR_COLUMNS(blocks)
    {
        for (int y = 0; y < blocks.height; y++)
        {
            const vfloat slope = vfma(BLOCK(LIGHT_VARIANCE), gain, BLOCK(OWN_BY_LIGHT) * -2.f);
            put(blocks, BLOCK_OWN_MEAN, x, y, vfma(BLOCK(LIGHT), -gain, BLOCK(OWN_MEAN)) * scale);
            put(blocks, BLOCK_OWN_VARIANCE, x, y,
                vmax(vfma(slope, gain, BLOCK(OWN_VARIANCE)), 0.f) * (scale * scale));
        }
    }
    return (float2)(gain,
                    1 - rampOf((totals[2] + CHANCE_BLOCKS * noise) / (totals[3] + CHANCE_BLOCKS * noise),
                               RELATED_SHARE, UNRELATED_SHARE));
}

KERNEL void dominantMotionSurvey(MAPS(blocks), MAPS(columnSums), MAPS(scene))
{
    OPEN(blocks);
    OPEN(columnSums);
    OPEN(scene);
    __local float shared[4];
    const float2 gainAndRelated = discountGain(blocks, columnSums, shared);
    const float ceiling = residualLevel(blocks, FLT_MAX, columnSums, shared),
                noise = firstLane(vexp(residualLevel(blocks, ceiling, columnSums, shared)));
    FOR_COLUMNS(blocks)
    {
        vfloat sums[2] = {(vfloat)(0.f)};
        for (int y = 0; y < blocks.height; y++)
        {
            const vfloat xx = BLOCK(XX), xy = BLOCK(XY), yy = BLOCK(YY), own = BLOCK(OWN_VARIANCE),
                         signal = signalOf(blocks, x, y, noise);
            const vfloat corner = vmax(xx * yy - xy * xy, 0.f),
                         share = corner / fma(own + noise, xx + yy + 1e-6f, corner);
            put(blocks, BLOCK_SIGNAL, x, y, signal);
            put(blocks, BLOCK_RELIABILITY, x, y, share * share * signal);
            sums[0] = fma(signal, vlog(own / (xx + yy + noise) + LEAST_VARIANCE), sums[0]);
            sums[1] += signal;
        }
        keepColumns(columnSums, x, sums, 2);
    }
    float totals[2];
    addColumns(columnSums, blocks.width, 2, shared, totals);
    if (ITEM > 0)
        return;
    for (int i = 0; i < SCENE_VALUES; i++)
        scene.data[i] = 0.f;
    scene.data[SCENE_NOISE] = noise;
    scene.data[SCENE_GAIN] = gainAndRelated.x;
    scene.data[SCENE_MISMATCH] = firstLane(vexp(totals[0] / (totals[1] + 0.1f)));
    scene.data[SCENE_RELATED] = gainAndRelated.y;
}

INLINE void addToFit(vfloat x, vfloat y, vfloat xx, vfloat xy, vfloat yy, vfloat u, vfloat v, vfloat* sums)
{
    vfloat monomials[MONOMIALS];
    monomials[0] = 1.f;
#pragma unroll
    for (int degree = 1, first = 1; degree <= 4; first += ++degree)
    {
        for (int i = 0; i < degree; i++)
            monomials[first + i] = monomials[first - degree + i] * x;
        monomials[first + degree] = monomials[first - 1] * y;
    }
    for (int i = 0; i < MONOMIALS; i++)
    {
        sums[SUM_XX + i] = fma(monomials[i], xx, sums[SUM_XX + i]);
        sums[SUM_XY + i] = fma(monomials[i], xy, sums[SUM_XY + i]);
        sums[SUM_YY + i] = fma(monomials[i], yy, sums[SUM_YY + i]);
    }
    for (int i = 0; i < LOW_MONOMIALS; i++)
    {
        sums[SUM_U + i] = fma(monomials[i], u, sums[SUM_U + i]);
        sums[SUM_V + i] = fma(monomials[i], v, sums[SUM_V + i]);
    }
}

INLINE vfloat nearness(vfloat square)
{
    const vfloat root = vmax(1.f - square, 0.f);
    return root * root;
}

#define ONE(maps, map, x, y) rowOf(maps, map, y)[x]
#define SAMPLE(map) at(samples, SAMPLE_##map, x, y)

INLINE bool barReaches(Maps bars, int which, int line, int depth, int side)
{
    return ONE(bars, 0, line, which) > 0.f && (float)(depth - 3 * side / 2) < ONE(bars, 0, line, which);
}

INLINE bool touchesBar(Maps bars, BlockGrid grid, int2 block)
{
    const int side = BLOCK_SIDE * grid.reduction, width = grid.width * grid.reduction,
              height = grid.height * grid.reduction;
    const int x = min(block.x * side + side / 2, width - 1), y = min(block.y * side + side / 2, height - 1);
    return barReaches(bars, BAR_LEFT, y, x, side) || barReaches(bars, BAR_RIGHT, y, width - x, side) ||
           barReaches(bars, BAR_TOP, x, y, side) || barReaches(bars, BAR_BOTTOM, x, height - y, side);
}

INLINE void pickSample(Maps blocks, Maps bars, BlockGrid grid, float related, Maps samples, int x, int y)
{
    const int spacing = sampleSpacing(blocks.width, blocks.height);
    int2 best = (int2)(x, y) * spacing;
    float most = 0.f;
    for (int row = y * spacing; row < min((y + 1) * spacing, blocks.height); row++)
        for (int column = x * spacing; column < min((x + 1) * spacing, blocks.width); column++)
        {
            const float weight = ONE(blocks, BLOCK_RELIABILITY, column, row) *
                                 max(ONE(blocks, BLOCK_PRESENCE, column, row), related);
            best = weight > most ? (int2)(column, row) : best;
            most = max(most, weight);
        }
#define BEST(map) ONE(blocks, map, best.x, best.y)
    const float du = BEST(BLOCK_U) - BEST(BLOCK_COARSE_U), dv = BEST(BLOCK_V) - BEST(BLOCK_COARSE_V);
    const int flow = most > FINE_RELIABILITY || du * du + dv * dv < COARSE_TOLERANCE * COARSE_TOLERANCE
                         ? BLOCK_U
                         : BLOCK_COARSE_U;
    const float weight = touchesBar(bars, grid, best) ? 0.f : most,
                looseness = fma(1.f - sqrt(weight), LOOSENESS, 1.f);
    ONE(samples, SAMPLE_WEIGHT, x, y) = weight;
    ONE(samples, SAMPLE_STRICTNESS, x, y) = 1.f / (looseness * looseness);
    ONE(samples, SAMPLE_X, x, y) = firstLane(coordinateX(grid, centreOf((vfloat)((float)best.x))));
    ONE(samples, SAMPLE_Y, x, y) = firstLane(coordinateY(grid, centreOf((vfloat)((float)best.y))));
    ONE(samples, SAMPLE_U, x, y) = BEST(flow);
    ONE(samples, SAMPLE_V, x, y) = BEST(flow + 1);
    for (int map = 0; map < SAMPLE_MAPS; map++)
        padFrom(samples, map, x, y);
}

INLINE float toleranceOf(float2 w)
{
    return fma(sqrt(fma(w.x, w.x, w.y * w.y)), SUPPORT_PER_SPEED, SUPPORT_TOLERANCE);
}

INLINE float2 candidateOf(Maps samples, int candidate)
{
    const int column = (candidate - 1) % REGION_COLUMNS, row = (candidate - 1) / REGION_COLUMNS;
    float2 velocity = 0.f;
    float most = 0.f;
    for (int y = row * samples.height / REGION_ROWS;
         candidate > 0 && y < (row + 1) * samples.height / REGION_ROWS; y++)
        for (int x = column * samples.width / REGION_COLUMNS;
             x < (column + 1) * samples.width / REGION_COLUMNS; x++)
            if (ONE(samples, SAMPLE_WEIGHT, x, y) > most)
            {
                most = ONE(samples, SAMPLE_WEIGHT, x, y);
                velocity = (float2)(ONE(samples, SAMPLE_U, x, y), ONE(samples, SAMPLE_V, x, y));
            }
    return velocity;
}

// Gives the candidate's dominance, and the weight of all samples.
INLINE float2 scoreOf(Maps samples, BlockGrid grid, int candidate)
{
    const float2 velocity = candidateOf(samples, candidate);
    const float perTolerance = 1.f / (toleranceOf(velocity) * toleranceOf(velocity));
    float sums[LOW_MONOMIALS] = {0.f}, totalWeight = 0.f;
    for (int row = 0; row < samples.height; row++)
#pragma unroll 4
        for (int column = 0; column < samples.width; column++)
        {
#define OWN(map) ONE(samples, SAMPLE_##map, column, row)
            const float x = OWN(X), y = OWN(Y), monomials[LOW_MONOMIALS] = {1.f, x, y, x * x, x * y, y * y};
            const float du = velocity.x - OWN(U), dv = velocity.y - OWN(V),
                        root = max(1.f - fma(du, du, dv * dv) * OWN(STRICTNESS) * perTolerance, 0.f);
            for (int i = 0; i < LOW_MONOMIALS; i++)
                sums[i] = fma(root * root * OWN(WEIGHT), monomials[i], sums[i]);
            totalWeight += OWN(WEIGHT);
        }
    return (float2)(dominance(sums, totalWeight, grid), totalWeight);
}

INLINE vfloat errorsAt(Maps samples, BlockGrid grid, Homography motion, int x, int y, vfloat* du, vfloat* dv)
{
    flowAt(grid, motion, SAMPLE(X), SAMPLE(Y), du, dv);
    *du = SAMPLE(U) - *du;
    *dv = SAMPLE(V) - *dv;
    return norm2(*du, *dv) * SAMPLE(STRICTNESS);
}

KERNEL void dominantMotionFit(MAPS(blocks), MAPS(bars), __constant BlockGrid* grid, MAPS(samples),
                              MAPS(columnSums), MAPS(scene))
{
    OPEN(blocks);
    OPEN(bars);
    OPEN(samples);
    OPEN(columnSums);
    OPEN(scene);
    __local float shared[FIT_SUMS];
    __local float2 scores[CANDIDATES];
    for (int i = ITEM; i < samples.width * samples.height; i += GROUP_ITEMS)
        pickSample(blocks, bars, *grid, scene.data[SCENE_RELATED], samples, i % samples.width,
                   i / samples.width);
    barrier(CLK_GLOBAL_MEM_FENCE);
    for (int i = ITEM; i < CANDIDATES; i += GROUP_ITEMS)
        scores[i] = scoreOf(samples, *grid, i);
    barrier(CLK_LOCAL_MEM_FENCE);
    float dominances[CANDIDATES];
    for (int i = 0; i < CANDIDATES; i++)
        dominances[i] = scores[i].x;
    // Rest by default needs no fit, but every item must reach the barriers.
    const int winner = winnerOf(dominances, scores[0].y);

    const float2 start = candidateOf(samples, winner);
    Homography motion = {{start.x, 0.f, 0.f, start.y, 0.f, 0.f, 0.f, 0.f}};
    float tolerance = toleranceOf(start), totals[FIT_SUMS];
    for (int pass = 0; pass < FIT_ROUNDS; pass++)
    {
        FOR_COLUMNS(samples)
        {
            vfloat sums[FIT_SUMS] = {(vfloat)(0.f)}, du, dv;
            for (int y = 0; y < samples.height; y++)
            {
                const vfloat weight =
                    SAMPLE(WEIGHT) * nearness(errorsAt(samples, *grid, motion, x, y, &du, &dv) *
                                              (1 / (tolerance * tolerance)));
                addToFit(SAMPLE(X), SAMPLE(Y), weight, 0.f, weight, weight * du, weight * dv, sums);
            }
            keepColumns(columnSums, x, sums, FIT_SUMS);
        }
        addColumns(columnSums, samples.width, FIT_SUMS, shared, totals);
        motion = improved(motion, totals, SAMPLE_SIGNIFICANCE, 0.f);
        if (pass > 0)
            tolerance = atLeast(tolerance * TOLERANCE_DECAY, 0.5f * SUPPORT_TOLERANCE);
    }
    FOR_COLUMNS(samples)
    {
        vfloat sums[3] = {(vfloat)(0.f)}, du, dv;
        for (int y = 0; y < samples.height; y++)
        {
            const vfloat weight = SAMPLE(WEIGHT), square = errorsAt(samples, *grid, motion, x, y, &du, &dv);
            sums[0] += weight;
            sums[1] += masked(square < SUPPORT_TOLERANCE * SUPPORT_TOLERANCE, weight);
            sums[2] += masked(norm2(du, dv) < CLOSE_TOLERANCE * CLOSE_TOLERANCE, weight);
        }
        keepColumns(columnSums, x, sums, 3);
    }
    addColumns(columnSums, samples.width, 3, shared, totals);
    if (ITEM > 0)
        return;
    scene.data[SCENE_TRUST] =
        winner < 0 ? 1.f : trustIn(motion, winner == 0, totals, scene.data[SCENE_RELATED]);
    scene.data[SCENE_SUPPORT] = winner < 0 ? 0.f : totals[1];
    scene.data[SCENE_UNSETTLED] = scene.data[SCENE_TRUST] > 0.f ? 1.f : 0.f;
    for (int i = 0; i < 8; i++)
        scene.data[SCENE_HOMOGRAPHY + i] =
            winner >= 0 && movesBeyond(motion, UNWARPED_MOTION) ? motion.p[i] : 0.f;
}

#define RESIDUAL(map) at(residuals, RESIDUAL_##map, x, y)

KERNEL void dominantMotionRefine(MAPS(blocks), MAPS(residuals), __constant BlockGrid* grid, MAPS(columnSums),
                                 MAPS(scene))
{
    OPEN(blocks);
    OPEN(residuals);
    OPEN(columnSums);
    OPEN(scene);
    __local float shared[REFINING_SUMS];
    // Every item must reach the barriers, so a settled scene sums no rows.
    const int rows = scene.data[SCENE_UNSETTLED] == 0.f ? 0 : blocks.height;
    const float noise = scene.data[SCENE_NOISE];
    const Homography old = homographyAt(scene, SCENE_HOMOGRAPHY);
    FOR_COLUMNS(blocks)
    {
        vfloat sums[REFINING_SUMS] = {(vfloat)(0.f)}, u, v;
        for (int y = 0; y < rows; y++)
        {
            const vfloat atX = coordinateX(*grid, centreOf(columns(x))),
                         atY = coordinateY(*grid, centreOf((vfloat)((float)y))),
                         variance = RESIDUAL(VARIANCE);
            flowAt(*grid, old, atX, atY, &u, &v);
            const vfloat weight = BLOCK(SIGNAL) * vmax(BLOCK(PRESENCE), scene.data[SCENE_RELATED]) *
                                  nearness(norm2(BLOCK(U) - u, BLOCK(V) - v) *
                                           (1 / (REFINING_TOLERANCE * REFINING_TOLERANCE))) *
                                  falling(variance * 0.5f / (BLOCK(OWN_VARIANCE) + noise)) /
                                  (variance + noise);
            if (y % refiningRowStep(blocks.height) == 0)
            {
                addToFit(atX, atY, weight * RESIDUAL(XX), weight * RESIDUAL(XY), weight * RESIDUAL(YY),
                         -weight * RESIDUAL(XT), -weight * RESIDUAL(YT), sums);
                sums[SUM_RESIDUAL] = fma(weight, variance, sums[SUM_RESIDUAL]);
            }
            const vfloat both = (at(residuals, RESIDUAL_MEAN, x, y + 1) - RESIDUAL(MEAN)) *
                                (at(residuals, RESIDUAL_MEAN, x + BAND_REACH, y + 1) -
                                 at(residuals, RESIDUAL_MEAN, x + BAND_REACH, y));
            sums[SUM_BANDED] += masked(both > noise, 1.f) - masked(-both > noise, 1.f);
        }
        keepColumns(columnSums, x, sums, REFINING_SUMS);
    }
    float totals[REFINING_SUMS];
    addColumns(columnSums, blocks.width, REFINING_SUMS, shared, totals);
    if (ITEM > 0 || rows == 0)
        return;
    const bool banded = hasBands(totals[SUM_BANDED], blocks.width * blocks.height, scene.data[SCENE_SUPPORT]);
    Homography motion = old;
    if (scene.data[SCENE_SUPPORT] > 0.f)
        motion = improved(old, totals, RESIDUAL_SIGNIFICANCE, SHIFT_SIGNIFICANCE);
    Homography change;
    for (int i = 0; i < 8; i++)
    {
        scene.data[SCENE_HOMOGRAPHY + i] = motion.p[i];
        scene.data[SCENE_CORRECTION + i] = change.p[i] = motion.p[i] - old.p[i];
    }
    scene.data[SCENE_UNSETTLED] = banded || isUnsettling(change, totals, totals[SUM_RESIDUAL]) ? 1.f : 0.f;
    scene.data[SCENE_BANDED] = banded ? 1.f : 0.f;
}
