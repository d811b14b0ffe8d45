// SPDX-License-Identifier: Apache-2.0

#include "stage_set.hpp"

namespace opencv_test {

namespace {

Mat movingMaskOf(const Mat& first, const Mat& second, int preset = BioInspiredFlow::PRESET_MEDIUM)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
    Mat flow, mask;
    model->calc(first, second, flow);
    model->getMovingMask(mask);
    return mask;
}

TEST(Bioflow_MovingMask, marks_things_that_move_in_any_direction_under_any_pan)
{
    StageSet set;
    for (const Point& pan : {Point(), Point(5, 0), Point(-3, 4)})
        for (const Point& own : {Point(4, 0), Point(-4, 0), Point(1, -3)})
        {
            set.pan = pan;
            set.cards = {{Rect(40, 40, 56, 48), own - pan, RED_TINT},
                         {Rect(160, 70, 48, 56), -own * 3 - pan, BLUE_TINT}};
            const Mat mask = movingMaskOf(set.frame(0), set.frame(1));
            EXPECT_GT(overlapOf(mask, set.labels(0) > 0), 0.75) << pan << own;
        }
}

TEST(Bioflow_MovingMask, is_empty_under_noise_a_change_of_light_a_pan_and_a_cut)
{
    StageSet set;
    set.pan = Point(6, -2);
    RNG rng(1);
    const auto noisy = [&](const Mat& frame) -> Mat {
        Mat noise(frame.size(), CV_16SC3), sum;
        rng.fill(noise, RNG::NORMAL, 0, 3);
        cv::add(frame, noise, sum, noArray(), CV_8U);
        return sum;
    };
    const Mat first = set.frame(0),
              others[] = {first, first * 0.7 + Scalar::all(20), set.frame(1), StageSet(2).frame(0)};
    for (int preset = BioInspiredFlow::PRESET_FAST; preset <= BioInspiredFlow::PRESET_MEDIUM; preset++)
        for (int i = 0; i < 4; i++)
            EXPECT_LT(countNonZero(movingMaskOf(noisy(first), noisy(others[i]), preset)), 40)
                << preset << " " << i;
}

TEST(Bioflow_MovingMask, parallax_is_no_motion_but_motion_across_it_is)
{
    StageSet set;
    set.pan = Point(2, 0);
    set.cards = {{Rect(-20, 90, 300, 70), Point(-4, 0), Scalar::all(0.8)},
                 {Rect(30, 0, 40, 160), Point(-9, 0), BLUE_TINT},
                 {Rect(200, 0, 36, 160), Point(-6, 0), BLUE_TINT}};
    EXPECT_LT(cv::mean(movingMaskOf(set.frame(0), set.frame(1)))[0], 0.02 * 255);
    set.cards.push_back({Rect(110, 24, 48, 48), Point(-2, 8), RED_TINT});
    EXPECT_GT(overlapOf(movingMaskOf(set.frame(0), set.frame(1)), set.labels(0) == 4), 0.6);
}

TEST(Bioflow_BackwardOcclusion, marks_what_is_revealed_and_what_enters)
{
    StageSet set;
    set.pan = Point(5, 0);
    set.cards = {{Rect(80, 50, 64, 64), Point(6, 0), RED_TINT}};
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    Mat flow, mask;
    model->calc(set.frame(0), set.frame(1), flow);
    model->getBackwardOcclusion(mask);
    Mat1b truth(set.size, 0);
    truth.colRange(251, 256) = 255;
    truth(Rect(75, 50, 11, 64)) = 255;
    EXPECT_GT(overlapOf(mask, truth), 0.65);
}

TEST(Bioflow_Masks, need_a_result_of_a_recurrent_preset_and_any_size_works)
{
    const Mat frame = StageSet().frame(0);
    Mat flow, mask;
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(),
                               published = createOptFlow_BioInspired(BioInspiredFlow::PRESET_MULTIGRID);
    EXPECT_TRUE(refuses([&] { model->getMovingMask(mask); }, {"moving mask", "before"}));
    published->calc(frame, frame, flow);
    EXPECT_TRUE(refuses([&] { published->getBackwardOcclusion(mask); }, {"multigrid", "backward occlusion"}));
    for (const Size& size : {Size(1, 1), Size(1, 40), Size(200, 3), Size(17, 13)})
    {
        model->calc(frame(Rect(Point(), size)), frame(Rect(Point(1, 1), size)), flow);
        model->getMovingMask(mask);
        EXPECT_EQ(size, mask.size());
        model->getBackwardOcclusion(mask);
        EXPECT_EQ(size, mask.size());
    }
}

} // namespace

} // namespace opencv_test
