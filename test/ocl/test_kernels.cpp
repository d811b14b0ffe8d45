// SPDX-License-Identifier: Apache-2.0

#include "../kernel_rig.hpp"

namespace opencv_test {
namespace {

//! Four lanes is the form that a GPU gets, and sixteen that of a CPU device.
using Bioflow_DeviceKernel = testing::TestWithParam<testing::tuple<KernelCase, int>>;

TEST_P(Bioflow_DeviceKernel, matches_its_plain_form)
{
    REQUIRE_OPENCL_IF(true);
    const bool takesWideTiles = cv::ocl::Device::getDefault().localMemSize() >= (size_t(256) << 10);
    const std::unique_ptr<Backend> backend =
        createOpenCLBackend(takesWideTiles ? testing::get<1>(GetParam()) : 4);
    ASSERT_EQ(Memory::Device, backend->memory());
    // The last two cross the edges of the work-groups' tiles.
    expectPlainResults(testing::get<0>(GetParam()), *backend,
                       {{1, 1},
                        {2, 5},
                        {5, 1},
                        {16, 3},
                        {17, 7},
                        {31, 2},
                        {33, 4},
                        {64, 2},
                        {7, 3},
                        {4, 4},
                        {9, 83},
                        {259, 5}});
}

INSTANTIATE_TEST_CASE_P(OCL_Narrow, Bioflow_DeviceKernel,
                        testing::Combine(testing::ValuesIn(kernelCases()), testing::Values(4)));
INSTANTIATE_TEST_CASE_P(OCL_Wide, Bioflow_DeviceKernel,
                        testing::Combine(testing::ValuesIn(kernelCases()), testing::Values(16)));

} // namespace
} // namespace opencv_test
