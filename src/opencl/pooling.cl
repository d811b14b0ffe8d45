// SPDX-License-Identifier: Apache-2.0

// Learned adaptive pooling: the evidence of each block, the trust in it, and each level's blend of motions.

typedef struct
{
    vfloat u, v;
} Motion;

INLINE Motion motionOf(vfloat u, vfloat v)
{
    const Motion motion = {u, v};
    return motion;
}
INLINE Motion motionAt(Maps maps, int first, int x, int y)
{
    return motionOf(at(maps, first, x, y), at(maps, first + 1, x, y));
}
INLINE Motion less(Motion a, Motion b)
{
    return motionOf(a.u - b.u, a.v - b.v);
}
INLINE Motion limited(Motion a)
{
    const vfloat share = LONGEST_CORRECTION / vmax(sqrt(norm2(a.u, a.v)), LONGEST_CORRECTION);
    return motionOf(a.u * share, a.v * share);
}
INLINE Motion faded(Motion a)
{
    const vfloat share = 1.f - ramp(sqrt(norm2(a.u, a.v)), SLOW_PRIOR);
    return motionOf(a.u * share, a.v * share);
}

INLINE vfloat scaledLog(vfloat value, float least)
{
    return vlog(value + least) * LOG_SCALE;
}
INLINE vfloat logSpeed(Motion a)
{
    return scaledLog(norm2(a.u, a.v), LEAST_MOTION);
}
INLINE vfloat oddsOf(vfloat score)
{
    return vexp(vclamp(score, -LARGEST_SCORE, LARGEST_SCORE));
}

KERNEL void poolingDetail(MAPS(reference), MAPS(warped), MAPS(target))
{
    OPEN(reference);
    OPEN(warped);
    OPEN(target);
    FOR_PIXELS(target);
    enum
    {
        SLOPES,
        SQUARE,
        SLOPE_X,
        SLOPE_Y,
        RESIDUAL,
        SUMS
    };
    vfloat sums[SUMS][BLOCK_SIDE] = {{(vfloat)(0.f)}};
    for (int j = 0; j < BLOCK_SIDE; j++)
    {
        BlockRow row;
        readBlockRow(reference, warped, x, BLOCK_SIDE * y + j, &row);
        for (int i = 0; i < BLOCK_SIDE; i++)
        {
            const vfloat residual = row.seen[i] - row.light[i];
            sums[SLOPES][i] += norm2(row.dx[i], row.dy[i]);
            ADD_PRODUCT(SQUARE, residual, residual);
            sums[SLOPE_X][i] += row.dx[i];
            sums[SLOPE_Y][i] += row.dy[i];
            sums[RESIDUAL][i] += residual;
        }
    }
    put(target, DETAIL_TEXTURE, x, y, vmax(MEAN(SLOPES) - norm2(MEAN(SLOPE_X), MEAN(SLOPE_Y)), 0.f));
    put(target, DETAIL_TT, x, y, residualVariance(MEAN(SQUARE), MEAN(RESIDUAL)));
}

#define NOW(map) at(residuals, RESIDUAL_##map, x, y)
#define BEFORE(map, factor) (past.present ? at(past, RESIDUAL_##map, x, y) * factor : (vfloat)(0.f))
#define SCENE(value) (vfloat)(scene.data[SCENE_##value])

