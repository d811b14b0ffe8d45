// SPDX-License-Identifier: Apache-2.0

// The odds that the flow of a pixel is wrong.

#include "arena.cl"

INLINE float2 slopeAlong(Maps flow, int x, int y, int dx, int dy)
{
    return (vectorAt(flow, 0, x + dx, y + dy) - vectorAt(flow, 0, x - dx, y - dy)) * 0.5f;
}

KERNEL void doubtSymptoms(Evidence e)
{
    FOR_ITEMS(e.symptoms.width, e.symptoms.height);
    const int y = line * e.arena->rowStep, colour = bitsAt(e.reference, 0, x, y);
    const Landing landing = landingOf(e.flow, x, y, vectorAt(e.flow, 0, x, y));
    const int seen = bitsAt(e.next, landing.phase, landing.x, landing.y);
    const float band = fmin((float)byteDistances(colour, seen).w * (1 / BAND_CEILING), 1.f),
                light = fmin((float)colourDistance(colour, seen) * (1 / COLOUR_CEILING), 1.f);
    const float2 across = fabs(slopeAlong(e.flow, x, y, 1, 0)), down = fabs(slopeAlong(e.flow, x, y, 0, 1));
    putValue(e.symptoms, SYMPTOM_MISMATCH, x, line,
             landing.inside ? (band + light) * 0.5f : OUTSIDE_MISMATCH);
    putValue(e.symptoms, SYMPTOM_BAND, x, line, landing.inside ? band : OUTSIDE_MISMATCH);
    putValue(e.symptoms, SYMPTOM_STEEPNESS, x, line,
             fmin(((across.x + across.y) + (down.x + down.y)) * 0.25f, 1.f));
    putValue(e.symptoms, SYMPTOM_TEXTURE, x, line, fabs((float)as_uchar4(colour).w - 128.f) * (1.f / 128));
    if (x < e.claims.width && line < e.claims.height)
        putBits(e.claims, 0, x, line, NO_CLAIM);
}

KERNEL void doubtClaims(Evidence e)
{
    FOR_ITEMS(e.pooled.width, e.pooled.height);
    const int y = line * e.arena->rowStep;
    const float2 own = vectorAt(e.flow, 0, x, y);
    const Landing landing = landingOf(e.flow, x, y, own);
    if (landing.inside)
        atomic_min(claimAt(e.claims, landing),
                   claimedFlow(own) | (int)(fmin(valueAt(e.pooled, 0, x, line), 0.999f) * CLAIM_LEVELS)
                                          << 24);
}

INLINE float2 limitedSlope(Maps flow, int x, int y, int dx, int dy)
{
    const float2 centre = vectorAt(flow, 0, x, y), a = centre - vectorAt(flow, 0, x - dx, y - dy),
                 b = vectorAt(flow, 0, x + dx, y + dy) - centre;
    return clamp((float2)(0.f), fmin(a, b), fmax(a, b)) * (1.f / SLOPE_REACH);
}

INLINE float wideSymptom(const Evidence* e, int map, int x, int line)
{
    const int lines = WIDE_REACH / e->arena->rowStep;
    return symptomLevel(
        ((valueAt(e->pooled, map, x, line - lines) + valueAt(e->pooled, map, x, line + lines)) +
         (valueAt(e->pooled, map, x - WIDE_REACH, line) + valueAt(e->pooled, map, x + WIDE_REACH, line))) *
        0.25f);
}

INLINE float backwardDistance(const Evidence* e, Landing landing, float2 own)
{
    const int left = seedBefore(landing.place.x, e->arena->stepX, e->seeds.width),
              top = seedBefore(landing.place.y, e->arena->stepY, e->seeds.height);
    float least = FLT_MAX;
    for (int i = 0; i < 4; i++)
        least =
            fmin(least, squaredLength(fma(vectorAt(e->seeds, SEED_MAPS + SEED_U, left + i % 2, top + i / 2),
                                          (float2)(e->arena->growthX, e->arena->growthY), own)));
    return least;
}

