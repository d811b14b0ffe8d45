// SPDX-License-Identifier: Apache-2.0

// The cases of the colours, the doubt, the probes and the competition. Each kernel gets the plain forms'
// results as its input, so that one rounding does not spread.

#include "kernel_rig.hpp"

namespace opencv_test {

namespace {

Size reducedBy(Size size, int columns, int rows)
{
    return {divUp(size.width, columns), divUp(size.height, rows)};
}

void chromaCase(Rig& rig)
{
    const int depths[] = {CV_8U, CV_16U, CV_32F}, rowStep = rig.variant % 5 ? 2 : 8;
    Mat frame(rig.size, CV_MAKETYPE(depths[rig.variant % 3], 3 + rig.variant % 2));
    rig.rng.fill(frame, RNG::UNIFORM, 0, 250);
    if (frame.depth() == CV_32F)
        frame.ptr<float>(0, frame.cols / 2)[2] = NAN;
    const Planes target = rig.target(2, reducedBy(rig.size, 2, rowStep));
    rig.kernels.coloursChroma(rig.view(frame), rowStep, target);
    rig.check(target);
}

void exposureCase(Rig& rig)
{
    const Planes reference = rig.noise(1, -20, rig.variant % 4 ? 200 : 3000), next = rig.noise(1, 10, 260);
    const Planes exposures = rig.noise(2, 0.5f, 2, Size(EXPOSURE_VALUES, 1));
    // The weights of the matches, and their weighted changes of contrast.
    const Size seeds(divUp(rig.size.width, 3), divUp(rig.size.height, 3));
    Mat1f weights(seeds);
    rig.rng.fill(weights, RNG::UNIFORM, 0, 1);
    const Planes votes = rig.upload({weights, weights * (rig.variant % 7 - 3) * 0.5});
    rig.kernels.coloursExposure(reference, next, rig.flow(), votes, exposures.slice(0), exposures.slice(1));
    rig.check(exposures, EXPOSURE_VALUES);
}

Planes someColours(Rig& rig, const Planes& luminance, int phases)
{
    Mat1f exposure(1, EXPOSURE_VALUES);
    exposure(EXPOSURE_GAIN) = 1.3f;
    exposure(EXPOSURE_MEAN) = 120;
    exposure(EXPOSURE_DEVIATION) = 25;
    exposure(EXPOSURE_CONTRAST) = 0.7f;
    Planes colours = rig.target(phases);
    rig.kernels.colours(luminance, rig.sometimes(rig.noise(2, -12, 12), 3), rig.upload({exposure}),
                        Taps::gaussian(1, 2), colours);
    return colours;
}

void coloursCase(Rig& rig)
{
    const Planes colours = someColours(rig, rig.noise(1, -20, rig.variant % 4 ? 200 : 3000),
                                       rig.variant % 2 ? COLOUR_PHASES : 1);
    for (int phase = 0; phase < colours.count(); phase++)
        rig.checkPacked(colours.slice(phase), CV_8U);
}

Network someNetwork(Rig& rig, int inputs)
{
    const NetworkShape shape{inputs, LAYER_STEP * (1 + rig.variant % 3), LAYER_STEP * (1 + rig.variant % 2)};
    return {shape, rig.noise(1, -0.25f, 0.25f, Size(shape.weights(), 1))};
}

//! A round of the plain forms, up to the offers, as maps of the rig's back end.
PairEvidence someEvidence(Rig& rig)
{
    reference::PlainBackend kernels;
    Rig plain(kernels, rig.size, rig.variant);
    const int rowStep = 1 + rig.variant % 2;
    const Size seeds = reducedBy(rig.size, 4, 4), lines = reducedBy(rig.size, 1, rowStep);
    // Frames that are alike, so that the patches and silhouettes match in places.
    const Planes light = plain.target(2), noise = plain.noise(2, 0, 25);
    kernels.blur(plain.noise(1, 0, 300), Taps::gaussian(1.5), light.slice(0));
    reference::define(light.slice(1), [&](int x, int y, int) {
        return reference::at(light, x - 2, y + 1) + reference::at(noise, x, y) / 8;
    });
    PairEvidence e{};
    e.arena = {rowStep, 1.03f, 0.97f, 0.25f, 0.25f, 32};
    e.reference = someColours(plain, light.slice(0), 1);
    e.next = someColours(plain, light.slice(1), COLOUR_PHASES);
    e.flow = plain.flow();
    e.seeds = plain.noise(2 * SEED_MAPS, -3, 3, seeds);
    e.votes = plain.noise(VOTE_MAPS, 0, 0.3f, seeds);
    e.symptoms = plain.target(SYMPTOM_MAPS, lines);
    e.pooled = plain.noise(SYMPTOM_MAPS, 0, 0.6f, lines);
    e.claims = plain.target(1, reducedBy(rig.size, 2, 2));
    e.probes = plain.target(PROBE_MAPS, reducedBy(rig.size, PROBE_SPACING, PROBE_SPACING));
    e.offers = plain.target(OFFER_MAPS, lines);
    kernels.doubtSymptoms(e);
    kernels.doubtClaims(e);
    kernels.probes(e, Planes());
    kernels.doubt(e, someNetwork(plain, DOUBT_FEATURES), Planes());
    for (Planes* maps : {&e.reference, &e.next, &e.flow, &e.seeds, &e.votes, &e.symptoms, &e.pooled,
                         &e.claims, &e.probes, &e.offers})
        *maps = rig.adopt(*maps);
    return e;
}

void renew(Rig& rig, Planes& maps)
{
    maps = rig.target(maps.count(), maps.size());
}

void symptomsCase(Rig& rig)
{
    PairEvidence e = someEvidence(rig);
    renew(rig, e.symptoms);
    renew(rig, e.claims);
    rig.kernels.doubtSymptoms(e);
    rig.kernels.doubtClaims(e);
    rig.check(e.symptoms);
    rig.checkPacked(e.claims, CV_16U, false);
}

void probesCase(Rig& rig)
{
    PairEvidence e = someEvidence(rig);
    renew(rig, e.probes);
    rig.kernels.probes(e, rig.sometimes(rig.noise(2, -20, 20), 3));
    rig.check(e.probes.slice(PROBE_U, 3));
    rig.checkPacked(e.probes.slice(PROBE_COLOUR), CV_8U);
}

void doubtCase(Rig& rig)
{
    PairEvidence e = someEvidence(rig);
    renew(rig, e.offers);
    e.still = rig.stillBlocks();
    rig.kernels.doubt(e, someNetwork(rig, DOUBT_FEATURES), Planes());
    rig.check(e.offers.slice(OFFER_DOUBT));
    for (int map = OFFER_FLOW; map < OFFER_MAPS; map++)
        rig.checkPacked(e.offers.slice(map), map == OFFER_COLOUR ? CV_8U : CV_16S);
}

void competitionCase(Rig& rig)
{
    const PairEvidence e = someEvidence(rig);
    Competition settings{};
    for (int i = 0; i < NEIGHBOURS; i++)
    {
        settings.dx[i] = rig.rng.uniform(-i - 1, i + 2);
        settings.dy[i] = rig.rng.uniform(-3, 4) * e.arena.rowStep;
        settings.nearness[i] = rig.rng.uniform(0.2f, 1.f);
    }
    settings.leastDoubt = rig.variant % 3 ? -100 : 0;
    settings.jump = 0.6f;
    settings.margin = 0.05f;
    const Planes target = rig.target(2);
    rig.kernels.competition(e, settings, someNetwork(rig, CHOICE_FEATURES), target, Planes());
    rig.check(target);
}

void backwardFlowCase(Rig& rig)
{
    const Planes target = rig.target(INVERSION_MAPS);
    rig.kernels.backwardFlow(rig.flow(), rig.noise(2, -3, 3), target);
    rig.check(target);
}

void cluesCase(Rig& rig)
{
    const ClueInput input{rig.noise(1, 0, 20), rig.noise(1, 0, 20), rig.flow(), rig.noise(2, -15, 15),
                          rig.target(1)};
    const Planes target = rig.target(CLUE_MAPS);
    rig.kernels.uncertaintyCoverage(rig.flow(), input.coverage);
    rig.kernels.uncertaintyClues(input, target);
    rig.check(target);
}

void uncertaintyCase(Rig& rig)
{
    const UncertaintyInput input{rig.flow(), rig.noise(CLUE_MAPS, 0, 3), rig.noise(CLUE_MAPS, 0, 3),
                                 rig.noise(2 * WIDE_CLUES, 0, 3), rig.sometimes(rig.noise(1, 0, 1), 2)};
    const Network error = someNetwork(rig, UNCERTAINTY_FEATURES),
                  hidden = someNetwork(rig, UNCERTAINTY_FEATURES);
    const Planes target = rig.target(UNCERTAINTY_MAPS);
    rig.kernels.uncertainty(input, error, hidden, target, Planes());
    rig.check(target);
}

} // namespace

std::vector<KernelCase> competitionCases()
{
    // A tolerance of 1.5e-5 lets a byte or a word round the other way.
    return {{"coloursChroma", chromaCase, 1e-4, 0},
            {"coloursExposure", exposureCase, 1e-3, 0},
            {"colours", coloursCase, 1.5e-5, 1e-3},
            {"doubtSymptomsAndClaims", symptomsCase, 1e-6, 1e-3},
            {"probes", probesCase, 1e-6, 0},
            {"doubt", doubtCase, 1.5e-5, 1e-3},
            {"competition", competitionCase, 1e-5, 3e-3},
            {"backwardFlow", backwardFlowCase, 1e-4, 1e-3},
            {"uncertaintyCoverageAndClues", cluesCase, 2e-3, 1e-3},
            {"uncertainty", uncertaintyCase, 1e-4, 0}};
}

} // namespace opencv_test
