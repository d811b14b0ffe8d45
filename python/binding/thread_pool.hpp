// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PYTHON_THREAD_POOL_HPP
#define OPENCV_BIOFLOW_PYTHON_THREAD_POOL_HPP

#include <opencv2/core.hpp>
#include <opencv2/core/parallel/parallel_backend.hpp>

namespace binding {

//! Threads for OpenCV's parallel_for_ that start anew in a forked child. OpenCV's usual pools lose their
//! threads there, and may be left locked. The first call installs the pool.
cv::parallel::ParallelForAPI& threadPool();

} // namespace binding

#endif
