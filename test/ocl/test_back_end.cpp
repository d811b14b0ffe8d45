// SPDX-License-Identifier: Apache-2.0

#include "../variants.hpp"

namespace opencv_test {
namespace {

using Bioflow_Device = VariantTest;

TEST_P(Bioflow_Device, agrees_with_the_cpu)
{
    REQUIRE_OPENCL_IF(true);
    stimuli::SceneOptions options;
    options.size = Size(275, 131);
    const stimuli::Sequence scene = stimuli::layeredScene(3, options);
    const Mat onDevice = calc(scene.frames, scene.reference), deviceConfidence = confidence();
    EXPECT_TRUE(agreesWithCpu(onDevice, flowOf(*model, scene), GetParam().preset, 0.01));
    EXPECT_FALSE(model->usedOpenCL());
    Mat hostConfidence;
    model->getConfidence(hostConfidence);
    EXPECT_LE(cv::mean(abs(hostConfidence - deviceConfidence))[0], 0.005);
}

TEST_P(Bioflow_Device, reads_and_writes_views_with_offsets)
{
    REQUIRE_OPENCL_IF(true);
    const std::vector<Mat> frames = movingDots(Size(70, 50)).frames;
    const Rect area(5, 3, 51, 37);
    UMat first, second, parent(frames[0].size(), CV_32FC2, Scalar::all(7));
    frames[0].copyTo(first);
    frames[1].copyTo(second);
    UMat view = parent(area);
    model->calc(first(area), second(area), view);
    EXPECT_EQ(GetParam().runsOnDevice(), model->usedOpenCL());

    Mat expected(parent.size(), CV_32FC2, Scalar::all(7)), found;
    calc(frames[0](area).clone(), frames[1](area).clone()).copyTo(expected(area));
    parent.copyTo(found);
    EXPECT_TRUE(sameBits(expected, found));
}

TEST_P(Bioflow_Device, falls_back_in_the_middle_of_a_stream)
{
    REQUIRE_OPENCL_IF(true);
    const std::vector<Mat> frames = movingDots(Size(64, 48), 6).frames;
    for (int t = 0; t < 5; t++)
        push(frames[t]);
    UMat flow;
    cv::ocl::setUseOpenCL(false);
    const bool wrote = model->push(frames[5], flow);
    const Mat found = flow.getMat(ACCESS_READ).clone();
    cv::ocl::setUseOpenCL(true);
    EXPECT_TRUE(wrote);
    EXPECT_FALSE(model->usedOpenCL());

    Mat expected;
    model->calcSequence(frames, 5 - model->getFramesAfter(), expected);
    EXPECT_TRUE(sameBits(expected, found));
    EXPECT_FALSE(push(frames[0]).empty());
}

INSTANTIATE_TEST_CASE_P(OCL, Bioflow_Device, testing::ValuesIn(presetsOn(true)),
                        testing::PrintToStringParamName());

TEST(OCL_Bioflow_Context, a_stream_goes_on_in_a_second_one)
{
    REQUIRE_OPENCL_IF(true);
    const std::vector<Mat> frames = movingDots(Size(64, 48), 4).frames;
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_ULTRAFAST);
    const auto expectField = [&](int t) {
        UMat frame, flow;
        frames[t].copyTo(frame);
        ASSERT_EQ(t > 0, model->push(frame, flow));
        if (t == 0)
            return;
        EXPECT_TRUE(model->usedOpenCL());
        Mat expected;
        createOptFlow_BioInspired(BioInspiredFlow::PRESET_ULTRAFAST)->calcSequence(frames, t - 1, expected);
        EXPECT_TRUE(agreesWithCpu(flow.getMat(ACCESS_READ), expected, model->getPreset(), 0.01)) << t;
    };
    expectField(0);
    expectField(1);
    {
        const cv::ocl::Context second = cv::ocl::Context::fromDevice(cv::ocl::Device::getDefault());
        ASSERT_NE(second.ptr(), cv::ocl::Context::getDefault().ptr());
        const cv::ocl::OpenCLExecutionContextScope scope(
            cv::ocl::OpenCLExecutionContext::create(second, second.device(0)));
        UMat confidence;
        model->getConfidence(confidence);
        EXPECT_GT(cv::mean(confidence.getMat(ACCESS_READ))[0], 0.3);
        expectField(2);
    }
    expectField(3);
}

TEST(OCL_Bioflow_Outputs, can_be_read_after_opencl_is_switched_off)
{
    REQUIRE_OPENCL_IF(true);
    const stimuli::Sequence dots = movingDots(Size(64, 48));
    std::vector<Mat> outputs[2];
    for (const bool staysOn : {true, false})
    {
        const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_ULTRAFAST);
        UMat flow, uncertainty;
        model->calcSequence(dots.frames, 0, flow);
        EXPECT_TRUE(model->usedOpenCL());
        std::vector<Mat>& maps = outputs[staysOn];
        maps.resize(5);
        cv::ocl::setUseOpenCL(staysOn);
        EXPECT_NO_THROW({
            model->getConfidence(maps[0]);
            model->getBackwardFlow(maps[1]);
            model->getOcclusion(maps[2]);
            model->getUncertainty(uncertainty);
            uncertainty.copyTo(maps[3]);
            maps[4] = Mat(model->getCameraMotion());
        });
        EXPECT_EQ(staysOn, cv::ocl::useOpenCL());
        cv::ocl::setUseOpenCL(true);
    }
    for (size_t i = 0; i < outputs[0].size(); i++)
        EXPECT_TRUE(sameBits(outputs[0][i], outputs[1][i])) << i;
}

TEST(OCL_Bioflow_Inspection, shows_the_same_cells_as_the_cpu)
{
    REQUIRE_OPENCL_IF(true);
    const stimuli::Sequence dots = movingDots(Size(64, 48));
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT);
    model->setInspectionScale(1);
    std::vector<Mat> expected, found;
    flowOf(*model, dots);
    model->getV1Energy(expected);
    UMat flow;
    model->calcSequence(dots.frames, 0, flow);
    EXPECT_TRUE(model->usedOpenCL());
    model->getV1Energy(found);
    ASSERT_EQ(expected.size(), found.size());
    for (size_t i = 0; i < found.size(); i++)
        EXPECT_LT(cv::norm(expected[i], found[i], NORM_INF), 1e-3);
}

} // namespace
} // namespace opencv_test
