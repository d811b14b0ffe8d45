// SPDX-License-Identifier: Apache-2.0

// What is still reads as still, and what moves slowly is still measured.

#include "../../variants.hpp"

#include <map>

namespace opencv_test {
namespace {

using Bioflow_DominantMotion = testing::TestWithParam<int>;

//! Smooth speckle whose exact value is known everywhere: a sum of waves.
class Speckle
{
public:
    explicit Speckle(double grain)
    {
        for (Vec3d& wave : waves_)
            wave = Vec3d(rng_.gaussian(0.7 / grain), rng_.gaussian(0.7 / grain), rng_.uniform(0., CV_2PI));
    }

    //! The frame from which the flow leads to the unmoved speckle, with fresh noise.
    Mat before(const Mat2f& flow)
    {
        Mat1b frame(flow.size());
        for (int y = 0; y < frame.rows; y++)
            for (int x = 0; x < frame.cols; x++)
            {
                const Vec3d place(float(x) + flow(y, x)[0], float(y) + flow(y, x)[1], 1);
                double light = 128 + rng_.gaussian(1);
                for (const Vec3d& wave : waves_)
                    light += 7 * std::sin(wave.dot(place));
                frame(y, x) = saturate_cast<uchar>(light);
            }
        return frame;
    }

    Mat measure(int preset, const Mat2f& flow, bool useDominantMotion = true)
    {
        const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
        model->setParameter("useDominantMotion", useDominantMotion);
        const Mat first = before(flow), second = before(Mat2f(flow.size(), Vec2f()));
        Mat found;
        model->calc(first, second, found);
        return found;
    }

private:
    RNG rng_{7};
    Vec3d waves_[48];
};

const Size SPECKLE_SIZE(256, 192);

TEST_P(Bioflow_DominantMotion, a_slow_drift_is_read_without_bias)
{
    for (double grain : {2., 4.})
        for (float shift : {0.1f, 0.4f, 1.3f})
        {
            const Mat2f truth(SPECKLE_SIZE, Vec2f(0.8f, -0.6f) * shift);
            EXPECT_LT(endpointError(Speckle(grain).measure(GetParam(), truth), truth),
                      GetParam() == BioInspiredFlow::PRESET_ULTRAFAST ? 0.04 : 0.02)
                << grain << " " << shift;
        }
}

//! The fit starts from a flow that the finest level has not yet refined, and which such a grain misleads.
TEST(Bioflow_DominantMotionFit, a_drift_of_fine_grain_is_exact)
{
    for (float shift : {0.1f, 0.25f, 0.4f, 0.75f, 1.2f})
    {
        const Mat2f truth(SPECKLE_SIZE, Vec2f(0.8f, -0.6f) * shift);
        EXPECT_LT(endpointError(Speckle(0.8).measure(BioInspiredFlow::PRESET_MEDIUM, truth), truth), 0.01)
            << shift;
    }
}

TEST_P(Bioflow_DominantMotion, the_warp_alone_has_little_bias)
{
    const Mat2f truth(SPECKLE_SIZE, Vec2f(0.1f, 0));
    EXPECT_NEAR(cv::mean(inner(Speckle(4).measure(GetParam(), truth, false), 16))[0], 0.1, 0.01);
}

TEST_P(Bioflow_DominantMotion, a_slow_patch_in_a_still_frame_is_measured)
{
    Mat2f truth(SPECKLE_SIZE, Vec2f());
    const Rect patch(40, 50, 72, 72);
    truth(patch) = Vec2f(0.25f, 0);
    const Mat flow = Speckle(3).measure(GetParam(), truth);
    EXPECT_NEAR(cv::mean(inner(flow(patch), 16))[0], 0.25, 0.05);
    EXPECT_LT(meanSpeed(flow.colRange(176, 256)), 0.02);
}

TEST_P(Bioflow_DominantMotion, a_slight_bending_is_left_alone)
{
    Mat2f truth(SPECKLE_SIZE);
    truth.forEach([](Vec2f& flow, const int* at) {
        flow = Vec2d(std::sin(CV_2PI * at[0] / 100), std::sin(CV_2PI * at[1] / 100)) * 0.1;
    });
    EXPECT_LT(endpointError(Speckle(2).measure(GetParam(), truth), truth),
              1.1 * endpointError(Speckle(2).measure(GetParam(), truth, false), truth));
}

TEST_P(Bioflow_DominantMotion, a_turning_camera_gives_its_homography)
{
    const Matx33d turn(1.01, 0.008, -3, -0.008, 1.005, 1, 4e-5, -3e-5, 1);
    Mat2f truth(SPECKLE_SIZE);
    truth.forEach([&](Vec2f& flow, const int* at) {
        const Vec3d moved = turn * Vec3d(at[1], at[0], 1);
        flow = Vec2d(moved[0] / moved[2] - at[1], moved[1] / moved[2] - at[0]);
    });
    EXPECT_LT(endpointError(inner(Speckle(3).measure(GetParam(), truth), 8), inner(truth, 8)), 0.04);
}

TEST_P(Bioflow_DominantMotion, a_grating_without_corners_is_not_stopped)
{
    const stimuli::Sequence grating = stimuli::grating(Size(192, 160), 2, CV_PI / 4, 1, 1. / 40);
    const Scalar mean = cv::mean(flowOf(*createOptFlow_BioInspired(GetParam()), grating));
    EXPECT_NEAR((mean[0] + mean[1]) * std::sqrt(0.5), 1, 0.2);
}

INSTANTIATE_TEST_CASE_P(CPU, Bioflow_DominantMotion, testing::Range(0, 4), nameOfPreset);

TEST(Bioflow_DominantMotionScenes, blank_regions_and_the_sensor_add_no_motion)
{
    const std::map<String, double> allowed = {
        {"still-sky", 0.02}, {"panned-sky", 0.06},   {"blank-wall", 0.02}, {"letterbox", 0.1},
        {"beads", 0.15},     {"missing-lines", 0.1}, {"dropouts", 0.08},   {"fixed-pattern", 0.2},
        {"flicker", 0.05},   {"jolt", 0.2},          {"wide-range", 0.08}};
    for (const auto& kind : allowed)
        for (int preset : {BioInspiredFlow::PRESET_MEDIUM, BioInspiredFlow::PRESET_ACCURATE})
        {
            const stimuli::Sequence scene = stimuli::everydayScene(kind.first, 3, Size(400, 300));
            EXPECT_LT(endpointError(flowOf(*createOptFlow_BioInspired(preset), scene), scene.truth),
                      kind.second)
                << kind.first << ", preset " << preset;
        }
}

TEST(Bioflow_DominantMotionScenes, a_subject_keeps_its_motion_where_the_background_leaves_the_frame)
{
    const stimuli::Sequence scene = movingDots(Size(400, 300), 2, Point2f(24, 0));
    const Mat subject = movingDots(Size(100, 100), 2, Point2f(), 5).frames[0];
    for (const Mat& frame : scene.frames)
        subject.copyTo(frame(Rect(300, 100, 100, 100)));
    EXPECT_LT(meanSpeed(flowOf(*createOptFlow_BioInspired(), scene)(Rect(378, 110, 22, 80))), 1);
}

TEST(Bioflow_DominantMotionScenes, one_parameter_turns_the_stage_off)
{
    const stimuli::Sequence scene = stimuli::everydayScene("still-sky", 1, Size(400, 300));
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    const double with = meanSpeed(flowOf(*model, scene));
    model->setParameter("useDominantMotion", false);
    EXPECT_GT(meanSpeed(flowOf(*model, scene)), 10 * with + 0.1);
}

TEST(Bioflow_DominantMotionScenes, the_stage_fills_a_blank_object_from_its_outline)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    double errors[2] = {};
    for (int seed = 1; seed <= 6; seed++)
        for (int isOn = 0; isOn < 2; isOn++)
        {
            const stimuli::Sequence scene = stimuli::everydayScene("plain-object", seed, Size(400, 300));
            model->setParameter("useDominantMotion", isOn);
            errors[isOn] += endpointError(flowOf(*model, scene), scene.truth);
        }
    EXPECT_LT(errors[1], errors[0]);
}

} // namespace
} // namespace opencv_test
