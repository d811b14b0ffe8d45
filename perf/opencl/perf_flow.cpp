// SPDX-License-Identifier: Apache-2.0

#include "../perf_precomp.hpp"
#include "opencv2/ts/ocl_perf.hpp"

#ifdef HAVE_OPENCL

namespace opencv_test {
namespace ocl {

static void requireDevice()
{
    if (!cv::ocl::useOpenCL())
        throw cvtest::SkipTestException("there is no OpenCL device");
}

using Bioflow_DevicePreset = TestBaseWithParam<tuple<Preset, Size>>;

OCL_PERF_TEST_P(Bioflow_DevicePreset, calcSequence, testing::Combine(Preset::all(), BIOFLOW_PERF_SIZES))
{
    requireDevice();
    const Ptr<BioInspiredFlow> model = cv::optflow::createOptFlow_BioInspired(get<0>(GetParam()));
    const cv::optflow::stimuli::Sequence scene = sceneFor(*model, get<1>(GetParam()));
    std::vector<UMat> frames(scene.frames.size());
    for (size_t i = 0; i < frames.size(); i++)
        scene.frames[i].copyTo(frames[i]);
    UMat flow;
    OCL_TEST_CYCLE() model->calcSequence(frames, scene.reference, flow);
    EXPECT_EQ(model->getPreset() != BioInspiredFlow::PRESET_MULTIGRID, model->usedOpenCL());
    SANITY_CHECK_NOTHING();
}

using Bioflow_DeviceStage = TestBaseWithParam<Size>;

OCL_PERF_TEST_P(Bioflow_DeviceStage, filterBank, BIOFLOW_PERF_SIZES)
{
    requireDevice();
    Stages stages(cv::bioflow::createOpenCLBackend(), GetParam());
    OCL_TEST_CYCLE() stages.filter();
    SANITY_CHECK_NOTHING();
}

OCL_PERF_TEST_P(Bioflow_DeviceStage, diffusion, BIOFLOW_PERF_SIZES)
{
    requireDevice();
    Stages stages(cv::bioflow::createOpenCLBackend(), GetParam());
    OCL_TEST_CYCLE() stages.diffusion();
    SANITY_CHECK_NOTHING();
}

} // namespace ocl
} // namespace opencv_test

#endif
