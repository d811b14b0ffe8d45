// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PYTHON_JOBS_HPP
#define OPENCV_BIOFLOW_PYTHON_JOBS_HPP

#include <nanobind/nanobind.h>

namespace binding {

//! The tracker, the stabiliser and warpByFlow().
void defineJobs(nanobind::module_& module);

} // namespace binding

#endif
