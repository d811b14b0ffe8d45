// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "team.hpp"

#include <thread>

namespace cv {
namespace bioflow {

namespace {

//! Soon gives way, since there may be more threads than cores.
template <typename Condition>
void spinUntil(const Condition& holds)
{
    for (int tries = 200; !holds(); tries = std::max(tries - 1, 0))
        if (tries == 0)
            std::this_thread::yield();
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
    members_ = members;
    if (int(open_.size()) < members_ * MOST_PARTS)
        open_ = std::vector<std::atomic<bool>>(size_t(members_) * MOST_PARTS);
    dismissed_ = false;
    std::atomic<int> arrived{0};
    std::exception_ptr failure;
    parallel_for_(
        Range(0, members_),
        [&](const Range&) {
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
            dismissed_ = true;
        },
        members_);
    members_ = 0;
    if (failure)
        std::rethrow_exception(failure);
}

void Team::runJob(int members, int parts)
{
    if (parts == 1 || members == 1)
    {
        for (int part = 0; part < parts; part++)
            call_(job_, part, 0);
        return;
    }
    if (members_ == 0)
        return assemble(members, [&] { runJob(members, parts); });
    CV_Assert(parts <= int(open_.size()));
    parts_ = unfinished_ = parts;
    for (int part = 0; part < parts; part++)
        open_[part] = true;
    serial_++;
    takeParts(0);
    spinUntil([&] { return unfinished_ == 0; });
    std::exception_ptr failure;
    std::swap(failure, failure_);
    if (failure)
        std::rethrow_exception(failure);
}

//! A late member may take a part of the next job. That is safe: a part is open only while its job is current.
void Team::takeParts(int member)
{
    const int parts = parts_, first = parts * member / members_,
              own = parts * (member + 1) / members_ - first;
    for (int i = 0; i < parts; i++)
    {
        // Others' parts are taken from the back, which their owners reach last.
        const int part = i < own ? first + i : (first + own - 1 - i + parts) % parts;
        if (!open_[part] || !open_[part].exchange(false))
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
        unfinished_--;
    }
}

void Team::help(int member)
{
    while (!dismissed_)
    {
        const unsigned seen = serial_;
        takeParts(member);
        spinUntil([&] { return serial_ != seen || dismissed_; });
    }
}

} // namespace bioflow
} // namespace cv
