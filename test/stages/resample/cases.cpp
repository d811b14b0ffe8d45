// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

Resampling someResampling(const Rig& rig)
{
    const float steps[] = {1.f, 0.5f, 2.f, 0.25f, 1.37f};
    Resampling resampling;
    resampling.step = Point2f(steps[rig.variant % 5], steps[rig.variant % 3]);
    resampling.gain = Point2f(2.f, -0.7f);
    return resampling;
}

Size resampledSize(const Rig& rig)
{
    const Point2f step = someResampling(rig).step;
    return Size(cvCeil(float(rig.size.width) / step.x), cvCeil(float(rig.size.height) / step.y));
}

void loadCase(Rig& rig)
{
    Mat image(rig.size, CV_32FC(1 + rig.variant % 2));
    rig.rng.fill(image, RNG::UNIFORM, -9, 9);
    *image.ptr<float>() = rig.variant % 3 ? NAN : 1e10f;
    checkOutput(rig, image.channels(),
                [&](const Planes& target) { rig.kernels.load(rig.view(image), target); });
}

void emitCase(Rig& rig)
{
    const Planes source = rig.noise(1 + rig.variant % 2, -1, 1);
    rig.kernels.emit(source, someResampling(rig),
                     rig.view(Mat::zeros(resampledSize(rig), CV_32FC(source.count()))));
    rig.checkViewParent();
}

void resampleCase(Rig& rig)
{
    const Planes target = rig.target(3, resampledSize(rig));
    rig.kernels.resample(rig.noise(3, -1, 1), someResampling(rig), target);
    rig.check(target);
}

void scaleCase(Rig& rig)
{
    const Inputs in(rig);
    // The CPU skips the rows whose factors are all 1.
    Mat1f factors(divUp(rig.size.height, 2), divUp(rig.size.width, 4), 1.f);
    Resampling resampling;
    resampling.step = Point2f(0.25f, 0.5f);
    rig.rng.fill(factors.row(rig.variant % factors.rows), RNG::UNIFORM, 0, 1);
    rig.kernels.scale(rig.upload({factors}), resampling, in.flow);
    rig.check(in.flow);
}

const StageCases RESAMPLE_CASES({{"load", loadCase, 0, 0},
                                 {"emit", emitCase, 2e-4, 0},
                                 {"resample", resampleCase, 2e-4, 0},
                                 SIMPLE_CASE(clear, 3, (target)),
                                 {"scale", scaleCase, 1e-6, 0}});

} // namespace
} // namespace opencv_test
