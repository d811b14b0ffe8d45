// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PYTHON_ARRAYS_HPP
#define OPENCV_BIOFLOW_PYTHON_ARRAYS_HPP

// Between NumPy's arrays and cv::Mat, without copies.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <opencv2/core.hpp>

namespace binding {

namespace nb = nanobind;

using Pixels = nb::ndarray<nb::ro, nb::device::cpu>;
using Field = nb::ndarray<float, nb::shape<-1, -1, 2>, nb::device::cpu>;

//! A view of an array that _arrays.py has prepared. It does not keep the array alive.
cv::Mat matOf(const Pixels& array);
std::vector<cv::Mat> matsOf(const std::vector<Pixels>& arrays);
//! Of bytes, words or floats. It keeps the Mat's pixels alive.
nb::object arrayOf(const cv::Mat& mat);
nb::list arraysOf(const std::vector<cv::Mat>& mats);

} // namespace binding

#endif
