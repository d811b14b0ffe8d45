// SPDX-License-Identifier: Apache-2.0

// The odds that the flow of a pixel is wrong.

#include "../competition/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

//! The median of 0 and the slopes to both sides.
Vec2d limitedSlope(const Planes& flow, int x, int y, Point step)
{
    Vec2d slope;
    for (int map = 0; map < 2; map++)
    {
        const double a = at(flow, x, y, map) - at(flow, x - step.x, y - step.y, map),
                     b = at(flow, x + step.x, y + step.y, map) - at(flow, x, y, map);
        slope[map] = clamped(0, std::min(a, b), std::max(a, b)) / SLOPE_REACH;
    }
    return slope;
}

std::vector<double> doubtFeatures(const PairEvidence& pair, int x, int line, double steepness)
{
    const int y = line * pair.arena.rowStep, lines = WIDE_REACH / pair.arena.rowStep;
    const Vec2d own = vectorAt(pair.flow, x, y);
    const Landing landing(pair, x, y, own);
    const Claim claim(pair, landing);
    const auto wide = [&](int map) {
        return symptomLevel((at(pair.pooled, x, line - lines, map) + at(pair.pooled, x, line + lines, map) +
                             at(pair.pooled, x - WIDE_REACH, line, map) +
                             at(pair.pooled, x + WIDE_REACH, line, map)) /
                            4);
    };
    double backward = DBL_MAX, nearest = DBL_MAX, agreement = 0, dissent = 0, probes = 0;
    for (const Point& seed : seedsNear(pair, landing.place))
        backward = std::min(backward, farness(own + seedVelocity(pair, seed, 1)));
    for (const NearMatch& match : nearMatches(pair, x, y))
    {
        (match.isProbe ? probes : norm(match.velocity - own) < 1 ? agreement : dissent) += match.support;
        nearest = match.isProbe ? nearest : std::min(nearest, farness(match.velocity - own));
    }
    std::vector<double> features(DOUBT_FEATURES);
    features[DOUBT_OWN_MISMATCH] = symptomLevel(at(pair.symptoms, x, line));
    for (int map = 0; map < SYMPTOM_MAPS; map++)
        features[DOUBT_POOLED + map] = symptomLevel(at(pair.pooled, x, line, map));
    features[DOUBT_WIDE_MISMATCH] = wide(SYMPTOM_MISMATCH);
    features[DOUBT_WIDE_STEEPNESS] = wide(SYMPTOM_STEEPNESS);
    features[DOUBT_WIDE_TEXTURE] = wide(SYMPTOM_TEXTURE);
    features[DOUBT_OUTSIDE] = !landing.inside;
    features[DOUBT_CLAIM] = symptomLevel(std::max(at(pair.pooled, x, line) - claim.mismatch(), 0.));
    features[DOUBT_CLAIM_DISTANCE] = landing.inside ? farness(claim.differenceTo(own)) : 0;
    features[DOUBT_BACKWARD_DISTANCE] = backward;
    features[DOUBT_SEED_DISTANCE] = nearest;
    features[DOUBT_SEED_AGREEMENT] = symptomLevel(agreement);
    features[DOUBT_SEED_DISSENT] = symptomLevel(dissent);
    features[DOUBT_PROBES] = symptomLevel(probes);
    features[DOUBT_SLOPE] = symptomLevel(steepness);
    features[DOUBT_DIVERGENCE] =
        clamped(slopeAt(pair.flow, x, y, 0)[0] + slopeAt(pair.flow, x, y, 1)[1], -1, 1);
    features[DOUBT_SPEED] = farness(own);
    return features;
}

} // namespace

void doubtSymptoms(const PairEvidence& pair)
{
    define(pair.symptoms, [&](int x, int line, int map) {
        const int y = line * pair.arena.rowStep;
        const Landing landing(pair, x, y, vectorAt(pair.flow, x, y));
        const Vec4i colour = colourAt(pair.reference, x, y), seen = landing.colour(pair.next);
        const double band = std::min(std::abs(colour[COLOUR_BAND] - seen[COLOUR_BAND]) / double(BAND_CEILING),
                                     1.),
                     light = std::min(colourDistance(colour, seen) / double(COLOUR_CEILING), 1.);
        const double values[SYMPTOM_MAPS] = {
            landing.inside ? (band + light) / 2 : OUTSIDE_MISMATCH, landing.inside ? band : OUTSIDE_MISMATCH,
            std::min((sumOfAbs(slopeAt(pair.flow, x, y, 0)) + sumOfAbs(slopeAt(pair.flow, x, y, 1))) / 4, 1.),
            std::abs(colour[COLOUR_BAND] - 128) / 128.};
        return values[map];
    });
}

void doubtClaims(const PairEvidence& pair)
{
    forPixels(pair.claims.size(), [&](int x, int y) { putPacked(pair.claims, x, y, 0, NO_CLAIM); });
    forPixels(pair.pooled.size(), [&](int x, int line) {
        const Vec2d own = vectorAt(pair.flow, x, line * pair.arena.rowStep);
        const Landing landing(pair, x, line * pair.arena.rowStep, own);
        const Vec2i steps = own * CLAIM_STEPS;
        const int key = int(std::min(at(pair.pooled, x, line), 0.999) * CLAIM_LEVELS) << 24 |
                        (steps[1] & 0xFFF) << 12 | (steps[0] & 0xFFF);
        if (landing.inside)
            putPacked(pair.claims, landing.cell.x, landing.cell.y, 0,
                      std::min(Claim(pair, landing).key, key));
    });
}

void doubt(const PairEvidence& pair, const Network& network, const Planes&)
{
    forPixels(pair.offers.size(), [&](int x, int line) {
        const int y = line * pair.arena.rowStep;
        const Vec2d across = limitedSlope(pair.flow, x, y, {SLOPE_REACH, 0}),
                    down = limitedSlope(pair.flow, x, y, {0, SLOPE_REACH});
        const double odds =
            !isMoving(pair.still, x, y)
                ? STILL_DOUBT
                : networkOutput(network, doubtFeatures(pair, x, line, sumOfAbs(across) + sumOfAbs(down)));
        Vec4b colour = colourAt(pair.reference, x, y);
        colour[COLOUR_BAND] = saturate_cast<uchar>(255 / (1 + std::exp(odds)));
        putPacked(pair.offers, x, line, OFFER_DOUBT, float(odds));
        putPacked(pair.offers, x, line, OFFER_FLOW, pairOf(vectorAt(pair.flow, x, y) * pair.arena.steps));
        putPacked(pair.offers, x, line, OFFER_SLOPE_X, pairOf(across * 32768));
        putPacked(pair.offers, x, line, OFFER_SLOPE_Y, pairOf(down * 32768));
        putPacked(pair.offers, x, line, OFFER_COLOUR, colour);
    });
}

} // namespace reference
} // namespace opencv_test
