// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_OPENCL_DEVICE_HPP
#define OPENCV_BIOFLOW_TEST_OPENCL_DEVICE_HPP

#include <opencv2/core/ocl.hpp>

namespace opencv_test {

//! An old PoCL offers a device on a processor that its compiler does not know, and then builds nothing.
inline bool hasWorkingOpenCL()
{
    if (!cv::ocl::useOpenCL())
        return false;
    static const bool builds =
        !cv::ocl::Kernel("nothing", cv::ocl::ProgramSource("__kernel void nothing() {}")).empty();
    return builds;
}

} // namespace opencv_test

#endif
