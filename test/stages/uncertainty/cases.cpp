// SPDX-License-Identifier: Apache-2.0

#include "../competition/inputs.hpp"

namespace opencv_test {
namespace {

void cluesCase(Rig& rig)
{
    const Planes first = rig.noise(1, 0, 20), warped = rig.noise(1, 0, 20), flow = rig.flow(),
                 measured = rig.noise(2, -15, 15), coverage = rig.target(1);
    const Planes target = rig.target(CLUE_MAPS);
    rig.kernels.uncertaintyCoverage(rig.flow(), coverage);
    rig.kernels.uncertaintyClues(first, warped, flow, measured, coverage, target);
    rig.check(target);
}

void repetitionCase(Rig& rig)
{
    const Planes noise = rig.noise(1, 0, 60), light = rig.target(1),
                 target = rig.target(1, Size(divUp(rig.size.width, 24), divUp(rig.size.height, 24)));
    rig.kernels.blur(noise, Taps::gaussian(0.7), light);
    rig.kernels.uncertaintyRepetition(light, target);
    rig.check(target);
}

void uncertaintyCase(Rig& rig)
{
    const UncertaintyInput input{rig.flow(),
                                 rig.noise(CLUE_MAPS, 0, 3),
                                 rig.noise(CLUE_MAPS, 0, 3),
                                 rig.noise(2 * WIDE_CLUES, 0, 3),
                                 rig.noise(REPETITION_OCTAVES, 0, 1),
                                 rig.sometimes(rig.noise(POOLING_FINDINGS, -2, 2), 3),
                                 rig.sometimes(rig.noise(1, 0, 1), 2),
                                 {2, 0.5f, 1}};
    const Network network = rig.network(UNCERTAINTY_FEATURES, UNCERTAINTY_MAPS);
    const Planes target = rig.target(UNCERTAINTY_MAPS);
    rig.kernels.uncertainty(input, network, target, Planes());
    rig.check(target);
}

const StageCases UNCERTAINTY_CASES({{"uncertaintyCoverageAndClues", cluesCase, 2e-3, 1e-3},
                                    {"uncertaintyRepetition", repetitionCase, 1e-4, 0},
                                    {"uncertainty", uncertaintyCase, 1e-4, 0}});

} // namespace
} // namespace opencv_test
