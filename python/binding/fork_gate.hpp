// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PYTHON_FORK_GATE_HPP
#define OPENCV_BIOFLOW_PYTHON_FORK_GATE_HPP

namespace binding {

//! Registers calls around every fork(). Each may be null. Windows has no fork.
void atFork(void (*before)(), void (*inParent)(), void (*inChild)());

//! While one exists, fork() waits. A child has only the thread that forked, so the locks and the half-done
//! work of any other would stay as they are for ever.
class NoFork
{
public:
    NoFork();
    ~NoFork();
    NoFork(const NoFork&) = delete;
    NoFork& operator=(const NoFork&) = delete;
};

} // namespace binding

#endif
