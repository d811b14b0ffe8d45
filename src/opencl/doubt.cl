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
    const Landing landing = landingOf(e.flow, x, y, valueAt(e.flow, 0, x, y), valueAt(e.flow, 1, x, y));
    const int seen = bitsAt(e.next, landing.phase, landing.column, landing.row);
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
    const Landing landing = landingOf(e.flow, x, y, own.x, own.y);
    if (landing.inside)
        atomic_min(claimAt(e.claims, landing), claimOf(own.x, own.y, valueAt(e.pooled, 0, x, line)));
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
    const int left = seedBefore(landing.x, e->arena->stepX, e->seeds.width),
              top = seedBefore(landing.y, e->arena->stepY, e->seeds.height);
    float least = FLT_MAX;
    for (int i = 0; i < 4; i++)
    {
        const float2 back = vectorAt(e->seeds, SEED_MAPS + SEED_U, left + i % 2, top + i / 2);
        least =
            fmin(least, norm2(fma(back.x, e->arena->growthX, own.x), fma(back.y, e->arena->growthY, own.y)));
    }
    return least;
}

KERNEL void doubt(Evidence e, Layers network, Still still)
{
    FOR_ITEMS(e.offers.width, e.offers.height);
    const int y = line * e.arena->rowStep;
    const float2 own = vectorAt(e.flow, 0, x, y), across = limitedSlope(e.flow, x, y, SLOPE_REACH, 0),
                 down = limitedSlope(e.flow, x, y, 0, SLOPE_REACH);
    const Landing landing = landingOf(e.flow, x, y, own.x, own.y);
    float features[DOUBT_FEATURES], odds = STILL_DOUBT;
    features[DOUBT_OWN_MISMATCH] = symptomLevel(valueAt(e.symptoms, 0, x, line));
    for (int map = 0; map < SYMPTOM_MAPS; map++)
        features[DOUBT_POOLED + map] = symptomLevel(valueAt(e.pooled, map, x, line));
    features[DOUBT_WIDE_MISMATCH] = wideSymptom(&e, SYMPTOM_MISMATCH, x, line);
    features[DOUBT_WIDE_STEEPNESS] = wideSymptom(&e, SYMPTOM_STEEPNESS, x, line);
    features[DOUBT_WIDE_TEXTURE] = wideSymptom(&e, SYMPTOM_TEXTURE, x, line);
    features[DOUBT_BACKWARD_DISTANCE] = farness(backwardDistance(&e, landing, own));
    NearMatches matches;
    readMatches(&e, x, y, &matches);
    describeVelocity(own.x, own.y, valueAt(e.pooled, 0, x, line), landing.inside, *claimAt(e.claims, landing),
                     &matches, features);
    features[DOUBT_SLOPE] = symptomLevel((fabs(across.x) + fabs(across.y)) + (fabs(down.x) + fabs(down.y)));
    features[DOUBT_DIVERGENCE] =
        clamp(slopeAlong(e.flow, x, y, 1, 0).x + slopeAlong(e.flow, x, y, 0, 1).y, -1.f, 1.f);

    if (isMoving(still, x, y))
        networkOutputs(network, features, DOUBT_FEATURES, &odds, 1);
    putValue(e.offers, OFFER_DOUBT, x, line, odds);
    putBits(e.offers, OFFER_FLOW, x, line, pairOf(own * e.arena->steps));
    putBits(e.offers, OFFER_SLOPE_X, x, line, pairOf(across * 32768.f));
    putBits(e.offers, OFFER_SLOPE_Y, x, line, pairOf(down * 32768.f));
    putBits(e.offers, OFFER_COLOUR, x, line,
            (bitsAt(e.reference, 0, x, y) & 0xFFFFFF) | convert_int_rte(255.f / (vexp(odds) + 1.f)) << 24);
}
