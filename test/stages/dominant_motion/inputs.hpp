// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_STAGES_DOMINANT_MOTION_INPUTS_HPP
#define OPENCV_BIOFLOW_TEST_STAGES_DOMINANT_MOTION_INPUTS_HPP

// Inputs that the kernel cases of several stages share.

#include "../../kernels/rig.hpp"

namespace opencv_test {

inline BlockGrid gridOf(const Rig& rig)
{
    return {BLOCK_SIDE * rig.size.width - rig.variant % 4, BLOCK_SIDE * rig.size.height - rig.variant % 3,
            1 + rig.variant % 2, 2.f};
}

inline Mat1f uniform(Rig& rig, float low, float high, Size size = Size())
{
    Mat1f map(size.empty() ? rig.size : size);
    rig.rng.fill(map, RNG::UNIFORM, low, high);
    return map;
}

//! Some scenes have no dominant motion, and some are settled.
inline Planes someScene(Rig& rig)
{
    Mat1f values = uniform(rig, -1, 1, Size(SCENE_VALUES, 1));
    values.colRange(SCENE_CORRECTION, SCENE_VALUES) *= 0.05;
    if (rig.variant % 5 == 3)
        values.colRange(SCENE_HOMOGRAPHY, SCENE_CORRECTION) = 0;
    values(SCENE_NOISE) = 0.4f;
    values(SCENE_GAIN) *= 0.1f;
    values(SCENE_MISMATCH) = 0.05f;
    values(SCENE_RELATED) = 0.5f * float(rig.variant % 3);
    values(SCENE_TRUST) = rig.variant % 7 == 1 ? 0.f : 0.8f;
    values(SCENE_SUPPORT) = 6.f * float(rig.variant % 6);
    values(SCENE_BANDED) = float(rig.variant / 2 % 2);
    values(SCENE_UNSETTLED) = rig.variant % 7 == 1 || rig.variant % 7 == 4 ? 0.f : 1.f;
    return rig.upload({values});
}

//! Maps that start with a positive definite covariance of slopes.
inline std::vector<Mat> someMoments(Rig& rig, int count)
{
    std::vector<Mat> maps = {uniform(rig, 0.3f, 3), uniform(rig, -0.3f, 0.3f), uniform(rig, 0.3f, 3)};
    while (int(maps.size()) < count)
        maps.push_back(uniform(rig, 0, 1));
    return maps;
}

//! Two thirds of the blocks move nearly as one plane, which in some variants is at rest.
inline Planes someBlocks(Rig& rig)
{
    std::vector<Mat> maps = someMoments(rig, BLOCK_MAPS);
    maps[BLOCK_LIGHT] = uniform(rig, -10, 150);
    for (int k = 0; k < 2; k++)
    {
        Mat1f flow = uniform(rig, -0.1f, 0.1f);
        for (int y = 0; y < flow.rows; y++)
            for (int x = 0; x < flow.cols; x++)
                flow(y, x) += rig.rng.uniform(0, 6) == 0
                                  ? rig.rng.uniform(-9.f, 9.f)
                                  : float(rig.variant % 3) * (0.9f + 0.02f * float(k ? x : -y));
        maps[BLOCK_COARSE_U + k] = flow + uniform(rig, -0.3f, 0.3f);
        flow.row(0) *= 0.1;
        maps[BLOCK_U + k] = flow;
    }
    return rig.upload(maps);
}

inline Planes someResiduals(Rig& rig)
{
    std::vector<Mat> maps = someMoments(rig, RESIDUAL_MAPS);
    maps[RESIDUAL_VARIANCE] = uniform(rig, 0, 9);
    for (int y = 0; y < rig.size.height && rig.variant % 3; y += 2)
        maps[RESIDUAL_MEAN].row(y) += 2;
    maps[RESIDUAL_SQUARE] = uniform(rig, 0, 3);
    maps[RESIDUAL_INSIDE] = uniform(rig, 0.8f, 1);
    maps[RESIDUAL_RELIABILITY] = uniform(rig, 0, 0.01f);
    return rig.upload(maps);
}

inline Planes someBars(Rig& rig, Size frame)
{
    Mat1i lengths(BAR_SIDES, std::max(frame.width, frame.height));
    const int longest = std::min(frame.width, frame.height) / 4;
    rig.rng.fill(lengths, RNG::UNIFORM, 0, 1 + longest);
    lengths.row(rig.variant % BAR_SIDES) = 0;
    return rig.upload({Mat1f(lengths)});
}

} // namespace opencv_test

#endif
