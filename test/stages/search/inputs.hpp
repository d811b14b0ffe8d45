// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_STAGES_SEARCH_INPUTS_HPP
#define OPENCV_BIOFLOW_TEST_STAGES_SEARCH_INPUTS_HPP

// Inputs that the kernel cases of several stages share.

#include "../../kernels/rig.hpp"

namespace opencv_test {

const ComplexCells CELLS{2.f, 0.8f};

//! Velocities near the given one and its opposite, and other maps of a usual size.
inline Planes someSeeds(Rig& rig, float forward)
{
    std::vector<Mat> maps(size_t(2) * SEED_MAPS);
    for (int i = 0; i < 2 * SEED_MAPS; i++)
    {
        const int map = i % SEED_MAPS;
        const float velocity = i < SEED_MAPS ? forward : -forward;
        maps[i].create(rig.size, CV_32F);
        const bool isVelocity = map <= SEED_V || map == SEED_PRIOR_U || map == SEED_PRIOR_V;
        const float most = map == SEED_SUPPORT || map == SEED_CHANGE ? 0.02f
                           : map >= SEED_LIGHT                       ? 50.f
                                                                     : 700.f;
        rig.rng.fill(maps[i], RNG::UNIFORM, isVelocity ? velocity - 1.5f : 0,
                     isVelocity ? velocity + 1.5f : most);
    }
    return rig.upload(maps);
}

} // namespace opencv_test

#endif
