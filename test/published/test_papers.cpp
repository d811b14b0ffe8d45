// SPDX-License-Identifier: Apache-2.0

// The demonstrations of the papers.

#include "../variants.hpp"

namespace opencv_test {
namespace {

const double DEGREE = CV_PI / 180;

//! The direction, in degrees, of the most active of the cells for the fastest speed in one direction or the
//! other.
int preferredDirection(const std::vector<Mat>& maps, size_t speeds, int span,
                       const std::function<bool(int)>& allowed)
{
    const size_t count = maps.size() / speeds;
    int best = 0;
    double most = -1;
    for (size_t i = 0; i < 2 * count; i++)
    {
        const int direction = (int(i / 2 * span / count + i % 2 * 180) + 180) % 360 - 180;
        const double response = mean(inner(maps[i / 2 * speeds + (i % 2 ? 0 : speeds - 1)], 16))[0];
        if (allowed(direction) && response > most)
        {
            most = response;
            best = direction;
        }
    }
    return best;
}

TEST(Bioflow_FFV1MT, a_plaid_gives_component_motion_in_v1_and_pattern_motion_in_mt)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT);
    model->setParameter("numScales", 1);
    model->setInspectionScale(0);
    flowOf(*model, stimuli::plaid(Size(64, 64), 5, 0, 0.9, 0.25, 45 * DEGREE));
    std::vector<Mat> v1, mt;
    model->getV1Energy(v1);
    model->getMTResponses(mt);
    EXPECT_EQ(45, preferredDirection(v1, 7, 180, [](int direction) { return direction >= 0; }));
    EXPECT_EQ(-45, preferredDirection(v1, 7, 180, [](int direction) { return direction <= 0; }));
    EXPECT_EQ(0, preferredDirection(mt, 7, 360, [](int) { return true; }));
}

TEST(Bioflow_FFV1MT, more_scales_solve_the_aperture_problem)
{
    const stimuli::Sequence bar = stimuli::dashedBar(Size(256, 256), 5, Point2f(2, 0));
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT);
    std::vector<double> errors;
    for (int scales : {1, 3, 5})
    {
        model->setParameter("numScales", scales);
        errors.push_back(endpointError(flowOf(*model, bar), bar.truth));
    }
    EXPECT_GT(errors[0], 1);
    EXPECT_LT(errors[1], errors[0]);
    EXPECT_LT(errors[2], 0.7 * errors[1]);
    EXPECT_LT(errors[2], 0.5);
}

TEST(Bioflow_FFV1MT, follows_a_shape_over_a_moving_background)
{
    const Size size(320, 240);
    stimuli::Sequence scene = movingDots(size, 5, Point2f(4, 0));
    const stimuli::Sequence shape = movingDots(size, 5, Point2f(-3, -3), 2);
    for (int t = 0; t < 5; t++)
    {
        const Rect area = Rect(120, 85, 80, 70) + Point(-3, -3) * (t - scene.reference);
        shape.frames[t](area).copyTo(scene.frames[t](area));
        if (t == scene.reference)
            shape.truth(area).copyTo(scene.truth(area));
    }
    const double error =
        endpointError(flowOf(*createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT), scene), scene.truth);
    RecordProperty("epe", format("%.3f", error));
    EXPECT_LE(error, 0.26);
}

TEST(Bioflow_FFV1MT, the_derived_gain_decodes_one_pass_for_each_window_length)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT);
    model->setParameter("numScales", 1);
    for (int decoder = BioInspiredFlow::DECODER_LINEAR; decoder <= BioInspiredFlow::DECODER_LEARNED;
         decoder++)
        for (int frames = 2; frames <= 5; frames++)
            for (Point2f velocity : {Point2f(0.3f, 0), Point2f(0, 0.3f), Point2f(-0.2f, 0.2f)})
            {
                model->setDecoder(decoder);
                const Scalar found =
                    mean(inner(flowOf(*model, stimuli::randomDots(Size(80, 80), frames, velocity, 1)), 8));
                EXPECT_LT(std::hypot(found[0] - velocity.x, found[1] - velocity.y), 0.09)
                    << decoder << " " << frames << " " << found;
            }
}

