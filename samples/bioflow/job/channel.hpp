// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_CHANNEL_HPP
#define OPENCV_BIOFLOW_JOB_CHANNEL_HPP

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>

namespace cli {

//! A short queue between two threads. Its bound keeps memory flat when one side is slower.
template <typename T>
class Channel
{
public:
    //! False once the channel is closed.
    bool send(T item)
    {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return closed_ || items_.size() < CAPACITY; });
        if (closed_)
            return false;
        items_.push_back(std::move(item));
        changed_.notify_all();
        return true;
    }

    //! Nothing once the channel is closed and empty.
    std::optional<T> receive()
    {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return closed_ || !items_.empty(); });
        if (items_.empty())
            return std::nullopt;
        std::optional<T> item = std::move(items_.front());
        items_.pop_front();
        changed_.notify_all();
        return item;
    }

    void close()
    {
        const std::lock_guard lock(mutex_);
        closed_ = true;
        changed_.notify_all();
    }

    //! Closes the channel on every way out of a scope, so that the other side never waits for ever.
    struct Closer
    {
        Channel& channel;
        ~Closer() { channel.close(); }
    };

private:
    static constexpr size_t CAPACITY = 2;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<T> items_;
    bool closed_ = false;
};

} // namespace cli

#endif
