// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PYTHON_TRAINING_HPP
#define OPENCV_BIOFLOW_PYTHON_TRAINING_HPP

#include "arrays.hpp"

namespace binding {

//! Adds the calls that only the trainer in training/ uses.
void defineTraining(nb::module_& module);

} // namespace binding

#endif
