// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_STRIPES_HPP
#define OPENCV_BIOFLOW_CPU_STRIPES_HPP

#include "team.hpp"
#include "../lanes/dialect.hpp"

#include <opencv2/core/utility.hpp>

#include <vector>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Padded rows private to one stripe, small enough to stay in cache.
class Scratch
{
public:
    //! A kernel that runs another inside it gives that one slot 1.
    const Planes& rows(int width, int count, int slot = 0)
    {
        rows_[slot].create(Size(width, count), 1, Memory::Host);
        return rows_[slot];
    }

    void reserveAsMuchAs(const Scratch& other)
    {
        for (int slot = 0; slot < 2; slot++)
            rows_[slot].reserveAsMuchAs(other.rows_[slot]);
    }

private:
    Planes rows_[2];

public:
    char padding[128] = {}; //!< keeps the next thread's scratch out of these cache lines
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
        UNEVEN_WITH_HALO = 2,
        UNEVEN = 6
    };

    //! cost is a rough count of vector operations a pixel. body(begin, end, scratch).
    template <typename Body>
    void run(Size size, int cost, const Body& body, Balance balance = EVEN)
    {
        const int threads = team_.size(), count = partsOf(size, cost, balance);
        if (int(scratch_.size()) < threads)
            scratch_.resize(threads);
        const auto job = [&](int stripe, int member) {
            // Relaxation decays towards zero in still regions, where denormals would be very slow.
            const FlushToZero flushToZero;
            body(size.height * stripe / count, size.height * (stripe + 1) / count, scratch_[member]);
            vx_cleanup();
        };
        team_.share(threads, count, job);
        if (!team_.isAssembled())
            evenOutScratch();
    }

    void inSeries(const std::function<void()>& kernels)
    {
        team_.assemble(team_.size(), kernels);
        evenOutScratch();
    }

    int partsOf(Size size, int cost, Balance balance = EVEN) const
    {
        // Less work than this gains nothing from another thread, since its rows must then change caches.
        const int64 smallestShare = 100000;
        const int threads = team_.size();
        const int64 wanted = std::min<int64>(threads > 1 ? threads * balance : 1, size.height);
        return int(std::max<int64>(1, std::min(wanted, int64(size.area()) * cost / smallestShare)));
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

    //! For several stacks of one size: body(stack, rows). With a thread for each, they share no data.
    template <typename Body>
    void forStacks(Size size, int stacks, int cost, const Body& body, Balance balance = EVEN)
    {
        const int height = size.height;
        run(
            Size(size.width, stacks * height), cost,
            [&](int begin, int end, Scratch&) {
                for (int i = begin / height; i * height < end; i++)
                    body(i, Range(std::max(begin - i * height, 0), std::min(end - i * height, height)));
            },
            balance);
    }

    //! Runs a shared kernel that has a FOR_PIXELS, on maps of this size.
    template <typename Kernel, typename... Arguments>
    void forPixels(Size size, int parts, int cost, Balance balance, Kernel kernel,
                   const Arguments&... arguments)
    {
        forStacks(
            size, parts, cost, [&](int part, Range rows) { kernel(inStripe(arguments, part, rows)...); },
            balance);
    }

    //! Maps for all stripes, which last until the kernel ends. A kernel that needs several uses further
    //! slots.
    const Planes& spare(Size size, int count, int slot = 0)
    {
        spare_[slot].create(size, count, Memory::Host);
        return spare_[slot];
    }

private:
    template <typename Argument>
    static const Argument& inStripe(const Argument& argument, int, const Range&)
    {
        return argument;
    }
    static Maps inStripe(const Planes& planes, int part, const Range& rows)
    {
        Maps maps(planes);
        maps.part = part;
        maps.top = rows.start;
        maps.bottom = rows.end;
        return maps;
    }

    //! Any thread may get any stripe next time, and must not have to allocate then.
    void evenOutScratch()
    {
        for (const Scratch& scratch : scratch_)
            scratch_[0].reserveAsMuchAs(scratch);
        for (Scratch& scratch : scratch_)
            scratch.reserveAsMuchAs(scratch_[0]);
    }

    Team team_;
    std::vector<Scratch> scratch_;
    Planes spare_[4];
};

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
