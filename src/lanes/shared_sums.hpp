// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_LANES_SHARED_SUMS_HPP
#define OPENCV_BIOFLOW_LANES_SHARED_SUMS_HPP

// Sums over a frame, by one group. Its items share out the vectors of columns, sum down them and keep the
// sums. Then all call addColumns(), which adds the columns in order. So neither lanes nor items change a bit.

#include "sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

#define FOR_COLUMNS(width) for (int x = ITEM * LANES; x < (width); x += GROUP_ITEMS * LANES)

inline void keepColumns(Maps columnSums, int x, const Vec* sums, int count)
{
    for (int i = 0; i < count; i++)
        store(rowOf(columnSums, 0, i) + x, sums[i]);
}

//! Every item of a group must reach its barriers, so only a single item may skip needless work.
inline bool maySkip(bool isNeedless)
{
    return GROUP_ITEMS == 1 && isNeedless;
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
