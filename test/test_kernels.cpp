// SPDX-License-Identifier: Apache-2.0

#include "kernel_rig.hpp"
#include "reference/motion_tensor.hpp"
#include "../src/models/published/filter_bank.hpp"
#include "../src/models/recurrent/short_range.hpp"

namespace opencv_test {
namespace {

using Bioflow_Kernel = testing::TestWithParam<KernelCase>;

TEST_P(Bioflow_Kernel, matches_its_plain_form_on_each_instruction_set)
{
    std::vector<Size> sizes;
    for (int width = 1; width <= 35; width++)
        sizes.emplace_back(width, 1 + (width - 1) * 3 % 7);
    sizes.insert(sizes.end(), {{1, 30}, {47, 9}, {65, 3}, {59, 51}});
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

TEST(Bioflow_Tensor, six_maps_give_the_responses_of_an_explicit_population)
{
    const std::unique_ptr<CpuBackend> backend = createCpuBackend();
    Rig rig(*backend, Size(21, 9), 0);
    const Planes frames = rig.noise(2, -40, 40), still = rig.noise(2, 0, 0), maps = rig.target(TENSOR_MAPS);
    const QuadratureBank bank = quadratureBank(presetParameters(BioInspiredFlow::PRESET_MEDIUM));
    backend->motionTensor({frames.slice(0), frames.slice(1), still, Planes(), Planes()}, bank, maps);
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
