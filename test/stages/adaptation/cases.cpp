// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

void adaptationCase(Rig& rig, const std::function<void(const Planes&, bool, const Planes&)>& adapt)
{
    const int depths[] = {CV_8U, CV_32F, CV_16U}, channels[] = {1, 3, 1, 4},
              reduction = 1 << (rig.variant + rig.variant / 3) % 3;
    Mat frame(rig.size * reduction - Size(1, 1) * (rig.variant % reduction),
              CV_MAKETYPE(depths[rig.variant % 3], channels[rig.variant % 4]));
    rig.rng.fill(frame, RNG::UNIFORM, frame.depth() == CV_32F ? -100 : 0, 256);
    for (int i = 0; frame.depth() == CV_32F && i < rig.size.area() / 10; i++)
    {
        const int y = rig.rng.uniform(0, frame.rows), x = rig.rng.uniform(0, frame.cols);
        *frame.ptr<float>(y, x) = i % 3 == 2 ? 1e6f : i % 2 ? NAN : INFINITY;
    }
    const Planes grey = rig.target(1);
    rig.kernels.inputGrey(rig.view(frame), {reduction, reduction > 1 || rig.variant % 2 == 0}, grey);
    checkOutput(rig, 1, [&](const Planes& target) { adapt(grey, frame.depth() != CV_32F, target); });
}

void globalAdaptationCase(Rig& rig)
{
    adaptationCase(rig, [&](const Planes& grey, bool integers, const Planes& target) {
        rig.kernels.adaptationGlobal(grey, integers, target);
    });
}

void robustAdaptationCase(Rig& rig)
{
    adaptationCase(rig, [&](const Planes& grey, bool, const Planes& target) {
        const Planes exposure = rig.target(1, Size(EXPOSURE_VALUES, 1));
        rig.kernels.adaptationRobust(grey, {1 << rig.variant % 3, 15.f, 1 + rig.variant % 4}, target,
                                     exposure);
        rig.check(exposure, EXPOSURE_GAIN + 1);
    });
}

const StageCases ADAPTATION_CASES({{"adaptationGlobal", globalAdaptationCase, 2e-3, 0},
                                   {"adaptationRobust", robustAdaptationCase, 2e-3, 0}});

} // namespace
} // namespace opencv_test
