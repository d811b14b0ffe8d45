// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PYTHON_SHARED_HPP
#define OPENCV_BIOFLOW_PYTHON_SHARED_HPP

#include "released_gil.hpp"

#include <opencv2/core.hpp>

#include <mutex>

namespace binding {

//! Python's threads may share an object, and then take turns.
template <typename Object>
class Shared
{
public:
    template <typename... Arguments>
    explicit Shared(Arguments... arguments) : object_(Object::create(arguments...))
    {
    }

    template <typename Work>
    auto use(const Work& work)
    {
        using Result = decltype(work(*object_));
        const auto locked = [&] {
            const std::lock_guard lock(mutex_);
            return work(*object_);
        };
        if constexpr (std::is_void_v<Result>)
            withoutGil(locked);
        else
        {
            Result result{};
            withoutGil([&] { result = locked(); });
            return result;
        }
    }

private:
    const cv::Ptr<Object> object_;
    std::mutex mutex_;
};

} // namespace binding

#endif
