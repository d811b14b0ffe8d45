// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

void missingPixelsMaskCase(Rig& rig)
{
    Mat1f frame(rig.size, 7.f);
    for (int i = 0; i < rig.size.area() / 4; i++)
        frame(rig.rng.uniform(0, rig.size.area())) = i % 2 ? -INFINITY : NAN;
    const Planes grey = rig.target(1), luminance = picture(rig);
    rig.kernels.inputGrey(rig.view(frame), {1, false}, grey);
    EXPECT_EQ(rig.size.area() >= 4 || rig.kernels.memory() == Memory::Device,
              rig.kernels.missingPixelsMayExist(grey));
    checkOutput(rig, FILL_MAPS,
                [&](const Planes& target) { rig.kernels.missingPixelsMask(grey, luminance, target); });
}

void missingPixelsFillCase(Rig& rig)
{
    const Planes level = rig.noise(FILL_MAPS, 0, 1),
                 coarser = rig.noise(1, 0, 9, Size(divUp(rig.size.width, 2), divUp(rig.size.height, 2)));
    checkOutput(rig, 1, [&](const Planes& target) { rig.kernels.missingPixelsFill(level, coarser, target); });
}

const StageCases MISSING_PIXELS_CASES({{"missingPixelsMask", missingPixelsMaskCase, 0, 0},
                                       {"missingPixelsFill", missingPixelsFillCase, 1e-4, 0}});

} // namespace
} // namespace opencv_test
