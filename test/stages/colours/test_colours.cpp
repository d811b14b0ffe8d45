// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/rig.hpp"

namespace opencv_test {
namespace {

// Each frame adapts by itself, so whatever enters one part of a frame changes the contrast of all the rest.
TEST(Bioflow_Colours, a_part_without_matches_does_not_sway_the_exposure)
{
    const std::unique_ptr<Backend> backend = createCpuBackend();
    Rig rig(*backend, Size(64, 48), 0);
    Mat1f first(rig.size), weights(rig.size, 1.f);
    rig.rng.fill(first, RNG::NORMAL, 80, 20);
    const Rect unmatched(0, 0, 20, 48);
    weights(unmatched) = 0.f;
    for (const float gain : {0.3f, 0.6f, 1.f, 3.f})
        for (const float offset : {0.f, 60.f})
        {
            const Mat second = first * gain + offset;
            rig.rng.fill(second(unmatched), RNG::UNIFORM, 0, 300);
            const Planes votes = rig.upload({weights, weights * (2 * (gain - 1) / (gain + 1))}),
                         exposures = rig.target(2, Size(EXPOSURE_VALUES, 1));
            backend->coloursExposure(rig.upload({first}), rig.upload({second}), rig.noise(2, 0, 0), votes,
                                     exposures.slice(0), exposures.slice(1));
            const float *before = exposures.row(0, 0), *after = exposures.row(0, 1);
            EXPECT_NEAR(gain, after[EXPOSURE_DEVIATION] / before[EXPOSURE_DEVIATION], 0.05 * gain) << offset;
            EXPECT_NEAR(before[EXPOSURE_MEAN] * gain + offset, after[EXPOSURE_MEAN], 2) << gain;
        }
}

} // namespace
} // namespace opencv_test
