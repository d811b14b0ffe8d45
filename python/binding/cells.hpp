// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PYTHON_CELLS_HPP
#define OPENCV_BIOFLOW_PYTHON_CELLS_HPP

#include <nanobind/nanobind.h>

namespace binding {

//! The stimuli, and the responses of the cells to them.
void defineCells(nanobind::module_& module);

} // namespace binding

#endif
