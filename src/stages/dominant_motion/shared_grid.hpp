// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_SHARED_GRID_HPP
#define OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_SHARED_GRID_HPP

// The homography's coordinates of pixels and of blocks, and its flow there.

#include "../../lanes/sampling.hpp"
#include "homography.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! One of the BlockMap maps at (x, y).
#define BLOCK(map) at(blocks, BLOCK_##map, x, y)

struct Motion
{
    Vec u, v;
};

inline Motion motionAt(Maps maps, int first, int x, int y)
{
    const Motion motion = {at(maps, first, x, y), at(maps, first + 1, x, y)};
    return motion;
}
inline Motion minus(Motion a, Motion b)
{
    const Motion motion = {a.u - b.u, a.v - b.v};
    return motion;
}
inline Vec squaredSpeed(Motion a)
{
    return norm2(a.u, a.v);
}

inline Vec centreOf(Vec block)
{
    return vfma(block, (float)BLOCK_SIDE, 0.5f * (BLOCK_SIDE - 1));
}
inline Vec coordinateX(BlockGrid grid, Vec pixel)
{
    return (pixel - 0.5f * (float)(grid.width - 1)) * (1 / gridRadius(grid));
}
inline Vec coordinateY(BlockGrid grid, Vec pixel)
{
    return (pixel - 0.5f * (float)(grid.height - 1)) * (1 / gridRadius(grid));
}

inline Homography homographyAt(Maps scene, int first)
{
    Homography motion;
    for (int i = 0; i < 8; i++)
        motion.p[i] = scene.data[first + i];
    return motion;
}

inline Motion flowAt(BlockGrid grid, Homography h, Vec x, Vec y)
{
    const Vec q = vfma(x, h.p[6], y * h.p[7]), scale = 1.f / vmax(vfma(q, 1 / gridRadius(grid), 1.f), 0.25f);
    const Motion flow = {vfma(h.p[1] - q, x, vfma(y, h.p[2], h.p[0])) * scale,
                         vfma(h.p[5] - q, y, vfma(x, h.p[4], h.p[3])) * scale};
    return flow;
}
inline Motion flowOfBlocks(BlockGrid grid, Homography h, int x, int y)
{
    return flowAt(grid, h, coordinateX(grid, centreOf(columns(x))), coordinateY(grid, centreOf((float)y)));
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
