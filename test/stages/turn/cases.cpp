// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/rig.hpp"

namespace opencv_test {
namespace {

void spiralCellsCase(Rig& rig)
{
    const Size thumbnail(3 + rig.variant % 5, 4 + rig.variant % 3);
    const int spirals = std::min(rig.size.width, 40);
    const Planes reference = rig.noise(1, -1, 1, thumbnail),
                 next = rig.noise(1, -1, 1, thumbnail + Size(1, 1) * SPIRAL_SHIFTS),
                 templates = rig.target(1, Size(spirals, thumbnail.area())),
                 responses = rig.target(1, Size(spirals, SPIRAL_SHIFTS * SPIRAL_SHIFTS));
    rig.kernels.turnTemplates(reference, rig.noise(2, -1, 1, Size(spirals, 1)), templates);
    rig.kernels.turnResponses(templates, next, responses);
    rig.check(templates);
    rig.check(responses);
}

//! The second homography has its horizon within a wide frame.
void turnFlowCase(Rig& rig)
{
    const TurnPath path = {{0.9f, -0.3f, 2.f, 0.3f, 0.8f, -1.f, 1e-3f, 2e-3f, 1.f},
                           {1.1f, 0.2f, -3.f, -0.1f, 1.f, 1.f, -0.01f, 0.f, 1.f}};
    const Planes target = rig.target(2);
    rig.kernels.turnFlow(rig.sometimes(rig.flow(), 3), path, target);
    rig.check(target);
}

void turnMarkLostCase(Rig& rig)
{
    const Planes flow = rig.flow(), target = rig.noise(1, 0, 1);
    rig.kernels.turnMarkLost(flow, rig.sometimes(rig.noise(1, 0, 1), 2), 7.f, target);
    rig.check(target);
}

const StageCases TURN_CASES({{"turnTemplatesAndResponses", spiralCellsCase, 1e-4, 0},
                             {"turnFlow", turnFlowCase, 1e-3, 0},
                             {"turnMarkLost", turnMarkLostCase, 0, 1e-3}});

} // namespace
} // namespace opencv_test
