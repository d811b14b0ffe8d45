// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_STAGES_COMPETITION_INPUTS_HPP
#define OPENCV_BIOFLOW_TEST_STAGES_COMPETITION_INPUTS_HPP

// Inputs that the kernel cases of several stages share.

#include "../../kernels/rig.hpp"

namespace opencv_test {

inline Size reducedBy(Size size, int columns, int rows)
{
    return {divUp(size.width, columns), divUp(size.height, rows)};
}

inline Planes someColours(Rig& rig, const Planes& luminance, int phases)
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

//! A round of the plain forms, up to the offers, as maps of the rig's back end.
inline PairEvidence someEvidence(Rig& rig)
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
    kernels.doubt(e, plain.network(DOUBT_FEATURES), Planes());
    for (Planes* maps : {&e.reference, &e.next, &e.flow, &e.seeds, &e.votes, &e.symptoms, &e.pooled,
                         &e.claims, &e.probes, &e.offers})
        *maps = rig.adopt(*maps);
    return e;
}

inline void renew(Rig& rig, Planes& maps)
{
    maps = rig.target(maps.count(), maps.size());
}

} // namespace opencv_test

#endif
