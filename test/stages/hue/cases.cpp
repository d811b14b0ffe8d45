// SPDX-License-Identifier: Apache-2.0

#include "../competition/inputs.hpp"

namespace opencv_test {
namespace {

void hueOpponentsCase(Rig& rig)
{
    const int depths[] = {CV_8U, CV_16U, CV_32F}, rowStep = rig.variant % 5 ? 2 : 8;
    Mat frame(rig.size, CV_MAKETYPE(depths[rig.variant % 3], 3 + rig.variant % 2));
    rig.rng.fill(frame, RNG::UNIFORM, 0, 250);
    if (frame.depth() == CV_32F)
        frame.ptr<float>(0, frame.cols / 2)[2] = NAN;
    const Planes target = rig.target(OPPONENT_MAPS, reducedBy(rig.size, 2, rowStep));
    rig.kernels.hueOpponents(rig.view(frame), rowStep, target);
    rig.check(target);
}

void hueEdgesCase(Rig& rig)
{
    const Planes edges = rig.target(EDGE_MAPS);
    rig.kernels.hueEdges(rig.noise(OPPONENT_MAPS, -50, 50), edges);
    rig.check(edges);
}

//! A frame without any contrast of luminance has a gain of 0.
void hueResponseCase(Rig& rig)
{
    const Planes pooled = rig.noise(EDGE_MAPS, 0, 9), edge = rig.noise(1, 0, 9),
                 exposure = rig.upload({Mat1f(1, EXPOSURE_VALUES, float(rig.variant % 3))});
    rig.kernels.hueResponse(pooled, exposure, {rig.variant % 2 ? 1.f : 9.f, 2.f, 30.f}, edge);
    rig.check(edge);
}

//! Most rows are silent.
void hueAddCase(Rig& rig)
{
    Mat1f response(reducedBy(rig.size, 2, 2), 0.f);
    for (int y = rig.variant % 2; y < response.rows; y += 4)
        response(y, rig.rng.uniform(0, response.cols)) = 20;
    const Planes luminance = rig.noise(1, 0, 99);
    rig.kernels.hueAdd(rig.upload({response}), luminance);
    rig.check(luminance);
}

const StageCases HUE_CASES({{"hueOpponents", hueOpponentsCase, 1e-4, 0},
                            {"hueEdges", hueEdgesCase, 1e-5, 0},
                            {"hueResponse", hueResponseCase, 1e-4, 0},
                            {"hueAdd", hueAddCase, 1e-5, 0}});

} // namespace
} // namespace opencv_test
