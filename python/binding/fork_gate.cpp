// SPDX-License-Identifier: Apache-2.0

#include "fork_gate.hpp"

#ifndef _WIN32
#include <pthread.h>
#endif

#include <atomic>
#include <chrono>
#include <mutex>
#include <thread>

namespace binding {

namespace {

//! Held during a fork, so that no new call starts.
std::mutex gate;
std::atomic<int> runningCalls{0};

void closeGate()
{
    gate.lock();
    while (runningCalls > 0)
        std::this_thread::sleep_for(std::chrono::microseconds(100));
}

void openGate()
{
    gate.unlock();
}

} // namespace

void atFork([[maybe_unused]] void (*before)(), [[maybe_unused]] void (*inParent)(),
            [[maybe_unused]] void (*inChild)())
{
#ifndef _WIN32
    pthread_atfork(before, inParent, inChild);
#endif
}

NoFork::NoFork()
{
    static std::once_flag registered;
    std::call_once(registered, atFork, closeGate, openGate, openGate);
    gate.lock();
    runningCalls++;
    openGate();
}

NoFork::~NoFork()
{
    runningCalls--;
}

} // namespace binding
