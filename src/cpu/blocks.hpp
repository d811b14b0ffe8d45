// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_BLOCKS_HPP
#define OPENCV_BIOFLOW_CPU_BLOCKS_HPP

// Means over square blocks of pixels.

#include "sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The maps of a stack at one vector of pixels.
struct Pixels
{
    Pixels(const Planes& maps, int x, int y) : first(maps.row(y) + x), step(maps.planeStep()) {}
    Vec operator[](int map) const { return load(first + map * step); }
    void set(int map, const Vec& value) const { store(first + map * step, value); }

    float* first;
    size_t step;
};

//! The means over one row of blocks of COUNT terms. terms(row, light, slopeX, slopeY, warped, sums) adds a
//! vector of pixels, and use(x, means) takes a vector of blocks, if wanted(x) holds.
template <int COUNT, typename Terms, typename Use, typename Wanted>
BIOFLOW_FLATTEN void blockMeans(const MapView reference, const MapView warped, int row, const Terms& terms,
                                const Use& use, const Wanted& wanted)
{
    const float *light[BLOCK_SIDE + 2], *seen[BLOCK_SIDE];
    for (int i = 0; i < BLOCK_SIDE + 2; i++)
        light[i] = reference.row(BLOCK_SIDE * row + i - 1);
    for (int i = 0; i < BLOCK_SIDE; i++)
        seen[i] = warped.row(BLOCK_SIDE * row + i);
    for (int block = 0; BLOCK_SIDE * block < reference.size.width; block += LANES)
    {
        if (!wanted(block))
            continue;
        alignas(64) float columnSums[COUNT][BLOCK_SIDE * LANES];
        for (int part = 0; part < BLOCK_SIDE; part++)
        {
            const int x = std::min(BLOCK_SIDE * block + part * LANES,
                                   int(alignSize(reference.size.width, LANES)) - LANES);
            Vec sums[COUNT];
            std::fill_n(sums, COUNT, Vec(0.f));
            for (int i = 0; i < BLOCK_SIDE; i++)
                terms(i, load(light[i + 1] + x),
                      (load(light[i + 1] + x + 1) - load(light[i + 1] + x - 1)) * 0.5f,
                      (load(light[i + 2] + x) - load(light[i] + x)) * 0.5f, load(seen[i] + x), sums);
            for (int i = 0; i < COUNT; i++)
                store(columnSums[i] + part * LANES, sums[i]);
        }
        Vec means[COUNT];
        for (int i = 0; i < COUNT; i++)
            means[i] = sumsOfFour(columnSums[i]) * (1.f / (BLOCK_SIDE * BLOCK_SIDE));
        use(block, means);
    }
}

template <int COUNT, typename Terms, typename Use>
void blockMeans(const MapView reference, const MapView warped, int row, const Terms& terms, const Use& use)
{
    blockMeans<COUNT>(reference, warped, row, terms, use, [](int) { return true; });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
