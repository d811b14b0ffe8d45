// SPDX-License-Identifier: Apache-2.0

// The uncertainty and the occlusion: what the pooling's last network makes of the flow in both directions.

// The target starts as zero.
KERNEL void uncertaintyCoverage(MAPS(backward), MAPS(target))
{
    OPEN(backward);
    OPEN(target);
    FOR_PIXELS(target);
    for (int column = x; column < min(x + LANES, target.width); column++)
    {
        const float px = (float)column + 0.5f + rowOf(backward, 0, y)[column],
                    py = rowOf(backward, 1, y)[column] + ((float)y + 0.5f);
        if (px >= 0.f && px < (float)target.width && py >= 0.f && py < (float)target.height)
            atomic_inc((__global int*)rowOf(target, 0, (int)py) + (int)px);
    }
}

INLINE vfloat cornerAt(Maps light, int x, int y)
{
    const int across[5] = {0, -1, 0, 1, 0}, down[5] = {-1, 0, 0, 0, 1};
    vfloat xx = 1e-6f, xy = 0.f, yy = 0.f;
    for (int i = 0; i < 5; i++)
    {
        const int column = x + across[i] * CORNER_REACH, row = y + down[i] * CORNER_REACH;
        const vfloat dx = slopeX(light, 0, column, row), dy = slopeY(light, 0, column, row);
        xx = fma(dx, dx, xx);
        xy = fma(dx, dy, xy);
        yy = fma(dy, dy, yy);
    }
    return sqrt(vmax(xx * yy - xy * xy, 0.f) / (xx + yy));
}

KERNEL void uncertaintyClues(MAPS(reference), MAPS(warped), MAPS(flow), MAPS(measured), MAPS(coverage),
                             MAPS(target))
{
    OPEN(reference);
    OPEN(warped);
    OPEN(flow);
    OPEN(measured);
    OPEN(coverage);
    OPEN(target);
    FOR_PIXELS(target);
    const Position there = follow(flow, x, y);
    const vfloat rivalU = bilinear(measured, 0, there), rivalV = bilinear(measured, 1, there),
                 missU = at(flow, 0, x, y) + rivalU, missV = at(flow, 1, x, y) + rivalV;
    const Position rival = locate(columns(x) + missU, missV + (float)y, flow);
    const vfloat dx = slopeX(reference, 0, x, y), dy = slopeY(reference, 0, x, y), ux = slopeX(flow, 0, x, y),
                 vy = slopeY(flow, 1, x, y);
    put(target, CLUE_RETURN, x, y, vmin(sqrt(norm2(missU, missV)), LONGEST_RETURN));
    put(target, CLUE_RIVAL_RETURN, x, y,
        vmin(sqrt(norm2(rivalU + bilinear(flow, 0, rival), rivalV + bilinear(flow, 1, rival))),
             LONGEST_RETURN));
    put(target, CLUE_RIVAL_LIGHT, x, y, fabs(at(warped, 0, x, y) - bilinear(reference, 0, rival)));
    put(target, CLUE_RESIDUAL, x, y, fabs(slopeX(warped, 0, x, y) - dx) + fabs(slopeY(warped, 0, x, y) - dy));
    put(target, CLUE_STEEPNESS, x, y,
        (fabs(ux) + fabs(slopeY(flow, 0, x, y))) + (fabs(slopeX(flow, 1, x, y)) + fabs(vy)));
    put(target, CLUE_CONTRAST, x, y, fabs(dx) + fabs(dy));
    put(target, CLUE_CORNER, x, y, cornerAt(reference, x, y));
    put(target, CLUE_COVERAGE, x, y, toFloat(pairsAt(coverage, 0, x, y)));
    put(target, CLUE_LIGHT, x, y, fabs(at(warped, 0, x, y) - at(reference, 0, x, y)));
    put(target, CLUE_CONVERGENCE, x, y, vmax(0.f - (ux + vy), 0.f));
}

