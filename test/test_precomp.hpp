// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_TEST_PRECOMP_HPP
#define OPENCV_BIOFLOW_TEST_TEST_PRECOMP_HPP

#ifdef BIOFLOW_STANDALONE_TESTS
#include <gtest/gtest.h>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#define CV_TEST_MAIN(data)                                                                                   \
    int main(int argc, char** argv)                                                                          \
    {                                                                                                        \
        testing::InitGoogleTest(&argc, argv);                                                                \
        return RUN_ALL_TESTS();                                                                              \
    }
#define BIOFLOW_TS_SKIP(reason) GTEST_SKIP() << (reason)
// ts has only the older name, about which GoogleTest warns.
#undef INSTANTIATE_TEST_CASE_P
#define INSTANTIATE_TEST_CASE_P INSTANTIATE_TEST_SUITE_P

namespace opencv_test {
using namespace cv;
}
#else
#include "opencv2/ts.hpp"

#define BIOFLOW_TS_SKIP(reason) throw cvtest::SkipTestException(reason)
#endif

#include "opencv2/bioflow.hpp"
#include "opencl_device.hpp"

#include <functional>

//! OpenCV's OCL_TEST passes without a device. These tests say "skipped", and fail under BIOFLOW_NO_SKIP.
#define REQUIRE_OPENCL_IF(needed)                                                                            \
    if ((needed) && !opencv_test::hasWorkingOpenCL())                                                        \
    {                                                                                                        \
        ASSERT_FALSE(std::getenv("BIOFLOW_NO_SKIP")) << "skipped: there is no working OpenCL device";        \
        BIOFLOW_TS_SKIP("there is no working OpenCL device");                                                \
    }

namespace opencv_test {
using cv::optflow::BioInspiredFlow;
using cv::optflow::createOptFlow_BioInspired;
namespace stimuli = cv::optflow::stimuli;
} // namespace opencv_test

#endif
