// SPDX-License-Identifier: Apache-2.0

// The choice among candidate velocities.

#include "arena.cl"
#include "../stages/competition/shared_choice.hpp"

// What the surround offers to one pixel, and the candidates that have been taken from it.
typedef struct
{
    int flows[NEIGHBOURS], keys[NEIGHBOURS], best;
    float2 votes[NEIGHBOURS], totals; // by reliability and by likeness
    NearMatches matches;
    float unclaimed[NEAR_MATCHES];
    int count;
    float u[MOST_CANDIDATES], v[MOST_CANDIDATES];
    float features[MOST_CANDIDATES][CANDIDATE_FEATURES];
} Contest;

INLINE int2 shortsOf(int pair)
{
    return convert_int2(as_short2(pair));
}
INLINE int2 roundedProduct(int pair, int factor)
{
    return (shortsOf(pair) * factor + 16384) >> 15;
}

static void hearNeighbours(const Evidence* e, __constant Competition* s, int x, int line, Contest* c)
{
    const int colour = bitsAt(e->offers, OFFER_COLOUR, x, line), steps = (int)e->arena->steps;
    c->totals = 1e-3f;
    for (int i = 0; i < NEIGHBOURS; i++)
    {
        const int column = x + s->dx[i], row = line + s->dy[i] / e->arena->rowStep,
                  other = bitsAt(e->offers, OFFER_COLOUR, column, row);
        c->flows[i] = as_int(
            convert_short2(shortsOf(bitsAt(e->offers, OFFER_FLOW, column, row)) -
                           roundedProduct(bitsAt(e->offers, OFFER_SLOPE_X, column, row), s->dx[i] * steps) -
                           roundedProduct(bitsAt(e->offers, OFFER_SLOPE_Y, column, row), s->dy[i] * steps)));
        const bool inside = column >= 0 && column < e->offers.width && row >= 0 && row < e->offers.height;
        const float reliability = (float)as_uchar4(other).w * (1.f / 255),
                    vote = inside ? reliability * reliability * s->nearness[i] : 0.f;
        c->votes[i] = (float2)(vote, vote * likenessAt(colourDistance(colour, other)));
        c->keys[i] = (as_int(fma(vote, UNLIKE_PRIORITY, c->votes[i].y)) & ~NEIGHBOUR_BITS) | i;
        c->totals += c->votes[i];
    }
}

// Counts the votes for a velocity, and withdraws the offers that it stands for. source leads to the neighbour
// that offers it.
static void addCandidate(float steps, float jump, float2 velocity, float2 source, Contest* c)
{
    const int place = c->count++;
    c->u[place] = velocity.x;
    c->v[place] = velocity.y;
    const float tolerance = fma(norm2(velocity.x, velocity.y), RELATIVE_JUMP * RELATIVE_JUMP, jump * jump);
    const int limit = (int)fmin(tolerance * (steps * steps), 1e9f), pair = pairOf(velocity * steps);
    float2 votes = 0.f;
    c->best = 0;
    for (int i = 0; i < NEIGHBOURS; i++)
    {
        const int2 difference = ((shortsOf(c->flows[i]) - shortsOf(pair)) << 16) >> 16;
        if (difference.x * difference.x < limit - difference.y * difference.y)
        {
            votes += c->votes[i];
            c->keys[i] = 0;
        }
        c->best = max(c->best, c->keys[i]);
    }
    float support[2] = {0.f, 0.f};
    for (int i = 0; i < NEAR_MATCHES; i++)
        if (norm2(c->matches.u[i] - velocity.x, c->matches.v[i] - velocity.y) < tolerance)
        {
            support[i / 4] += c->matches.support[i];
            c->unclaimed[i] = 0.f;
        }
    const float values[CANDIDATE_VALUES] = {velocity.x, velocity.y, votes.x,  votes.y,
                                            support[0], support[1], source.x, source.y};
    describeOffer(values, c->u[0], c->v[0], place > 0, c->features[place]);
}

static void collectCandidates(const Evidence* e, __constant Competition* s, int x, int line, Contest* c)
{
    const int y = line * e->arena->rowStep;
    const float steps = e->arena->steps;
    hearNeighbours(e, s, x, line, c);
    readMatches(e, x, y, &c->matches);
    for (int i = 0; i < NEAR_MATCHES; i++)
        c->unclaimed[i] = c->matches.support[i];
    c->count = 0;
    addCandidate(steps, s->jump, vectorAt(e->flow, 0, x, y), 0.f, c);
    for (int i = 0; i < NEIGHBOUR_CANDIDATES && as_float(c->best) > fmax(c->totals.y * LEAST_PRIORITY, 1e-6f);
         i++)
    {
        const int index = c->best & NEIGHBOUR_BITS;
        addCandidate(steps, s->jump, convert_float2(shortsOf(c->flows[index])) * (1 / steps),
                     (float2)((float)s->dx[index], (float)s->dy[index]), c);
    }
    for (int i = 0; i < MATCH_CANDIDATES; i++)
    {
        int best = 0;
        for (int match = 1; match < NEAR_MATCHES; match++)
            best = c->unclaimed[match] > c->unclaimed[best] ? match : best;
        if (c->unclaimed[best] > LEAST_SUPPORT)
            addCandidate(steps, s->jump, (float2)(c->matches.u[best], c->matches.v[best]), 0.f, c);
    }
}