KERNEL void uncertaintyRepetition(MAPS(light), MAPS(target))
{
    OPEN(light);
    OPEN(target);
    FOR_ITEMS(target.width, target.height);
    const int left = repetitionStart(x, target.width, light.width),
              top = repetitionStart(line, target.height, light.height),
              right = min(left + REPETITION_SIDE, light.width);
    float sums[REPETITION_REACH + 1][2 * REPETITION_REACH];
    for (int dy = 0; dy <= REPETITION_REACH; dy++)
        for (int first = 0; first < 2 * REPETITION_REACH; first += LANES)
        {
            vfloat sum = LEAST_DIFFERENCE;
            for (int y = top; y < top + REPETITION_SIDE; y += 2)
                for (int column = left; column < right; column++)
                {
                    const vfloat difference =
                        at(light, 0, column + first - REPETITION_REACH, y + dy) - rowOf(light, 0, y)[column];
                    sum = fma(difference, difference, sum);
                }
            store(sums[dy] + first, sum);
        }
    float least = 1.f;
    for (int dy = 0; dy <= REPETITION_REACH; dy++)
        for (int dx = -REPETITION_REACH; dx < REPETITION_REACH; dx++)
            least = fmin(least, sums[dy][REPETITION_REACH + dx] / sums[dy / 2][REPETITION_REACH + dx / 2]);
    putValue(target, 0, x, line, least);
}

KERNEL void uncertainty(MAPS(flow), MAPS(clues), MAPS(narrow), MAPS(wide), MAPS(repetition), MAPS(findings),
                        MAPS(presence), __constant float* model, __constant NetworkShape* shape,
                        MAPS(weights), MAPS(target))
{
    OPEN(flow);
    OPEN(clues);
    OPEN(narrow);
    OPEN(wide);
    OPEN(repetition);
    OPEN(findings);
    OPEN(presence);
    OPEN(weights);
    OPEN(target);
    FOR_ITEMS(target.width, target.height);
    float features[UNCERTAINTY_FEATURES], outputs[UNCERTAINTY_MAPS];
    for (int i = 0; i < MODEL_FEATURES; i++)
        features[i] = model[i];
    for (int i = UNCERTAINTY_SHARP; i < UNCERTAINTY_FINDINGS; i++)
        features[i] = octaves((i < UNCERTAINTY_NARROW ? valueAt(clues, i - UNCERTAINTY_SHARP, x, line)
                               : i < UNCERTAINTY_WIDE ? valueAt(narrow, i - UNCERTAINTY_NARROW, x, line)
                               : i < UNCERTAINTY_REPETITION
                                   ? valueAt(wide, i - UNCERTAINTY_WIDE, x, line)
                                   : valueAt(repetition, i - UNCERTAINTY_REPETITION, x, line)) +
                              LEAST_CLUE);
    for (int i = 0; i < POOLING_FINDINGS; i++)
        features[UNCERTAINTY_FINDINGS + i] = findings.present ? valueAt(findings, i, x, line) : 0.f;
    const float2 own = vectorAt(flow, 0, x, line);
    const bool inside = landingOf(flow, x, line, own).inside;
    features[UNCERTAINTY_SPEED] = octaves(squaredLength(own) + LEAST_CLUE);
    features[UNCERTAINTY_OUTSIDE] = inside ? 0.f : 1.f;
    features[UNCERTAINTY_PRESENCE] = presence.present ? valueAt(presence, 0, x, line) : 1.f;

    networkOutputs(shape, weights.data, 0, features, UNCERTAINTY_FEATURES, outputs, UNCERTAINTY_MAPS);
    const float odds = outputs[UNCERTAINTY_HIDDEN];
    putValue(target, UNCERTAINTY_ERROR, x, line,
             firstLane(vexp(clamp(outputs[UNCERTAINTY_ERROR], -LARGEST_LOG_ERROR, LARGEST_LOG_ERROR))));
    putValue(target, UNCERTAINTY_HIDDEN, x, line, inside ? odds : fmax(odds, HIDDEN_OUTSIDE));
}
