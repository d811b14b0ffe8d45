// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_STRIPES_HPP
#define OPENCV_BIOFLOW_CPU_STRIPES_HPP

#include "vec.hpp"

#include <opencv2/core/utility.hpp>
#include <opencv2/core/utils/fp_control_utils.hpp>

#include <vector>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Padded rows private to one stripe, small enough to stay in cache.
class Scratch
{
public:
    const Planes& rows(int width, int count)
    {
        rows_.create(Size(width, count), 1, Memory::Host);
        return rows_;
    }

private:
    Planes rows_;
};

/** Splits rows between threads.

A kernel recomputes the rows that it needs from outside its stripe, so the result does not depend on the
split.
*/
class Stripes
{
public:
    //! Work that is spread unevenly over the rows wants several stripes a thread.
    enum Balance
    {
        EVEN = 1,
        UNEVEN = 6
    };

    //! cost is a rough count of vector operations a pixel. body(begin, end, scratch).
    template <typename Body>
    void run(Size size, int cost, const Body& body, Balance balance = EVEN)
    {
        // Waking a thread takes about as long as this much work.
        const int64 smallestShare = 50000;
        const int threads = std::max(1, getNumThreads());
        const int64 wanted = std::min<int64>(threads > 1 ? threads * balance : 1, size.height);
        const int count =
            int(std::max<int64>(1, std::min(wanted, int64(size.area()) * cost / smallestShare)));
        if (int(scratch_.size()) < count)
            scratch_.resize(count);
        const Loop<Body> loop(body, size.height, count, scratch_.data());
        if (count == 1)
            loop(Range(0, 1));
        else
            parallel_for_(Range(0, count), loop, count);
    }

    //! For kernels without state between rows: body(y) writes row y of the target.
    template <typename Body>
    void forRows(const Planes& target, int cost, const Body& body, Balance balance = EVEN)
    {
        run(
            target.size(), cost,
            [&](int begin, int end, Scratch&) {
                for (int y = begin; y < end; y++)
                {
                    body(y);
                    extendRows(target, y);
                }
            },
            balance);
    }

private:
    template <typename Body>
    class Loop : public ParallelLoopBody
    {
    public:
        Loop(const Body& body, int rows, int count, Scratch* scratch)
            : body_(body), rows_(rows), count_(count), scratch_(scratch)
        {
        }

        void operator()(const Range& range) const override
        {
            // Relaxation decays towards zero in still regions, where denormals would be very slow.
            const details::FPDenormalsIgnoreHintScope flushToZero;
            for (int i = range.start; i < range.end; i++)
                body_(rows_ * i / count_, rows_ * (i + 1) / count_, scratch_[i]);
            vx_cleanup();
        }

    private:
        const Body& body_;
        int rows_, count_;
        Scratch* scratch_;
    };

    std::vector<Scratch> scratch_;
};

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