// Adds the features that the next frame gives.
static void lookAhead(const Evidence* e, int x, int y, int candidate, Contest* c)
{
    float* features = c->features[candidate];
    const Landing landing = landingOf(e->flow, x, y, c->u[candidate], c->v[candidate]);
    const int centre = bitsAt(e->reference, 0, x, y);
    int4 sums[PATCH_WINDOWS] = {(int4)(0), (int4)(0), (int4)(0)};
    int weights = 0;
    for (int i = 0; i < PATCH_ROWS * PATCH_COLUMNS; i++)
    {
        const int row = i / PATCH_COLUMNS, dx = row % 2 - 2 + i % PATCH_COLUMNS, dy = row - 2,
                  pixel = bitsAt(e->reference, 0, x + dx, y + dy);
        const int weight = max(PATCH_WEIGHT - (colourDistance(pixel, centre) >> PATCH_SHIFT), 0);
        const int4 distances =
            min(byteDistances(pixel, bitsAt(e->next, landing.phase, landing.column + dx, landing.row + dy)),
                PATCH_CEILING);
        sums[WINDOW_INNER] += abs(dx) < 2 && abs(dy) < 2 ? distances : (int4)(0);
        sums[WINDOW_WHOLE] += distances;
        sums[WINDOW_ALIKE] += distances * weight;
        weights += weight;
    }
    const int floors[PATCH_WINDOWS] = {6, 12, 60};
    for (int window = 0; window < PATCH_WINDOWS; window++)
    {
        const int costs[3] = {sums[window].x, sums[window].y + sums[window].z, sums[window].w};
        for (int i = 0; i < 3; i++)
            features[CANDIDATE_COSTS + 3 * window + i] =
                landing.inside ? octaves((float)(costs[i] + floors[window])) -
                                     (window == WINDOW_ALIKE ? octaves((float)weights) : 0.f)
                               : 0.f;
    }
    describeClaim(*claimAt(e->claims, landing), landing.inside, c->u, c->v, candidate, features);
}

static void describePixel(const Evidence* e, int x, int line, const Contest* c, float* pixel)
{
    const int2 slopes = convert_int2(abs(shortsOf(bitsAt(e->offers, OFFER_SLOPE_X, x, line))) +
                                     abs(shortsOf(bitsAt(e->offers, OFFER_SLOPE_Y, x, line))));
    for (int i = 0; i < PIXEL_DOUBT; i++)
        pixel[PIXEL_OWN + i] = c->features[0][i];
    pixel[PIXEL_DOUBT] = valueAt(e->offers, OFFER_DOUBT, x, line);
    pixel[PIXEL_VOTES + BY_RELIABILITY] = octaves(c->totals.x);
    pixel[PIXEL_VOTES + BY_LIKENESS] = octaves(c->totals.y);
    pixel[PIXEL_TEXTURE] = symptomLevel(valueAt(e->pooled, SYMPTOM_TEXTURE, x, line));
    pixel[PIXEL_STEEPNESS] = symptomLevel(valueAt(e->pooled, SYMPTOM_STEEPNESS, x, line));
    pixel[PIXEL_SLOPE] = symptomLevel((float)(slopes.x + slopes.y) * (1.f / 32768));
}

KERNEL void competition(Evidence e, __constant Competition* s, Layers network, Maps target)
{
    FOR_ITEMS(e.offers.width, e.offers.height);
    const int y = line * e.arena->rowStep;
    float2 winner = vectorAt(e.flow, 0, x, y);
    Contest c;
    c.count = 0;
    if (valueAt(e.offers, OFFER_DOUBT, x, line) > s->leastDoubt)
        collectCandidates(&e, s, x, line, &c);
    if (c.count > 1)
    {
        float pixel[PIXEL_FEATURES], scores[MOST_CANDIDATES];
        Batch shared[MOST_BATCHES];
        for (int i = 0; i < c.count; i++)
            lookAhead(&e, x, y, i, &c);
        describePixel(&e, x, line, &c, pixel);
        shareInputs(network, pixel, PIXEL_FEATURES, shared);
        for (int i = 0; i < c.count; i++)
            outputsAfter(network, shared, c.features[i], CANDIDATE_FEATURES, scores + i, 1);
        scores[0] += s->margin;
        choose(scores, c.count, c.u, c.v);
        winner = (float2)(c.u[0], c.v[0]);
    }
    putValue(target, 0, x, y, winner.x);
    putValue(target, 1, x, y, winner.y);
}

// A row that did not compete follows the pixel above or below, whichever is more like it, if that has
// changed.
KERNEL void competitionFollow(Maps reference, Maps flow, Maps target)
{
    FOR_ITEMS(target.width, target.height / 2);
    const int y = 2 * line + 1, below = y + 1 < target.height ? y + 1 : y - 1,
              colour = bitsAt(reference, 0, x, y);
    const int model = colourDistance(colour, bitsAt(reference, 0, x, below)) <
                              colourDistance(colour, bitsAt(reference, 0, x, y - 1))
                          ? below
                          : y - 1;
    const float2 chosen = vectorAt(target, 0, x, model),
                 winner = all(chosen == vectorAt(flow, 0, x, model)) ? vectorAt(flow, 0, x, y) : chosen;
    putValue(target, 0, x, y, winner.x);
    putValue(target, 1, x, y, winner.y);
}
