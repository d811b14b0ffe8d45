// SPDX-License-Identifier: Apache-2.0

#include "../variants.hpp"

#include <opencv2/video.hpp>

namespace opencv_test {
namespace {

//! The geometric mean of the error over scenes that no preset was tuned on.
double errorOnScenes(const std::function<Mat(const stimuli::Sequence&)>& estimate)
{
    const int count = 6;
    double logSum = 0;
    for (int seed = 1; seed <= count; seed++)
    {
        stimuli::SceneOptions options;
        options.size = Size(256, 192);
        options.frames = 3;
        const stimuli::Sequence scene = stimuli::layeredScene(seed, options);
        logSum += std::log(endpointError(estimate(scene), scene.truth));
    }
    return std::exp(logSum / count);
}

double twoFrameError(DenseOpticalFlow& method)
{
    return errorOnScenes([&](const stimuli::Sequence& scene) {
        Mat flow;
        method.calc(scene.frames[1], scene.frames[2], flow);
        return flow;
    });
}

TEST(Bioflow_Recurrent, each_preset_beats_dis_on_unseen_scenes)
{
    for (int preset = BioInspiredFlow::PRESET_ULTRAFAST; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
        EXPECT_LT(twoFrameError(*createOptFlow_BioInspired(preset)),
                  twoFrameError(*DISOpticalFlow::create(std::min(preset, 2))))
            << preset;
}

TEST(Bioflow_Recurrent, the_previous_frame_lowers_the_error)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    EXPECT_LT(errorOnScenes([&](const stimuli::Sequence& scene) { return flowOf(*model, scene); }),
              twoFrameError(*model));
}

TEST(Bioflow_Recurrent, the_long_range_system_finds_a_small_fast_object)
{
    const stimuli::Sequence background = movingDots(Size(256, 192), 2, Point2f());
    const Mat object = movingDots(Size(44, 44), 2, Point2f(), 5).frames[0];
    const Rect start(Point(70, 80), object.size());
    const Point shift(32, -16);
    object.copyTo(background.frames[0](start));
    object.copyTo(background.frames[1](start + shift));
    const Mat truth(Size(20, 20), CV_32FC2, Scalar(shift.x, shift.y));
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    const auto shareFound = [&] {
        return cv::mean(distances(inner(flowOf(*model, background)(start), 12), truth) < 1)[0] / 255;
    };
    EXPECT_GT(shareFound(), 0.5);
    model->setParameter("searchSize", 0);
    EXPECT_LT(shareFound(), 0.1);
}

VARIANT_TEST(Bioflow_InitialFlow, IsUsedAfterTheOptIn)
{
    if (GetParam().preset == BioInspiredFlow::PRESET_MULTIGRID)
    {
        EXPECT_TRUE(refuses([&] { model->setUseInitialFlow(true); }, {"useInitialFlow"}));
        return;
    }
    const stimuli::Sequence dots = movingDots(Size(160, 96), 2, Point2f(24, 0));
    const Rect visible(16, 16, 100, 64);
    model->setParameter("numScales", 1);
    if (GetParam().preset <= BioInspiredFlow::PRESET_ACCURATE)
        model->setParameter("searchSize", 0);
    Mat guess = dots.truth + Scalar(0.4, -0.3);
    guess.at<Vec2f>(0, 0) = Vec2f(NAN, 1e10f);
    EXPECT_GT(endpointError(calc(dots.frames[0], dots.frames[1], guess)(visible), dots.truth(visible)), 10);
    model->setUseInitialFlow(true);
    EXPECT_LT(endpointError(calc(dots.frames[0], dots.frames[1], guess)(visible), dots.truth(visible)), 0.3);
    EXPECT_TRUE(checkRange(calc(dots.frames)));
    EXPECT_TRUE(refuses([&] { calc(dots.frames[0], dots.frames[1], guess(visible)); },
                        {"initial flow", "100x64", "160x96"}));
}

VARIANT_TEST(Bioflow_Confidence, IsLowerWhereTheFlowIsWrong)
{
    const stimuli::Sequence scene =
        stimuli::centreSurround(Size(128, 128), 2, 30, Point2f(-3, 1), Point2f(2, 0), 1);
    const Mat errors = distances(calc(scene.frames), scene.truth), trust = confidence();
    const Mat confident = trust > mean(trust)[0];
    EXPECT_LT(mean(errors, confident)[0], 0.8 * mean(errors, ~confident)[0]);
}

// Levels that the flow does not need are filled only for the inspection.
TEST(Bioflow_Recurrent, the_inspection_of_any_scale_shows_nothing_of_earlier_frames)
{
    const Size size(400, 400);
    for (int scale = 3; scale <= 6; scale++)
    {
        std::vector<Mat> energies[2];
        for (int earlierSeed : {0, 1})
        {
            const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
            model->setInspectionScale(6);
            flowOf(*model, movingDots(size, 2, Point2f(1, 0), 2 + earlierSeed));
            model->setInspectionScale(scale);
            flowOf(*model, movingDots(size));
            model->getV1Energy(energies[earlierSeed]);
        }
        EXPECT_TRUE(sameBits(energies[0].at(0), energies[1].at(0))) << scale;
    }
}

} // namespace
} // namespace opencv_test
