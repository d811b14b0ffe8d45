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
        job_ = &job;
        call_ = [](const void* callable, int part, int member) {
            (*static_cast<const Job*>(callable))(part, member);
        };
        runJob(members, parts);
    }

    //! The members to ask for. Another thread may change OpenCV's number at any time, so it is read once.
    int size() const;

private:
    void runJob(int members, int parts);
    void takeParts(int member);
    void help(int member);

    int members_ = 0; //!< while it is assembled
    const void* job_ = nullptr;
    void (*call_)(const void*, int, int) = nullptr;
    std::vector<std::atomic<bool>> open_;
    std::atomic<int> parts_{0}, unfinished_{0};
    std::atomic<unsigned> serial_{0};
    std::atomic<bool> dismissed_{false};
    std::mutex failureMutex_;
    std::exception_ptr failure_;
};

} // namespace bioflow
} // namespace cv

#endif
