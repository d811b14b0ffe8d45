// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_LANES_SHARED_BLOCKS_HPP
#define OPENCV_BIOFLOW_LANES_SHARED_BLOCKS_HPP

// Means over square blocks of pixels. The columns of a vector of blocks are BLOCK_SIDE vectors of pixels,
// called its parts. A kernel sums down each part. On a device it must have one lane.

#include "sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

struct BlockPixels
{
    Vec light, dx, dy; //!< of the reference frame
    Vec seen;
};

//! Parts that lie wholly beyond the frame stay within its padding.
inline int columnOfPart(Maps frame, int block, int part)
{
    return min(BLOCK_SIDE * block + part * LANES, frame.stride - 2 * PAD - LANES);
}

inline BlockPixels blockPixels(Maps reference, Maps warped, int block, int part, int y)
{
    const int x = columnOfPart(reference, block, part);
    const BlockPixels pixels = {at(reference, 0, x, y), slopeX(reference, 0, x, y),
                                slopeY(reference, 0, x, y), at(warped, 0, x, y)};
    return pixels;
}

//! Of one of the terms, from the sums of so many terms for each part.
inline Vec blockMean(const Vec* sums, int terms, int term)
{
    return sumsOfFour(sums[term], sums[terms + term], sums[2 * terms + term], sums[3 * terms + term]) *
           (1.f / (BLOCK_SIDE * BLOCK_SIDE));
}

inline Vec residualVariance(Vec square, Vec mean)
{
    return vfma(mean * mean, ROUNDING_SHARE, vmax(square - mean * mean, 0.f));
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
