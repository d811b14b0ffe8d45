// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "team.hpp"

#include <thread>
#include <utility>
#if CV_SSE2
#include <emmintrin.h>
#endif

namespace cv {
namespace bioflow {

namespace {

const int PART_BITS = 16;
const uint64 NO_JOB = 0, DISMISSED = ~uint64(0);

//! Gives way after some microseconds, since there may be more threads than cores.
template <typename Condition>
void spinUntil(const Condition& holds)
{
    for (int tries = 200; !holds(); tries = std::max(tries - 1, 0))
    {
        if (tries == 0)
            std::this_thread::yield();
#if CV_SSE2
        _mm_pause();
#endif
    }
}

} // namespace

int Team::size() const
{
    return members_ > 0 ? members_ : std::max(1, getNumThreads());
}

void Team::assemble(int members, const std::function<void()>& work)
{
    if (members_ > 0)
        return work();
    if (int(claims_.size()) < members * MOST_PARTS)
        claims_ = std::vector<Counter>(size_t(members) * MOST_PARTS);
    members_ = members;
    ticket_.value = NO_JOB;
    std::atomic<int> arrived{0};
    std::exception_ptr failure;
    const auto join = [&](const Range&) {
        const int member = arrived++;
        if (member > 0)
            return help(member);
        try
        {
            work();
        }
        catch (...)
        {
            failure = std::current_exception();
        }
        ticket_.value = DISMISSED;
    };
    if (members == 1)
        join(Range(0, 1));
    else
        parallel_for_(Range(0, members), join, members);
    members_ = 0;
    if (failure)
        std::rethrow_exception(failure);
}

void Team::runJob(int members, int parts, const void* job, Call call)
{
    if (members_ == 0)
        return assemble(members, [&] { runJob(members, parts, job, call); });
    CV_Assert(parts <= int(claims_.size()) && parts < 1 << PART_BITS);
    const uint64 ticket = ++serial_ << PART_BITS | uint64(parts);
    job_ = job;
    call_ = call;
    ticket_.value.store(ticket, std::memory_order_release);
    expectedHelp_ += uint64(parts - takeParts(ticket, 0));
    spinUntil([&] { return helped_.value.load(std::memory_order_acquire) == expectedHelp_; });
    std::exception_ptr failure;
    std::swap(failure, failure_);
    if (failure)
        std::rethrow_exception(failure);
}

//! Gives the number of parts done. A member with an old ticket finds them all claimed, and touches no job.
int Team::takeParts(uint64 ticket, int member)
{
    const int parts = int(ticket % (1 << PART_BITS)), first = divUp(parts * member, members_),
              own = divUp(parts * (member + 1), members_) - first;
    int done = 0;
    for (int i = 0; i < parts; i++)
    {
        // Others' parts are taken from the back, which their owners reach last.
        const int part = i < own ? first + i : (first + own - 1 - i + parts) % parts;
        std::atomic<uint64>& claim = claims_[part].value;
        // The first part always falls to the first member, which saves it a wait.
        uint64 last = part > 0 ? claim.load(std::memory_order_relaxed) : 0;
        if (part > 0 ? last >= ticket || !claim.compare_exchange_strong(last, ticket) : member > 0)
            continue;
        try
        {
            call_(job_, part, member);
        }
        catch (...)
        {
            const std::lock_guard<std::mutex> lock(failureMutex_);
            failure_ = std::current_exception();
        }
        done++;
    }
    return done;
}

void Team::help(int member)
{
    for (uint64 ticket = NO_JOB; ticket != DISMISSED;)
    {
        if (const int done = takeParts(ticket, member))
            helped_.value.fetch_add(uint64(done), std::memory_order_release);
        const uint64 served = ticket;
        spinUntil([&] { return (ticket = ticket_.value.load(std::memory_order_acquire)) != served; });
    }
}

} // namespace bioflow
} // namespace cv