KERNEL void poolingEvidence(MAPS(blocks), MAPS(blend), MAPS(residuals), MAPS(past), MAPS(present),
                            MAPS(detail), MAPS(scene), __constant BlockGrid* grid, MAPS(cells))
{
    OPEN(blocks);
    OPEN(blend);
    OPEN(residuals);
    OPEN(past);
    OPEN(present);
    OPEN(detail);
    OPEN(scene);
    OPEN(cells);
    FOR_PIXELS(cells);
    Motion dominant, late;
    flowOfBlocks(*grid, homographyAt(scene, SCENE_HOMOGRAPHY), x, y, &dominant.u, &dominant.v);
    flowOfBlocks(*grid, homographyAt(scene, SCENE_CORRECTION), x, y, &late.u, &late.v);
    const vfloat xt = fma(BLOCK(XX), late.u, fma(BLOCK(XY), late.v, NOW(XT))),
                 yt = fma(BLOCK(YY), late.v, fma(BLOCK(XY), late.u, NOW(YT))),
                 tt = vmax(NOW(VARIANCE) + fma(late.u, NOW(XT) + xt, late.v * (NOW(YT) + yt)), 0.f),
                 seen = NOW(INSIDE) * rampTo(atOr(present, x, y, 1.f), LEAST_SEEN, 1.f);
    const Motion coarse = less(motionAt(blocks, BLOCK_COARSE_U, x, y), dominant);
    const vfloat values[CELL_MAPS] = {BLOCK(XX),
                                      BLOCK(XY),
                                      BLOCK(YY),
                                      xt,
                                      yt,
                                      tt,
                                      BLOCK(SLOPE_X),
                                      BLOCK(SLOPE_Y),
                                      fma(BLOCK(SLOPE_X), late.u, fma(BLOCK(SLOPE_Y), late.v, NOW(MEAN))),
                                      BEFORE(MEAN, -1.f),
                                      BLOCK(OWN_MEAN),
                                      BLOCK(U),
                                      BLOCK(V),
                                      BLOCK(LIGHT),
                                      BEFORE(XT, -1.f),
                                      BEFORE(YT, -1.f),
                                      BEFORE(VARIANCE, 1.f),
                                      BLOCK(OWN_VARIANCE),
                                      dominant.u,
                                      dominant.v,
                                      at(blend, BLEND_U, x, y),
                                      at(blend, BLEND_V, x, y),
                                      norm2(coarse.u, coarse.v),
                                      SCENE(NOISE),
                                      detail.present ? at(detail, DETAIL_TEXTURE, x, y)
                                                     : BLOCK(XX) + BLOCK(YY),
                                      detail.present ? at(detail, DETAIL_TT, x, y) : BLOCK(OWN_VARIANCE),
                                      BEFORE(INSIDE, seen),
                                      seen,
                                      at(blend, BLEND_OWN, x, y),
                                      at(blend, BLEND_PRESENCE, x, y),
                                      BLOCK(RELIABILITY),
                                      SCENE(TRUST),
                                      SCENE(RELATED),
                                      SCENE(BANDED),
                                      (vfloat)(coarsenessOf(*grid))};
    for (int map = 0; map < CELL_MAPS; map++)
        put(cells, map, x, y, values[map]);
}

#define CELL(map) at(cells, map, x, y)
#define LOCAL(map) (CELL(map) - at(surrounds, map - CELL_SLOPE_X, x, y))

// Both relative to the dominant motion.
INLINE void ownAndPriorOf(Maps cells, int x, int y, Motion* own, Motion* prior)
{
    const Motion dominant = motionAt(cells, CELL_DOMINANT_U, x, y);
    const vfloat share = CELL(CELL_OWN_SHARE);
    *own = less(motionAt(cells, CELL_OWN_U, x, y), dominant);
    *prior = less(motionOf(fma(CELL(CELL_OWN_U), share, CELL(CELL_BLEND_U)),
                           fma(CELL(CELL_OWN_V), share, CELL(CELL_BLEND_V))),
                  dominant);
}

