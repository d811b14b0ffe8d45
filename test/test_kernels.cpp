// SPDX-License-Identifier: Apache-2.0

#include "kernel_rig.hpp"
#include "reference/motion_tensor.hpp"
#include "../src/models/published/filter_bank.hpp"
#include "../src/models/recurrent/short_range.hpp"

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
        if (const std::unique_ptr<CpuBackend> backend = createCpuBackend(set))
        {
            SCOPED_TRACE(int(set));
            expectPlainResults(GetParam(), *backend, sizes);
        }
}

INSTANTIATE_TEST_CASE_P(CPU, Bioflow_Kernel, testing::ValuesIn(hostKernelCases()));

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

// A vector whose flow is smooth takes a shortcut, so its bits could depend on the number of lanes.
TEST(Bioflow_Warp, the_flow_of_one_pixel_does_not_change_the_bits_of_another)
{
    const std::unique_ptr<CpuBackend> backend = createCpuBackend();
    for (int variant = 0; variant < 40; variant++)
    {
        Rig rig(*backend, Size(50, 9), variant);
        const float shift = rig.rng.uniform(-2.f, 2.f);
        const Planes source = rig.noise(1, -40, 40), flow = rig.noise(2, shift, shift + 0.4f),
                     smooth = rig.target(1), broken = rig.target(1);
        backend->warp(source, WarpKernel::keys(), flow, smooth);
        for (int y = 0; y < flow.height(); y++)
            for (int x = 3; x < flow.width(); x += 4)
                flow.row(y)[x] += 5;
        backend->warp(source, WarpKernel::keys(), flow, broken);
        for (int y = 0; y < flow.height(); y++)
            for (int x = 0; x < flow.width(); x += 2)
                ASSERT_EQ(smooth.row(y)[x], broken.row(y)[x]) << Point(x, y) << " with a shift of " << shift;
    }
}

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

TEST(Bioflow_MotionTensor, six_maps_give_the_responses_of_an_explicit_population)
{
    const std::unique_ptr<CpuBackend> backend = createCpuBackend();
    Rig rig(*backend, Size(21, 9), 0);
    const Planes frames = rig.noise(2, -40, 40), still = rig.noise(2, 0, 0), maps = rig.target(TENSOR_MAPS);
    const QuadratureBank bank = quadratureBank(presetParameters(BioInspiredFlow::PRESET_MEDIUM));
    backend->motionTensor({frames.slice(0), frames.slice(1), still, {}, Planes(), 1}, bank, maps);
    for (int pixel = 0; pixel < rig.size.area(); pixel++)
    {
        const int x = pixel % rig.size.width, y = pixel / rig.size.width;
        const auto j = [&](int map) { return reference::at(maps, x, y, map); };
        const std::vector<reference::SimpleCell> cells =
            reference::simpleCellsAt(frames.slice(0), frames.slice(1), x, y, 0, bank);
        for (int tuning = 0; tuning < 49; tuning++)
        {
            const int column = tuning % 7 - 3, row = tuning / 7 - 3;
            const double u = column * 0.5, v = row * 0.5;
            double explicitSum = 0;
            for (const reference::SimpleCell& cell : cells)
                explicitSum += cell.energy(Vec2d(u, v));
            const double pooled = j(J_XX) * u * u + 2 * j(J_XY) * u * v + j(J_YY) * v * v + 2 * j(J_XT) * u +
                                  2 * j(J_YT) * v + j(J_TT);
            ASSERT_NEAR(explicitSum, pooled, 1e-4 * (1 + explicitSum));
        }
    }
}

// Each frame adapts by itself, so whatever enters one part of a frame changes the contrast of all the rest.
TEST(Bioflow_Colours, a_part_without_matches_does_not_sway_the_exposure)
{
    const std::unique_ptr<CpuBackend> backend = createCpuBackend();
    Rig rig(*backend, Size(64, 48), 0);
    Mat1f first(rig.size), weights(rig.size, 1.f);
    rig.rng.fill(first, RNG::NORMAL, 80, 20);
    const Rect unmatched(0, 0, 20, 48);
    weights(unmatched) = 0.f;
    for (const float gain : {0.3f, 0.6f, 1.f, 3.f})
        for (const float offset : {0.f, 60.f})
        {
            const Mat second = first * gain + offset;
            rig.rng.fill(second(unmatched), RNG::UNIFORM, 0, 300);
            const Planes votes = rig.upload({weights, weights * (2 * (gain - 1) / (gain + 1))}),
                         exposures = rig.target(2, Size(EXPOSURE_VALUES, 1));
            backend->coloursExposure(rig.upload({first}), rig.upload({second}), rig.noise(2, 0, 0), votes,
                                     exposures.slice(0), exposures.slice(1));
            const float *before = exposures.row(0, 0), *after = exposures.row(0, 1);
            EXPECT_NEAR(gain, after[EXPOSURE_DEVIATION] / before[EXPOSURE_DEVIATION], 0.05 * gain) << offset;
            EXPECT_NEAR(before[EXPOSURE_MEAN] * gain + offset, after[EXPOSURE_MEAN], 2) << gain;
        }
}

TEST(Bioflow_Gabor, does_not_respond_to_uniform_light)
{
    const std::unique_ptr<CpuBackend> backend = createCpuBackend();
    Rig rig(*backend, Size(16, 4), 0);
    const GaborBank bank = gaborBank(presetParameters(BioInspiredFlow::PRESET_FFV1MT));
    const Planes responses = rig.target(1, bank.storageSize(rig.size));
    backend->gabor(rig.noise(1, 100, 100), bank, responses);
    EXPECT_LT(cv::norm(responses.mat(), NORM_INF), 1e-4);
}

} // namespace
} // namespace opencv_test
