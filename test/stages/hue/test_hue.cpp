// SPDX-License-Identifier: Apache-2.0

#include "../../helpers.hpp"

namespace opencv_test {
namespace {

const Size HUE_FRAME(320, 240);

//! Adds the pattern as a change of hue, in a direction of the colour circle, that leaves the luminance as it
//! is.
Mat withHue(const Mat& grey, const Mat1f& pattern, double angle)
{
    const double blue = std::cos(angle), red = std::sin(angle), green = -(0.114 * blue + 0.299 * red) / 0.587;
    Mat frame;
    merge(std::vector<Mat>{Mat1f(grey) + pattern * blue, Mat1f(grey) + pattern * green,
                           Mat1f(grey) + pattern * red},
          frame);
    return frame;
}

TEST(Bioflow_Hue, a_pattern_of_any_two_colours_moves)
{
    stimuli::Sequence scene = stimuli::randomDots(HUE_FRAME / 8, 2, Point2f(0.4f, -0.3f), 1);
    const std::vector<Mat> dots = scene.frames;
    scene.truth = Mat(HUE_FRAME, CV_32FC2, Scalar(3.2, -2.4));
    for (int step = 0; step < 6; step++)
    {
        for (int time = 0; time < 2; time++)
        {
            Mat1f pattern, grey(HUE_FRAME);
            resize(Mat1f(dots[time]) - mean(dots[0]), pattern, HUE_FRAME, 0, 0, INTER_LANCZOS4);
            RNG(time + 1).fill(grey, RNG::NORMAL, 128, step % 2);
            scene.frames[time] = withHue(grey, pattern, step * CV_PI / 6);
        }
        for (int preset = BioInspiredFlow::PRESET_FAST; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
            EXPECT_LT(endpointError(flowOf(*createOptFlow_BioInspired(preset), scene), scene.truth), 0.4)
                << step << ", preset " << preset;
    }
}

TEST(Bioflow_Hue, a_disc_of_the_luminance_of_its_ground_moves_in_a_still_scene)
{
    Mat1f ground = movingDots(HUE_FRAME).frames[0];
    ground(Rect(80, 50, 160, 140)) = 128;
    Mat frames[2], flow;
    Mat1f disc(HUE_FRAME);
    for (int time = 1; time >= 0; time--)
    {
        circle(disc = 0.f, Point(160 + 4 * time, 120 + 3 * time), 25, 70, FILLED);
        frames[time] = withHue(ground, disc, 1);
    }
    createOptFlow_BioInspired()->calc(frames[0], frames[1], flow);
    EXPECT_LT(mean(distances(flow, Mat(HUE_FRAME, CV_32FC2, Scalar(4, 3))), disc > 0)[0], 0.5);
    EXPECT_LT(meanSpeed(flow.colRange(0, 70)), 0.02);
}

} // namespace
} // namespace opencv_test
