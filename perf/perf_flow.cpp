// SPDX-License-Identifier: Apache-2.0

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

using Bioflow_Preset = TestBaseWithParam<tuple<Preset, Size>>;

PERF_TEST_P(Bioflow_Preset, calcSequence, testing::Combine(Preset::all(), BIOFLOW_PERF_SIZES))
{
    const Ptr<BioInspiredFlow> model = cv::optflow::createOptFlow_BioInspired(get<0>(GetParam()));
    const cv::optflow::stimuli::Sequence scene = sceneFor(*model, get<1>(GetParam()));
    Mat flow;
    model->calcSequence(scene.frames, scene.reference, flow);
    TEST_CYCLE() model->calcSequence(scene.frames, scene.reference, flow);
    SANITY_CHECK_NOTHING();
}

using Bioflow_Stage = TestBaseWithParam<Size>;

PERF_TEST_P(Bioflow_Stage, filterBank, BIOFLOW_PERF_SIZES)
{
    Stages stages(cv::bioflow::createCpuBackend(), GetParam());
    TEST_CYCLE() stages.filter();
    SANITY_CHECK_NOTHING();
}

PERF_TEST_P(Bioflow_Stage, diffusion, BIOFLOW_PERF_SIZES)
{
    Stages stages(cv::bioflow::createCpuBackend(), GetParam());
    TEST_CYCLE() stages.diffusion();
    SANITY_CHECK_NOTHING();
}

} // namespace
} // namespace opencv_test