TEST(Bioflow_AMPD, v2_is_high_on_texture_lower_on_an_edge_and_zero_on_a_wall)
{
    Mat frame = movingDots(Size(192, 64)).frames[0];
    frame.colRange(64, 128) = 40;
    frame.colRange(128, 192) = 220;
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_AMPD);
    model->setInspectionScale(0);
    Mat flow, v2;
    model->calc(frame, frame, flow);
    model->getV2Map(v2);
    EXPECT_GT(mean(v2.colRange(8, 56))[0], 0.8);
    EXPECT_LT(mean(v2.colRange(127, 129))[0], 0.2);
    EXPECT_EQ(0, countNonZero(v2.colRange(80, 112)));
}

//! 1 when all dots follow the grating, and about 0 when they move at random.
double capture(int period, int phaseShift, bool veto = true)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_MULTIGRID);
    model->setUseVeto(veto);
    const int trials = 4;
    double uniformity = 0;
    for (int seed = 0; seed < trials; seed++)
    {
        const Mat flow =
            flowOf(*model, stimuli::motionCapture(Size(256, 256), 1. / period, phaseShift * DEGREE, seed));
        uniformity += mean(flow)[0] / meanSpeed(flow) / trials;
    }
    return uniformity;
}

TEST(Bioflow_Multigrid, capture_grows_with_the_phase_shift)
{
    double before = capture(32, 0);
    EXPECT_LT(std::abs(before), 0.3);
    for (int shift : {30, 60, 90})
    {
        const double now = capture(32, shift);
        EXPECT_GT(now, before) << shift;
        before = now;
    }
    EXPECT_GT(before, 0.8);
}

TEST(Bioflow_Multigrid, capture_grows_as_the_spatial_frequency_falls)
{
    for (int shift : {45, 90})
    {
        EXPECT_GT(capture(64, shift), capture(32, shift)) << shift;
        EXPECT_GT(capture(32, shift), capture(16, shift)) << shift;
    }
}

TEST(Bioflow_Multigrid, capture_weakens_without_the_veto)
{
    for (int shift : {30, 60, 90})
        EXPECT_LT(capture(64, shift, false), capture(64, shift) - 0.05) << shift;
}

TEST(Bioflow_Multigrid, a_surround_suppresses_when_it_moves_along_and_enhances_when_it_opposes)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_MULTIGRID);
    model->setInspectionScale(2);
    const auto response = [&](float surround) {
        flowOf(*model,
               stimuli::centreSurround(Size(128, 128), 2, 8, Point2f(0.5f, 0), Point2f(surround, 0), 1));
        std::vector<Mat> cells;
        model->getMTResponses(cells);
        return mean(inner(cells[1], 15))[0];
    };
    const double alone = response(0);
    EXPECT_GT(alone, 0.01);
    EXPECT_LT(response(0.5f), 0.3 * alone);
    EXPECT_GT(response(-0.5f), 1.3 * alone);
}

VARIANT_TEST(Bioflow_Inspection, ShowsTheChosenScaleAndLeavesTheFlowAlone)
{
    const std::vector<Mat> frames = movingDots(Size(128, 96)).frames;
    const Mat plain = calc(frames);
    std::vector<Mat> v1, mt;
    EXPECT_TRUE(refuses([&] { model->getV1Energy(v1); }, {"setInspectionScale"}));
    Size finer(129, 97);
    for (int scale : {0, 1})
    {
        model->setInspectionScale(scale);
        EXPECT_TRUE(sameBits(plain, calc(frames)));
        Mat v2;
        model->getV1Energy(v1);
        model->getV2Map(v2);
        model->getMTResponses(mt);
        EXPECT_TRUE(checkRange(v2, true, nullptr, 0, 1.001));
        EXPECT_LT(v2.cols, finer.width);
        finer = v2.size();
        for (const std::vector<Mat>& maps : {v1, mt})
        {
            EXPECT_TRUE(!maps.empty() && maps.size() % model->getInspectedSpeeds().size() == 0);
            for (const Mat& map : maps)
                EXPECT_TRUE(map.size() == v2.size() && checkRange(map, true, nullptr, 0));
        }
    }
    model->setInspectionScale(5);
    const std::vector<Mat> tooSmall = movingDots(Size(16, 16)).frames;
    EXPECT_TRUE(refuses([&] { calc(tooSmall); }, {"inspectionScale is 5", "16x16"}));
    Mat earlier(3, 4, CV_32FC2, Scalar::all(7));
    EXPECT_TRUE(refuses([&] { model->calc(tooSmall[0], tooSmall[1], earlier); }, {"inspectionScale is 5"}));
    EXPECT_EQ(Scalar(84, 84), sum(earlier));
}

} // namespace
} // namespace opencv_test
