// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/rig.hpp"
#include "../../../src/published/filter_bank.hpp"

namespace opencv_test {
namespace {

TEST(Bioflow_Gabor, does_not_respond_to_uniform_light)
{
    const std::unique_ptr<Backend> backend = createCpuBackend();
    Rig rig(*backend, Size(16, 4), 0);
    const GaborBank bank = gaborBank(presetParameters(BioInspiredFlow::PRESET_FFV1MT));
    const Planes responses = rig.target(1, bank.storageSize(rig.size));
    backend->gabor(rig.noise(1, 100, 100), bank, responses);
    EXPECT_LT(cv::norm(responses.mat(), NORM_INF), 1e-4);
}

} // namespace
} // namespace opencv_test