KERNEL void poolingTrust(MAPS(cells), MAPS(surrounds), __constant NetworkShape* shape, MAPS(weights),
                         MAPS(pools))
{
    OPEN(cells);
    OPEN(surrounds);
    OPEN(weights);
    OPEN(pools);
    FOR_PIXELS(pools);
    const vfloat dx = LOCAL(CELL_SLOPE_X), dy = LOCAL(CELL_SLOPE_Y), t = LOCAL(CELL_RESIDUAL),
                 pastT = LOCAL(CELL_PAST_RESIDUAL), ownT = LOCAL(CELL_OWN_RESIDUAL),
                 change = at(surrounds, CELL_RESIDUAL - CELL_SLOPE_X, x, y), noise = CELL(CELL_NOISE),
                 xt = CELL(MOMENT_XT), yt = CELL(MOMENT_YT), tt = CELL(MOMENT_TT),
                 texture = CELL(MOMENT_XX) + CELL(MOMENT_YY),
                 perPull = 1.f / ((texture + LEAST_SQUARE) * (tt + LEAST_SQUARE));
    const vfloat coarse[MOMENT_MAPS] = {dx * dx, dx * dy, dy * dy, dx * t, dy * t, t * t},
                 pastCoarse[MOMENT_MAPS] = {dx * dx, dx * dy, dy * dy, dx * pastT, dy * pastT, pastT * pastT};
    Motion own, prior;
    ownAndPriorOf(cells, x, y, &own, &prior);
    const Motion rough = motionOf(LOCAL(CELL_OWN_U), LOCAL(CELL_OWN_V));
    vfloat inputs[TRUST_INPUTS] = {
        scaledLog(texture, LEAST_SQUARE),
        scaledLog(tt, LEAST_SQUARE),
        scaledLog(coarse[MOMENT_XX] + coarse[MOMENT_YY], LEAST_SQUARE),
        scaledLog(coarse[MOMENT_TT], LEAST_SQUARE),
        scaledLog(change * change, LEAST_SQUARE),
        scaledLog(noise, LEAST_SQUARE),
        scaledLog(CELL(CELL_OWN_TT), LEAST_SQUARE),
        scaledLog(ownT * ownT, LEAST_SQUARE),

        scaledLog(fabs(CELL(CELL_LIGHT)), 1.f),
        vmin(norm2(xt, yt) * perPull, 1.f),
        vclamp(fma(xt, CELL(CELL_PAST_XT), yt * CELL(CELL_PAST_YT)) * perPull, 0.f, 1.f),
        logSpeed(own),
        logSpeed(prior),
        logSpeed(motionAt(cells, CELL_DOMINANT_U, x, y)),
        logSpeed(rough),
        logSpeed(less(own, rough)),
        scaledLog(CELL(CELL_COARSE_DISTANCE), LEAST_MOTION),
        scaledLog(CELL(CELL_DETAIL), LEAST_SQUARE),
        scaledLog(CELL(CELL_DETAIL_TT), LEAST_SQUARE)};
    for (int map = CELL_SEEN; map < CELL_MAPS; map++)
        inputs[TRUST_CLUES + map - CELL_SEEN] = CELL(map);
    vfloat outputs[TRUST_OUTPUTS];
    networkOutputs(shape, weights.data, 0, inputs, TRUST_INPUTS, outputs, TRUST_OUTPUTS);

    const vfloat fineOdds = oddsOf(outputs[TRUST_FINE]), coarseOdds = oddsOf(outputs[TRUST_COARSE]),
                 ownOdds = oddsOf(outputs[TRUST_OWN]),
                 precision = CELL(CELL_SEEN) / (tt + noise + LEAST_SQUARE),
                 pastPrecision = CELL(CELL_PAST_SEEN) / (vmax(CELL(CELL_PAST_TT), tt) + noise + LEAST_SQUARE);
    for (int map = 0; map < MOMENT_MAPS; map++)
    {
        const vfloat pastFine = CELL(map < MOMENT_XT ? map : CELL_PAST_XT + map - MOMENT_XT);
        put(pools, POOL_FINE + map, x, y, CELL(map) * (fineOdds * precision));
        put(pools, POOL_COARSE + map, x, y, coarse[map] * (coarseOdds * precision));
        put(pools, POOL_PAST + map, x, y,
            (pastFine * fineOdds + pastCoarse[map] * coarseOdds) * pastPrecision);
    }
    own = limited(own);
    prior = faded(prior);
    const vfloat motions[] = {own.u * ownOdds, own.v * ownOdds, ownOdds, prior.u, prior.v};
    for (int map = POOL_OWN_U; map < POOL_MAPS; map++)
        put(pools, map, x, y,
            map < POOL_MEMORY ? motions[map - POOL_OWN_U] : outputs[TRUST_MEMORY + map - POOL_MEMORY]);
}

