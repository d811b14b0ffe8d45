// SPDX-License-Identifier: Apache-2.0

// The footage of fixed cameras, most of which the finest levels skip.

#include "../../variants.hpp"

namespace opencv_test {
namespace {

using Bioflow_StillnessPresets = testing::TestWithParam<int>;

const Size VIEW(420, 300);
const float RADIUS = 45;

//! A disc that moves before a still background, with fresh noise in each frame. Only a background
//! without noise is skipped.
stimuli::Sequence passerBy(int seed, Point2f velocity = Point2f(3, -1), double sigma = 0)
{
    stimuli::Sequence scene = stimuli::centreSurround(VIEW, 3, RADIUS, velocity, Point2f(), seed);
    RNG rng(seed);
    for (Mat& frame : scene.frames)
    {
        Mat noise(VIEW, CV_32F);
        rng.fill(noise, RNG::NORMAL, 0, sigma);
        GaussianBlur(frame, frame, Size(), 1.5);
        Mat(frame + noise).convertTo(frame, CV_8U);
    }
    return scene;
}

TEST_P(Bioflow_StillnessPresets, the_background_rests_and_the_object_keeps_its_motion)
{
    for (const double sigma : {0., 1.5})
        for (const Point2f& velocity : {Point2f(3, -1), Point2f(0, 0.3f)})
        {
            const Mat flow = flowOf(*createOptFlow_BioInspired(GetParam()), passerBy(1, velocity, sigma));
            const Scalar object = cv::mean(flow(Rect(Point(VIEW / 2) - Point(20, 20), Size(40, 40))));
            EXPECT_LT(cv::norm(Point2d(object[0], object[1]) - Point2d(velocity)), 0.1) << velocity;
            EXPECT_LT(meanSpeed(flow.colRange(0, 100)), 0.01) << velocity;
        }
}

// The kernels leave the buffers unwritten in still blocks.
TEST_P(Bioflow_StillnessPresets, the_flow_depends_neither_on_earlier_calls_nor_on_the_threads)
{
    const stimuli::Sequence scene = passerBy(2);
    const Mat expected = flowOf(*createOptFlow_BioInspired(GetParam()), scene);
    const int usualThreads = getNumThreads();
    for (int threads : {1, 3, 7})
    {
        setNumThreads(threads);
        const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(GetParam());
        flowOf(*model, movingDots(VIEW, 3, Point2f(9, 5), threads));
        EXPECT_TRUE(sameBits(expected, flowOf(*model, scene))) << threads;
    }
    setNumThreads(usualThreads);
}

TEST_P(Bioflow_StillnessPresets, OCL_agrees_with_the_cpu)
{
    REQUIRE_OPENCL_IF(true);
    const stimuli::Sequence scene = passerBy(3);
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(GetParam());
    UMat found;
    model->calcSequence(scene.frames, scene.reference, found);
    ASSERT_TRUE(model->usedOpenCL());
    EXPECT_TRUE(agreesWithCpu(found.getMat(ACCESS_READ), flowOf(*model, scene), GetParam(), 0.001));
}

INSTANTIATE_TEST_CASE_P(CPU, Bioflow_StillnessPresets,
                        testing::Values(BioInspiredFlow::PRESET_ULTRAFAST, BioInspiredFlow::PRESET_FAST,
                                        BioInspiredFlow::PRESET_MEDIUM),
                        nameOfPreset);

// The marks are the only evidence of rest, and the object's flow leaks into them a little.
TEST(Bioflow_Stillness, a_blank_wall_with_a_few_marks_stays_at_rest)
{
    const Size size(480, 360);
    for (int seed = 1; seed <= 16; seed++)
    {
        RNG rng(seed);
        const Point velocity(rng.uniform(4, 9), rng.uniform(-5, 6));
        const Mat texture = movingDots(Size(80, 80), 2, {}, seed).frames[0];
        Mat frames[2], noise(size, CV_32F), flow;
        for (int time = 0; time < 2; time++)
        {
            Mat1f wall(size, 60.f);
            wall.colRange(25, size.width - 25) = 120;
            wall.rowRange(30, size.height - 30) = 120;
            texture.convertTo(wall(Rect(Point(200, 140) + velocity * time, texture.size())), CV_32F);
            rng.fill(noise, RNG::NORMAL, 0, 1.5);
            Mat(wall + noise).convertTo(frames[time], CV_8U);
        }
        for (int preset : {BioInspiredFlow::PRESET_FAST, BioInspiredFlow::PRESET_MEDIUM})
        {
            createOptFlow_BioInspired(preset)->calc(frames[0], frames[1], flow);
            EXPECT_LT(meanSpeed(flow.colRange(30, 150)), 0.5) << "seed " << seed << ", preset " << preset;
        }
    }
}

} // namespace
} // namespace opencv_test
