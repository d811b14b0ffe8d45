// SPDX-License-Identifier: Apache-2.0

#include "thread_pool.hpp"
#include "../../apps/common/resources.hpp"
#include "../../src/opencv_versions.hpp"
#include "fork_gate.hpp"

#if BIOFLOW_HAS_PARALLEL_BACKEND
#include <opencv2/core/parallel/parallel_backend.hpp>
#endif

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace binding {

#if BIOFLOW_HAS_PARALLEL_BACKEND

namespace {

using Body = cv::parallel::ParallelForAPI::FN_parallel_for_body_cb_t;

//! Waking a thread takes about as long, and so would show in a series of short fields.
const std::chrono::microseconds AWAKE_TIME(200);

thread_local int threadNumber = 0;

struct Loop
{
    Loop(Body function, void* argument, int count, int team)
        : body(function), data(argument), tasks(count), threads(team), unfinished(count)
    {
    }

    //! OpenCV's bodies catch all exceptions.
    void work()
    {
        const int64 portion = std::max(1, tasks / (8 * threads));
        for (int64 first = 0; (first = next.fetch_add(portion)) < tasks;)
        {
            const int end = int(std::min<int64>(first + portion, tasks));
            body(int(first), end, data);
            unfinished -= end - int(first);
        }
    }

    const Body body;
    void* const data;
    const int tasks, threads;
    std::atomic<int64> next{0};
    std::atomic<int> unfinished;
};

//! The helpers of one process. They last as long as it does.
class Crew
{
public:
    void run(const std::shared_ptr<Loop>& loop)
    {
        {
            const std::lock_guard lock(mutex_);
            current_ = loop;
            serial_++;
            hire(loop->threads - 1);
        }
        posted_.notify_all();
        loop->work();
        while (loop->unfinished > 0)
            std::this_thread::yield();
    }

private:
    void hire(int wanted)
    {
        try
        {
            for (; helpers_ < wanted; helpers_++)
                std::thread(&Crew::help, this, helpers_ + 1).detach();
        }
        catch (const std::system_error&)
        {
            // A loop needs no helper to finish.
        }
    }

    void help(int number)
    {
        threadNumber = number;
        for (uint64 seen = 0;;)
        {
            std::unique_lock lock(mutex_);
            posted_.wait(lock, [&] { return serial_ != seen; });
            seen = serial_;
            const std::shared_ptr<Loop> loop = current_;
            lock.unlock();
            if (number >= loop->threads)
                continue;
            loop->work();
            const auto bedtime = std::chrono::steady_clock::now() + AWAKE_TIME;
            while (serial_ == seen && std::chrono::steady_clock::now() < bedtime)
                std::this_thread::yield();
        }
    }

    std::mutex mutex_;
    std::condition_variable posted_;
    std::shared_ptr<Loop> current_;
    std::atomic<uint64> serial_{0};
    int helpers_ = 0;
};

class Pool final : public cv::parallel::ParallelForAPI
{
public:
    void parallel_for(int tasks, Body body, void* data) override
    {
        const int threads = std::min(threads_.load(), tasks);
        if (threads > 1)
            crew_->run(std::make_shared<Loop>(body, data, tasks, threads));
        else
            body(0, tasks, data);
    }
    int getThreadNum() const override { return threadNumber; }
    int getNumThreads() const override { return threads_; }
    int setNumThreads(int threads) override
    {
        return threads_.exchange(threads < 0 ? cli::availableCpus() : std::max(threads, 1));
    }
    const char* getName() const override { return "bioflow"; }

    //! The parent's crew is left as it is, since one of its threads may have held its mutex.
    void restartAfterFork() { crew_ = new Crew; }

private:
    Crew* crew_ = new Crew;
    std::atomic<int> threads_{cli::availableCpus()};
};

//! Never destroyed, since a daemon thread may still compute while the process exits.
Pool& pool()
{
    static Pool* const instance = new Pool;
    return *instance;
}

} // namespace

void installThreadPool()
{
    cv::parallel::setParallelForBackend(std::shared_ptr<Pool>(&pool(), [](Pool*) {}), false);
    atFork(nullptr, nullptr, [] { pool().restartAfterFork(); });
}

void setPoolThreads(int threads)
{
    pool().setNumThreads(threads);
}

int poolThreads()
{
    return pool().getNumThreads();
}

#else

namespace {
bool isForkedChild = false;
}

void installThreadPool()
{
    setPoolThreads(-1);
    atFork(nullptr, nullptr, [] {
        isForkedChild = true;
        cv::setNumThreads(0);
    });
}

void setPoolThreads(int threads)
{
    if (!isForkedChild)
        cv::setNumThreads(threads < 0 ? cli::availableCpus() : std::max(threads, 1));
}

int poolThreads()
{
    return isForkedChild ? 1 : std::max(cv::getNumThreads(), 1);
}

#endif

} // namespace binding
