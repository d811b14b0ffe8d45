// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_MOVING_ROW_HPP
#define OPENCV_BIOFLOW_CPU_MOVING_ROW_HPP

// How a kernel passes over still blocks.

#include "../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Tells which pixels of one row lie in the blocks of a RunMap.
class MovingRow
{
public:
    MovingRow() = default;
    MovingRow(const StillBlocks& still, int y, RunMap map = RUNS_MOVING) : shift_(still.shift)
    {
        if (!still.runs.empty() && *still.runs.row(y >> shift_, map) != ENDLESS_RUN)
            runs_ = still.runs.row(y >> shift_, map);
    }

    bool isWhole() const { return !runs_; }

    //! Whether any pixel of the vector at x is.
    bool reaches(int x) const { return !runs_ || runs_[x >> shift_] > float(-1 - ((LANES - 1) >> shift_)); }

    //! body(x) for each multiple of STEP with such a pixel among the next STEP.
    template <int STEP, typename Body>
    CV_ALWAYS_INLINE void forSteps(int width, const Body& body) const
    {
        for (int x = 0, end = 0; end < width;)
        {
            const int run = runs_ ? int(runs_[end >> shift_]) * (1 << shift_) : width;
            const int begin = end;
            end = std::min(begin + std::abs(run), width);
            if (run > 0)
                for (x = std::max(x, begin & -STEP); x < end; x += STEP)
                    body(x);
        }
    }

    //! The first value in the lanes that are, and the second in the others.
    Vec choose(int x, const Vec& moving, const Vec& still) const
    {
        if (!runs_)
            return moving;
        Vec flags[4] = {runs_[x >> shift_]};
        if (LANES > 1 << shift_)
            readNearby(runs_, toInt(columns(x) * (1.f / float(1 << shift_))), flags);
        return where(flags[0] > 0.f, moving, still);
    }

private:
    const float* runs_ = nullptr;
    int shift_ = 0;
};

//! The still blocks of a shared kernel.
using Still = const StillBlocks&;
inline Mask isMoving(Still still, int x, int y)
{
    return MovingRow(still, y).choose(x, fromBits(-1), 0.f);
}

//! Takes the border between two even stripes to where it parts the work evenly.
inline int balancedRow(const StillBlocks& still, int y, int height)
{
    if (still.runs.empty() || y == 0 || y == height)
        return y;
    const auto workOf = [&](int row) {
        // A still block costs about a tenth of a moving one.
        Vec sum = 0.f;
        for (int x = 0; x < still.runs.width(); x += LANES)
            sum = sum + ((load(still.runs.row(row) + x) > 0.f) & 1.f);
        return 9 * int64(v_reduce_sum(sum.v)) + still.runs.width();
    };
    int64 wanted = 0;
    for (int row = 0; row < still.runs.height(); row++)
        wanted += workOf(row) * y;
    int row = 0;
    for (; workOf(row) * height < wanted; row++)
        wanted -= workOf(row) * height;
    return std::min((row << still.shift) + int((wanted << still.shift) / (workOf(row) * height)), height);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
