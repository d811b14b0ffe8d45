// SPDX-License-Identifier: Apache-2.0

#include "../competition/inputs.hpp"

namespace opencv_test {
namespace {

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

void coloursCase(Rig& rig)
{
    const Planes colours = someColours(rig, rig.noise(1, -20, rig.variant % 4 ? 200 : 3000),
                                       rig.variant % 2 ? COLOUR_PHASES : 1);
    for (int phase = 0; phase < colours.count(); phase++)
        rig.checkPacked(colours.slice(phase), CV_8U);
}

// A tolerance of 1.5e-5 lets a byte or a word round the other way.
const StageCases COLOURS_CASES({{"coloursExposure", exposureCase, 1e-3, 0},
                                {"colours", coloursCase, 1.5e-5, 1e-3}});

} // namespace
} // namespace opencv_test
