// SPDX-License-Identifier: Apache-2.0

#include "rig.hpp"

#include <map>

namespace opencv_test {
namespace {

using Bioflow_Kernel = testing::TestWithParam<KernelCase>;

TEST_P(Bioflow_Kernel, matches_its_plain_form_on_each_instruction_set)
{
    std::vector<Size> sizes;
    for (int width = 1; width <= 35; width++)
        sizes.emplace_back(width, 1 + (width - 1) * 3 % 7);
    sizes.insert(sizes.end(), {{1, 30}, {47, 9}, {65, 3}, {59, 51}, {150, 37}, {141, 60}});
    for (InstructionSet set : {InstructionSet::Baseline, InstructionSet::Avx2, InstructionSet::Avx512})
        if (const std::unique_ptr<Backend> backend = createCpuBackend(set))
        {
            SCOPED_TRACE(int(set));
            expectPlainResults(GetParam(), *backend, sizes);
        }
}

INSTANTIATE_TEST_CASE_P(CPU, Bioflow_Kernel, testing::ValuesIn(hostKernelCases()),
                        testing::PrintToStringParamName());

TEST(Bioflow_Dispatch, offers_avx2_exactly_where_the_processor_has_it)
{
    EXPECT_TRUE(createCpuBackend(InstructionSet::Baseline) != nullptr);
    EXPECT_EQ(checkHardwareSupport(CV_CPU_AVX2) && checkHardwareSupport(CV_CPU_FMA3),
              createCpuBackend(InstructionSet::Avx2) != nullptr);
}

using Bioflow_InstructionSet = testing::TestWithParam<int>;

Mat flowWith(InstructionSet widest, int preset, const stimuli::Sequence& scene)
{
    cpuOptions().widest = widest;
    Mat flow = flowOf(*createOptFlow_BioInspired(preset), scene);
    cpuOptions() = {};
    return flow;
}

// AVX-512 must give the bits of AVX2. The baseline has no fused multiply-add, and so rounds differently.
TEST_P(Bioflow_InstructionSet, gives_the_flow_of_the_next_narrower_one)
{
    const InstructionSet set = InstructionSet(GetParam()), narrower = InstructionSet(GetParam() - 1);
    for (const stimuli::Sequence& scene :
         {movingDots(Size(203, 150), 3), stimuli::centreSurround(Size(203, 150), 3, 20, {3, 1}, {}, 1)})
        for (int preset : {0, 1, 2, 3, +BioInspiredFlow::PRESET_AMPD, +BioInspiredFlow::PRESET_MULTIGRID})
        {
            const Mat flow = flowWith(set, preset, scene), expected = flowWith(narrower, preset, scene);
            if (set == InstructionSet::Avx512)
                EXPECT_TRUE(sameBits(expected, flow)) << preset;
            else
                EXPECT_LT(endpointError(expected, flow), 0.01) << preset;
        }
}

//! A set that the processor lacks gets no test, since that would compare the narrower set with itself.
std::vector<int> widerInstructionSets()
{
    std::vector<int> sets;
    for (InstructionSet set : {InstructionSet::Avx2, InstructionSet::Avx512})
        if (createCpuBackend(set))
            sets.push_back(int(set));
    return sets;
}

INSTANTIATE_TEST_CASE_P(CPU, Bioflow_InstructionSet, testing::ValuesIn(widerInstructionSets()));
#ifdef GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST
GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(Bioflow_InstructionSet);
#endif

TEST(Bioflow_Dispatch, an_observer_hears_of_each_kernel)
{
    std::map<String, int64> ticks;
    const KernelObserver observer = [&](const char* kernel, int64 taken) { ticks[kernel] += taken; };
    cpuOptions().observer = &observer;
    flowOf(*createOptFlow_BioInspired(), movingDots(Size(64, 48)));
    cpuOptions() = {};
    for (const char* kernel : {"inputGrey", "search", "competition", "emit"})
        EXPECT_GT(ticks[kernel], 0) << kernel;
}

} // namespace
} // namespace opencv_test