INLINE Motion solvedFrom(const vfloat* m, Motion parent, vfloat* roundness)
{
    const vfloat ridge = vfma(m[MOMENT_XX] + m[MOMENT_YY], POOLING_RIDGE, LEAST_MOMENT),
                 a = m[MOMENT_XX] + ridge, d = m[MOMENT_YY] + ridge, xy = m[MOMENT_XY],
                 determinant = vmax(a * d - xy * xy, ridge * ridge), pullU = ridge * parent.u - m[MOMENT_XT],
                 pullV = ridge * parent.v - m[MOMENT_YT];
    *roundness = determinant * 4.f / ((a + d) * (a + d));
    return limited(motionOf((d * pullU - xy * pullV) / determinant, (a * pullV - xy * pullU) / determinant));
}

INLINE vfloat explainedBy(const vfloat* m, Motion w)
{
    const vfloat added = w.u * fma(m[MOMENT_XX], w.u, fma(m[MOMENT_XY], w.v, m[MOMENT_XT] * 2.f)) +
                         w.v * fma(m[MOMENT_YY], w.v, fma(m[MOMENT_XY], w.u, m[MOMENT_YT] * 2.f)),
                 share = vclamp((0.f - added) / (m[MOMENT_TT] + LEAST_MOMENT), -1.f, 1.f);
    return share * 2.f / sqrt(fabs(share) + EXPLAINED_KNEE);
}

INLINE void putOutcome(Maps cells, int x, int y, Motion blended, const vfloat* scores, Motion parent,
                       float uncontradicted, int maps, Maps outcome)
{
    Motion own, prior;
    ownAndPriorOf(cells, x, y, &own, &prior);
    const Motion change = less(blended, faded(prior)), coarse = less(parent, faded(prior));
    const bool isOpen = CELL(CELL_TRUST) > 0.f && CELL(CELL_OWN_SHARE) < 1.f &&
                        norm2(coarse.u, coarse.v) >= LEAST_COARSE_CORRECTION * LEAST_COARSE_CORRECTION;
    const vfloat share = CELL(CELL_OWN_SHARE), presence = CELL(CELL_PRESENCE),
                 other = sqrt(norm2(prior.u - share * own.u, prior.v - share * own.v)),
                 opening = presence * (1.f - share) * (1.f - ramp(other, OTHER_MOTION)),
                 extent = sqrt(norm2(change.u, change.v)),
                 gain =
                     vclamp(scores[SCORE_GAIN], 0.f, LARGEST_CORRECTION_GAIN) * (maps != REVISION_MAPS ? 1.f
                                                                                 : isOpen ? uncontradicted
                                                                                          : 0.f),
                 applied = opening * gain * ramp(gain * extent, SHORTEST_CORRECTION),
                 left = (1.f - applied) * extent;
    put(outcome, OUTCOME_U, x, y, fma(change.u, applied, CELL(CELL_BLEND_U)));
    put(outcome, OUTCOME_V, x, y, fma(change.v, applied, CELL(CELL_BLEND_V)));
    put(outcome, OUTCOME_OWN, x, y, share);
    if (maps == REVISION_MAPS)
        return;
    for (int i = 0; i < ERROR_QUANTILES; i++)
        put(outcome, OUTCOME_ERRORS + i, x, y, scores[SCORE_ERRORS + i]);
    put(outcome, OUTCOME_DOUBTED_MOTION, x, y, scaledLog(left * left, LEAST_MOTION));
}

