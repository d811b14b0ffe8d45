// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/rig.hpp"

namespace opencv_test {
namespace {

void thirdFrameMismatchCase(Rig& rig)
{
    const Planes frames = rig.noise(2, -40, 40), target = rig.target(1);
    const CoarseMap change = rig.sometimesCoarse(-1, 1, 2), presence = rig.sometimesCoarse(0, 1, 3);
    rig.kernels.thirdFrameMismatch(frames.slice(0), frames.slice(1), change, presence, 3.f, target);
    rig.check(target);
}

void thirdFrameSightCase(Rig& rig)
{
    const Planes flow = rig.flow(), cost = rig.noise(1, 0, 0.5f), past = rig.noise(ARRIVAL_MAPS, 0, 0.5f),
                 arrivals = rig.target(ARRIVAL_MAPS), target = rig.target(SIGHT_MAPS);
    rig.kernels.thirdFrameArrivals(flow, cost, arrivals);
    rig.kernels.thirdFrameSight(flow, cost, arrivals, past, {1.f, 0.1f, 0.05f, 0.25f}, target);
    rig.check(arrivals);
    rig.check(target);
}

void thirdFrameFillCase(Rig& rig)
{
    const Planes flow = rig.flow(), past = rig.noise(ARRIVAL_MAPS, -2, 2),
                 sight = rig.noise(SIGHT_MAPS, 0.05f, 1), target = rig.target(2);
    const std::vector<Point> samples = {{3, 0}, {-2, 2}, {0, -6}, {5, 5}, {-40, 1}, {40, -9}};
    rig.kernels.thirdFrameFill(flow, past, sight, rig.stillBlocks(), samples,
                               {0.6f, 2.f, 0.1f, 1.5f, 0.4f, 0.01f, 2.f, 0.2f}, target);
    rig.check(target);
}

const StageCases THIRD_FRAME_CASES({{"thirdFrameMismatch", thirdFrameMismatchCase, 1e-5, 0},
                                    {"thirdFrameArrivalsAndSight", thirdFrameSightCase, 1e-4, 0},
                                    {"thirdFrameFill", thirdFrameFillCase, 1e-4, 0}});

} // namespace
} // namespace opencv_test
