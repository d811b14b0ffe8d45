// SPDX-License-Identifier: Apache-2.0

// Agreement: how far each match of the search can be believed.

KERNEL void agreementConfirm(MAPS(seeds), int width, int height, __constant Agreement* s, MAPS(confirmed))
{
    OPEN_PART(seeds, PLANE, SEED_MAPS);
    OPEN_PART(confirmed, PLANE, 1);
    const Maps opposite = mapsFrom(seeds, PLANE ? -SEED_MAPS : SEED_MAPS);
    FOR_PIXELS(confirmed);
    const float middle = s->spacing / 2, spacing = s->spacing, right = width - 1, bottom = height - 1;
    const vfloat u = at(seeds, SEED_U, x, y), v = at(seeds, SEED_V, x, y);
    const vfloat px = vmin(vfma(columns(x), spacing, middle), right) + u,
                 py = v + (float)min(y * s->spacing + s->spacing / 2, height - 1);
    const Position p = locate((px - middle) / spacing, (py - middle) / spacing, seeds);
    vfloat backU[4], backV[4], miss = FLT_MAX;
    seedsAround(opposite, SEED_U, p, backU);
    seedsAround(opposite, SEED_V, p, backV);
#pragma unroll
    for (int i = 0; i < 4; i++)
        miss = vmin(miss, norm2(u + backU[i], v + backV[i]));
    const vint inside = vmin(vmin(px, right - px), vmin(py, bottom - py)) >= 0.5f;
    const vfloat most =
        vfma(norm2(u, v), s->relativeTolerance * s->relativeTolerance, s->tolerance * s->tolerance);
    put(confirmed, 0, x, y, (inside & (miss < most)) ? u : (vfloat)(UNCONFIRMED));
}

KERNEL void agreement(MAPS(seeds), MAPS(confirmed), __constant Agreement* s, MAPS(votes))
{
    OPEN_PART(seeds, PLANE, SEED_MAPS);
    OPEN_PART(confirmed, PLANE, 1);
    OPEN_PART(votes, PLANE, VOTE_MAPS);
    FOR_PIXELS(votes);
#define SEED(map) at(seeds, SEED_##map, x, y)
    const vfloat u = SEED(U), v = SEED(V);
    vfloat neighbours = 0.f;
    for (int dx = -AGREEMENT_RADIUS; dx <= AGREEMENT_RADIUS; dx++)
        for (int row = max(y - AGREEMENT_RADIUS, 0); row <= min(y + AGREEMENT_RADIUS, seeds.height - 1);
             row++)
            neighbours += masked(within(x + dx, seeds.width) &
                                     (norm2(at(confirmed, 0, x + dx, row) - u,
                                            at(seeds, SEED_V, x + dx, row) - v) < s->likeness * s->likeness),
                                 1.f);
    neighbours = vmax(neighbours, 1.f);
    const vint counts = at(confirmed, 0, x, y) < UNCONFIRMED;
    const vfloat cost = SEED(COST) + COST_FLOOR, energy = SEED(ENERGY), matched = SEED(MATCHED_ENERGY);
    const vfloat peak = vlog(SEED(PEAK) + 1.f), sharpness = vlog(SEED(SHARPNESS) + COST_FLOOR);
    const vfloat odds =
        vfma(vlog(neighbours), s->perNeighbours,
             vfma(peak, s->perPeak,
                  vfma(vlog(cost), s->perCost,
                       vfma(sharpness, s->perSharpness, vfma(vlog(energy + 1.f), s->perEnergy, s->bias)))));
    const vfloat surprise = vlog(fabs(u - SEED(PRIOR_U)) + fabs(v - SEED(PRIOR_V)) + 0.5f) * SEED(SUPPORT) /
                            (SEED(SUPPORT) + s->halfTrust);
    const vfloat belief = 1.f / (vexp(-vfma(surprise, s->perSurprise, odds)) + 1.f);
    const vfloat weight = masked(counts, vmax(belief - s->leastWeight, 0.f));
    const vfloat suspicion =
        (fabs(SEED(U)) + fabs(SEED(V))) * s->halfTrust / ((SEED(SUPPORT) + s->halfTrust) * s->suspectSpeed);
    const vfloat distinct = neighbours * SEED(PEAK) / (cost * CLEAR_NEIGHBOURS * (suspicion + 1.f)),
                 steep = (distinct * distinct) * (distinct * distinct), clear = steep / (steep + 1.f);
    put(votes, VOTE_WEIGHT, x, y, weight);
    put(votes, VOTE_CHANGE, x, y, weight * (matched - energy) / vfma(matched + energy, 0.5f, LEAST_ENERGY));
    put(votes, VOTE_CLARITY, x, y, masked(counts, clear * clear));
    put(votes, VOTE_RIVAL, x, y,
        masked(counts, vmax(vfma(peak - sharpness, s->perRoundness, odds + s->rivalBias), 0.f)));
}
