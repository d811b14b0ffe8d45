// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PYTHON_RELEASED_GIL_HPP
#define OPENCV_BIOFLOW_PYTHON_RELEASED_GIL_HPP

#include "fork_gate.hpp"

#include <nanobind/nanobind.h>

#include <chrono>
#include <exception>
#include <optional>
#include <thread>

namespace binding {

//! Before 3.14, Python ends a daemon thread that asks for the GIL at exit by unwinding its stack, which C++
//! answers with abort(). Such a thread sleeps here until the process is gone.
inline void regainGil(PyThreadState* thread)
{
    struct Sleeper
    {
        bool regained = false;
        ~Sleeper()
        {
            while (!regained)
                std::this_thread::sleep_for(std::chrono::hours(1));
        }
    } sleeper;
    PyEval_RestoreThread(thread);
    sleeper.regained = true;
}

template <typename Work>
void withoutGil(const Work& work)
{
    std::exception_ptr failure;
    // It ends before the GIL is taken back, since a thread that forks holds the GIL while it waits.
    std::optional<NoFork> noFork(std::in_place);
    PyThreadState* thread = PyEval_SaveThread();
    try
    {
        work();
    }
    catch (...)
    {
        failure = std::current_exception();
    }
    noFork.reset();
    regainGil(thread);
    if (failure)
        std::rethrow_exception(failure);
}

} // namespace binding

#endif