static void describeMatches(const Evidence* e, int x, int y, float2 own, float* features)
{
    float2 velocities[NEAR_MATCHES];
    float supports[NEAR_MATCHES], least = FLT_MAX, agreement = 0.f, dissent = 0.f;
    nearMatches(e, x, y, velocities, supports);
    for (int i = 0; i < 4; i++)
    {
        const float distance = squaredLength(velocities[i] - own);
        least = fmin(least, distance);
        agreement += distance < 1.f ? supports[i] : 0.f;
        dissent += distance < 1.f ? 0.f : supports[i];
    }
    features[DOUBT_SEED_DISTANCE] = farness(least);
    features[DOUBT_SEED_AGREEMENT] = symptomLevel(agreement);
    features[DOUBT_SEED_DISSENT] = symptomLevel(dissent);
    features[DOUBT_PROBES] = symptomLevel((supports[4] + supports[5]) + (supports[6] + supports[7]));
}

KERNEL void doubt(Evidence e, Layers network, Still still)
{
    FOR_ITEMS(e.offers.width, e.offers.height);
    const int y = line * e.arena->rowStep;
    const float2 own = vectorAt(e.flow, 0, x, y), across = limitedSlope(e.flow, x, y, SLOPE_REACH, 0),
                 down = limitedSlope(e.flow, x, y, 0, SLOPE_REACH);
    const Landing landing = landingOf(e.flow, x, y, own);
    const int claim = *claimAt(e.claims, landing);
    float features[DOUBT_FEATURES], odds = STILL_DOUBT;
    features[DOUBT_OWN_MISMATCH] = symptomLevel(valueAt(e.symptoms, 0, x, line));
    for (int map = 0; map < SYMPTOM_MAPS; map++)
        features[DOUBT_POOLED + map] = symptomLevel(valueAt(e.pooled, map, x, line));
    features[DOUBT_WIDE_MISMATCH] = wideSymptom(&e, SYMPTOM_MISMATCH, x, line);
    features[DOUBT_WIDE_STEEPNESS] = wideSymptom(&e, SYMPTOM_STEEPNESS, x, line);
    features[DOUBT_WIDE_TEXTURE] = wideSymptom(&e, SYMPTOM_TEXTURE, x, line);
    features[DOUBT_OUTSIDE] = landing.inside ? 0.f : 1.f;
    features[DOUBT_CLAIM] = symptomLevel(fmax(valueAt(e.pooled, 0, x, line) - claimMismatch(claim), 0.f));
    features[DOUBT_CLAIM_DISTANCE] = landing.inside ? farness(claimDistance(claim, own)) : 0.f;
    features[DOUBT_BACKWARD_DISTANCE] = farness(backwardDistance(&e, landing, own));
    describeMatches(&e, x, y, own, features);
    features[DOUBT_SLOPE] = symptomLevel((fabs(across.x) + fabs(across.y)) + (fabs(down.x) + fabs(down.y)));
    features[DOUBT_DIVERGENCE] =
        clamp(slopeAlong(e.flow, x, y, 1, 0).x + slopeAlong(e.flow, x, y, 0, 1).y, -1.f, 1.f);
    features[DOUBT_SPEED] = farness(squaredLength(own));

    if (isMoving(still, x, y))
        networkOutputs(network, features, DOUBT_FEATURES, &odds, 1);
    putValue(e.offers, OFFER_DOUBT, x, line, odds);
    putBits(e.offers, OFFER_FLOW, x, line, pairOf(own * e.arena->steps));
    putBits(e.offers, OFFER_SLOPE_X, x, line, pairOf(across * 32768.f));
    putBits(e.offers, OFFER_SLOPE_Y, x, line, pairOf(down * 32768.f));
    putBits(e.offers, OFFER_COLOUR, x, line,
            (bitsAt(e.reference, 0, x, y) & 0xFFFFFF) | convert_int_rte(255.f / (vexp(odds) + 1.f)) << 24);
}
