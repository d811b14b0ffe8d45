// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_TEAM_HPP
#define OPENCV_BIOFLOW_CPU_TEAM_HPP

#include <opencv2/core/cvdef.h>

#include <atomic>
#include <exception>
#include <functional>
#include <mutex>
#include <vector>

namespace cv {
namespace bioflow {

/** OpenCV's threads, kept awake through a series of short jobs.

A field is about 200 jobs of a tenth of a millisecond. A parallel_for_ for each would spend a third of the
time on waking threads, and on rows that change caches from one job to the next.
*/
class CV_EXPORTS Team
{
public:
    enum
    {
        MOST_PARTS = 8 //!< of a job, for each member
    };

    //! Calls work() on one thread, while the others wait for its jobs. If OpenCV runs them one after the
    //! other, as it does in a nested loop, that thread does all the parts.
    void assemble(int members, const std::function<void()>& work);

    //! Calls job(part, member) for each part. A member starts with the same share of each job.
    template <typename Job>
    void share(int members, int parts, const Job& job)
    {
        if (parts == 1 || members == 1)
            for (int part = 0; part < parts; part++)
                job(part, 0);
        else
            runJob(members, parts, &job, [](const void* callable, int part, int member) {
                (*static_cast<const Job*>(callable))(part, member);
            });
    }

    //! The members to ask for. Another thread may change OpenCV's number at any time, so it is read once.
    int size() const;
    bool isAssembled() const { return members_ > 0; }

private:
    using Call = void (*)(const void* job, int part, int member);

    //! Passing a cache line between cores takes as long as a row of a kernel. So a job is announced in one
    //! line, and each counter has a line of its own.
    struct Counter
    {
        std::atomic<uint64> value{0};
        char apart[120];
    };

    void runJob(int members, int parts, const void* job, Call call);
    int takeParts(uint64 ticket, int member);
    void help(int member);

    int members_ = 0;             //!< while it is assembled
    std::vector<Counter> claims_; //!< for each part, the ticket of the last job in which it was taken
    Counter helped_;              //!< the parts that other members than the first have finished
    const void* job_ = nullptr;
    Call call_ = nullptr;
    Counter ticket_; //!< of the current job: a serial number, over the number of parts
    uint64 serial_ = 0, expectedHelp_ = 0;
    std::mutex failureMutex_;
    std::exception_ptr failure_;
};

} // namespace bioflow
} // namespace cv

#endif