KERNEL void poolingBlend(MAPS(pools), MAPS(parents), MAPS(cells), __constant NetworkShape* shape,
                         MAPS(weights), int maps, MAPS(target))
{
    OPEN(pools);
    OPEN(parents);
    OPEN(cells);
    OPEN(weights);
    OPEN(target);
    FOR_PIXELS(target);
    vfloat fine[MOMENT_MAPS], coarse[MOMENT_MAPS], past[MOMENT_MAPS], both[MOMENT_MAPS], roundness;
    for (int map = 0; map < MOMENT_MAPS; map++)
    {
        fine[map] = at(pools, POOL_FINE + map, x, y);
        coarse[map] = at(pools, POOL_COARSE + map, x, y);
        past[map] = at(pools, POOL_PAST + map, x, y);
        both[map] = fine[map] + coarse[map];
    }
    const vfloat ownWeight = at(pools, POOL_OWN_WEIGHT, x, y);
    const Motion parent = motionAt(parents, BELIEF_U, x, y), prior = motionAt(pools, POOL_PRIOR_U, x, y),
                 solved = solvedFrom(both, parent, &roundness),
                 own = motionOf(at(pools, POOL_OWN_U, x, y) / ownWeight,
                                at(pools, POOL_OWN_V, x, y) / ownWeight);
    vfloat inputs[BLEND_INPUTS] = {scaledLog(fine[MOMENT_XX] + fine[MOMENT_YY], LEAST_MOMENT),
                                   scaledLog(fine[MOMENT_TT], LEAST_MOMENT),
                                   scaledLog(coarse[MOMENT_XX] + coarse[MOMENT_YY], LEAST_MOMENT),
                                   scaledLog(coarse[MOMENT_TT], LEAST_MOMENT),

                                   roundness,
                                   explainedBy(fine, solved),
                                   explainedBy(coarse, solved),
                                   vmax(explainedBy(past, solved), 0.f),
                                   explainedBy(fine, parent),
                                   explainedBy(coarse, parent),
                                   vmax(explainedBy(past, parent), 0.f),
                                   explainedBy(both, own),
                                   explainedBy(both, prior),
                                   logSpeed(solved),
                                   logSpeed(parent),
                                   logSpeed(own),
                                   logSpeed(prior),
                                   logSpeed(less(solved, parent)),
                                   logSpeed(less(solved, own)),
                                   logSpeed(less(solved, prior)),
                                   logSpeed(less(parent, prior))};
    int next = BLEND_CLUES;
    for (int map = POOL_MEMORY; map < POOL_MAPS; map++)
        inputs[next++] = at(pools, map, x, y);
    for (int map = BELIEF_MEMORY; map < BELIEF_MAPS; map++)
        inputs[next++] = at(parents, map, x, y);
    vfloat scores[BLEND_OUTPUTS];
    networkOutputs(shape, weights.data, 0, inputs, BLEND_INPUTS, scores, BLEND_OUTPUTS);

    const vfloat a = oddsOf(scores[SCORE_SOLVED]), b = oddsOf(scores[SCORE_OWN]),
                 c = oddsOf(scores[SCORE_PARENT]), total = a + b + c + 1.f;
    const Motion blended = motionOf(fma(a, solved.u, fma(b, own.u, c * parent.u)) / total,
                                    fma(a, solved.v, fma(b, own.v, c * parent.v)) / total);
    if (cells.present)
    {
        putOutcome(cells, x, y, blended, scores, parent,
                   1.f - ramp(explainedBy(both, prior) - explainedBy(both, blended), CONTRADICTION), maps,
                   target);
        return;
    }
    put(target, BELIEF_U, x, y, blended.u);
    put(target, BELIEF_V, x, y, blended.v);
    for (int map = BELIEF_MEMORY; map < BELIEF_MAPS; map++)
        put(target, map, x, y, scores[SCORE_MEMORY + map - BELIEF_MEMORY]);
}
