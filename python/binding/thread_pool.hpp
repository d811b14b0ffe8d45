// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PYTHON_THREAD_POOL_HPP
#define OPENCV_BIOFLOW_PYTHON_THREAD_POOL_HPP

namespace binding {

//! Gives OpenCV's parallel_for_ threads that start anew in a forked child. OpenCV's usual pools lose their
//! threads there, and may be left locked. OpenCV 4.5.1 keeps its own pool, and a child computes on one
//! thread.
void installThreadPool();

//! A negative number stands for all available cores.
void setPoolThreads(int threads);
int poolThreads();

} // namespace binding

#endif
