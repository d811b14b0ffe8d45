// SPDX-License-Identifier: Apache-2.0

#include "fork_gate.hpp"

#include <pthread.h>

#include <atomic>
#include <chrono>
#include <mutex>
#include <thread>

namespace binding {

namespace {

//! Held during a fork, so that no new call starts.
pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
std::atomic<int> runningCalls{0};

void closeGate()
{
    pthread_mutex_lock(&gate);
    while (runningCalls > 0)
        std::this_thread::sleep_for(std::chrono::microseconds(100));
}

void openGate()
{
    pthread_mutex_unlock(&gate);
}

} // namespace

NoFork::NoFork()
{
    static std::once_flag registered;
    std::call_once(registered, pthread_atfork, closeGate, openGate, openGate);
    pthread_mutex_lock(&gate);
    runningCalls++;
    openGate();
}

NoFork::~NoFork()
{
    runningCalls--;
}

} // namespace binding
