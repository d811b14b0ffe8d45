// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_BACKGROUND_HPP
#define OPENCV_BIOFLOW_JOB_BACKGROUND_HPP

#include <opencv2/core.hpp>

#include <future>

namespace cli {

//! Starts work beside the caller, unless the command is to use one thread.
template <typename Work>
auto inBackground(Work work)
{
    return std::async(cv::getNumThreads() > 1 ? std::launch::async | std::launch::deferred
                                              : std::launch::deferred,
                      std::move(work));
}

//! Does one piece of work after the other, beside the caller. What a piece throws, the next call does.
class Errands
{
public:
    template <typename Work>
    void add(Work work)
    {
        finish();
        last_ = inBackground(std::move(work));
    }
    void finish()
    {
        if (last_.valid())
            last_.get();
    }

private:
    std::future<void> last_;
};

} // namespace cli

#endif
