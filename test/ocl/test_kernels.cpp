// SPDX-License-Identifier: Apache-2.0

#include "../kernels/rig.hpp"

namespace opencv_test {
namespace {

//! Four lanes is the form that a GPU gets, and sixteen that of a CPU device.
using Bioflow_DeviceKernel = testing::TestWithParam<testing::tuple<KernelCase, int>>;

TEST_P(Bioflow_DeviceKernel, matches_its_plain_form)
{
    REQUIRE_OPENCL_IF(true);
    const bool takesWideTiles = cv::ocl::Device::getDefault().localMemSize() >= (size_t(256) << 10);
    DeviceTraits traits;
    traits.lanes = takesWideTiles ? testing::get<1>(GetParam()) : 4;
    const std::unique_ptr<Backend> backend = createOpenCLBackend(traits);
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

std::string nameOfKernel(const testing::TestParamInfo<Bioflow_DeviceKernel::ParamType>& test)
{
    return testing::get<0>(test.param).name;
}

INSTANTIATE_TEST_CASE_P(OCL_Narrow, Bioflow_DeviceKernel,
                        testing::Combine(testing::ValuesIn(kernelCases()), testing::Values(4)), nameOfKernel);
INSTANTIATE_TEST_CASE_P(OCL_Wide, Bioflow_DeviceKernel,
                        testing::Combine(testing::ValuesIn(kernelCases()), testing::Values(16)),
                        nameOfKernel);

void expectPlainResultsWith(DeviceTraits traits, const std::vector<String>& kernels)
{
    traits.lanes = 4;
    const std::unique_ptr<Backend> backend = createOpenCLBackend(traits);
    size_t found = 0;
    for (const KernelCase& kernel : kernelCases())
        if (std::count(kernels.begin(), kernels.end(), kernel.name))
        {
            SCOPED_TRACE(kernel.name);
            expectPlainResults(kernel, *backend, {{70, 45}, {9, 3}, {131, 5}});
            found++;
        }
    EXPECT_EQ(kernels.size(), found);
}

TEST(OCL_Bioflow_Limits, a_kernel_that_allows_fewer_items_is_built_again)
{
    REQUIRE_OPENCL_IF(true);
    DeviceTraits traits;
    // These lower the groups' height, and then their width.
    for (const size_t items : {48, 6})
    {
        traits.kernelItems = items;
        expectPlainResultsWith(traits, {"blur", "shrink"});
    }
    traits.kernelItems = 0;
    EXPECT_THROW(expectPlainResultsWith(traits, {"blur"}), DeviceFailure);
}

TEST(OCL_Bioflow_Limits, a_kernel_with_less_local_memory_is_built_again)
{
    REQUIRE_OPENCL_IF(true);
    DeviceTraits traits;
    traits.kernelLocalBytes = 8192;
    expectPlainResultsWith(traits, {"motionTensorAndRelaxation"});
    const ocl::ProgramSource probe(
        "__kernel void probe(__global int* p) { volatile __local int a[64]; a[p[0]] = 1; p[1] = a[p[2]]; }");
    if (ocl::Kernel("probe", probe).localMemSize() == 0)
        BIOFLOW_TS_SKIP("this driver, like PoCL 6, does not report a kernel's local memory");
    traits.kernelLocalBytes = 16;
    EXPECT_THROW(expectPlainResultsWith(traits, {"motionTensorAndRelaxation"}), DeviceFailure);
}

TEST(OCL_Bioflow_Limits, a_device_without_fused_multiply_add_keeps_the_tolerances)
{
    REQUIRE_OPENCL_IF(true);
    DeviceTraits traits;
    traits.lacksFma = true;
    expectPlainResultsWith(traits, {"warp", "blur"});
}

} // namespace
} // namespace opencv_test
