// SPDX-License-Identifier: Apache-2.0

#include "../dominant_motion/inputs.hpp"

namespace opencv_test {
namespace {

//! Stripes or a plaid, in noise. The own flow is slow or fast, and in some variants it fits much better.
void apertureCase(Rig& rig)
{
    const Size size = rig.size + Size(30, 15);
    const auto pattern = [&](Point2f shift) {
        Mat1f light = uniform(rig, -1, 1, size);
        light.forEach([&](float& value, const int* at) {
            const Point2f p = Point2f(Point(at[1], at[0])) - shift;
            value += 30 * (std::sin(0.3f * p.x + 0.2f * p.y) +
                           float(rig.variant % 2) * std::sin(0.2f * p.x - 0.35f * p.y));
        });
        return light;
    };
    const Mat1f first = pattern({});
    const Planes frames =
                     rig.upload({first, pattern({1.5f, 0.5f}), rig.variant % 5 == 4 ? first : pattern({})}),
                 flow = rig.noise(2, 0, rig.variant % 3 ? 9.f : 1.f, size);
    Mat1f values = uniform(rig, 0, 1, Size(SCENE_VALUES, 1));
    values(SCENE_GAIN) *= 1e-3f;
    const Planes scene = rig.upload({values});
    rig.kernels.aperture(frames.slice(0), frames.slice(1), WarpKernel::spline(0), flow, frames.slice(2),
                         gridOf(rig).reduction, scene);
    rig.check(scene, SCENE_VALUES);
}

const StageCases APERTURE_CASES({{"aperture", apertureCase, 1e-3, 0}});

} // namespace
} // namespace opencv_test
