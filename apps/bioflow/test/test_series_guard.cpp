// SPDX-License-Identifier: Apache-2.0

// Footage whose channels take turns, where only the content tells.

#include "command_test.hpp"

#include <opencv2/imgproc.hpp>

namespace cli {
namespace {

class SeriesGuard : public Command
{
protected:
    //! Frame t is a view of texture t % channels, from a place that the path gives.
    static void shoot(int channels, const std::function<cv::Point(int)>& path)
    {
        std::vector<cv::Mat> frames;
        for (int t = 0; t < 12; t++)
        {
            cv::Mat texture(180, 220, CV_32F);
            cv::RNG(t % channels + 1).fill(texture, cv::RNG::NORMAL, 128, 250);
            cv::GaussianBlur(texture, texture, cv::Size(), 2);
            texture(cv::Rect(path(t) + cv::Point(30, 30), cv::Size(160, 120)))
                .convertTo(frames.emplace_back(), CV_8U);
        }
        fs::remove_all("in");
        writeFrames("in", frames);
    }

    const std::string job_ = "flow --overwrite --preset ultrafast --format flo -o out ";
};

TEST_F(SeriesGuard, stops_at_channels_that_take_turns)
{
    for (const int channels : {2, 3})
    {
        shoot(channels, [&](int t) { return cv::Point(-t / channels, 0); });
        ffmpeg("-i in/frame%d.png in.mp4");
        const std::string option = cv::format("--interleave %d --channel ", channels);
        for (const std::string input : {"in", "in.mp4", "in --range 7:"})
            EXPECT_TRUE(fails(job_ + input, {option, "--assume-series"}));
        EXPECT_TRUE(succeeds(job_ + "in --assume-series", {"11 fields"}));
        ASSERT_TRUE(succeeds(job_ + "in " + option + "1", {cv::format("%d fields", 12 / channels - 1)}));
        EXPECT_NEAR(1, cv::mean(readFlow("out/flow_000001.flo"))[0], 0.1);
    }
}

TEST_F(SeriesGuard, lets_shaking_and_periodic_motion_pass)
{
    for (const int period : {2, 3, 4})
        for (const int amplitude : {2, 9, 25})
        {
            shoot(1, [&](int t) { return cv::Point(amplitude * (t % period) / (period - 1), 3 * (t % 2)); });
            EXPECT_NO_THROW(refuseTurns(*FrameSource::open({"in"}))) << period << " " << amplitude;
        }
}

TEST_F(SeriesGuard, lets_a_fan_and_a_blinking_lamp_pass)
{
    const cv::Mat room = dots(2, {160, 120})[0];
    for (const double contrast : {0., 0.1})
        for (const bool isFan : {true, false})
        {
            std::vector<cv::Mat> frames;
            for (int t = 0; t < 14; t++)
            {
                cv::Mat frame =
                    isFan ? cv::Mat(170 + contrast * room) : cv::Mat(room * (t % 2 ? contrast : 1));
                for (int blade = 0; blade < 4 && isFan; blade++)
                    cv::ellipse(frame, {80, 60}, {40, 40}, 30 * t + 90 * blade, 0, 45, 30, cv::FILLED);
                frames.push_back(frame);
            }
            writeFrames("in", frames);
            ffmpeg("-i in/frame%d.png in.mp4");
            for (const char* input : {"in", "in.mp4"})
                EXPECT_NO_THROW(refuseTurns(*FrameSource::open({input}))) << input << isFan << contrast;
        }
}

TEST_F(SeriesGuard, a_run_lists_the_fields_whose_frames_have_nothing_in_common)
{
    for (const int bar : {0, 20})
    {
        std::vector<cv::Mat> frames = dots(9, {160, 120});
        for (int t = 0; t < 9; t++)
        {
            if (t == 3 || t >= 7)
                cv::flip(frames[t], frames[t], t == 3 ? 0 : 1);
            cv::copyMakeBorder(frames[t], frames[t], bar, bar, 0, 0, cv::BORDER_CONSTANT, 0);
        }
        writeFrames("in", frames);
        for (const std::string preset : {"medium", "ffv1mt"})
            EXPECT_TRUE(succeeds(job_ + "in --preset " + preset, {"nothing in common in fields 2 to 3, 6."}))
                << bar;
        EXPECT_EQ("Computed 2 fields in 'out'\n", run(job_ + "in --range 4:6").output);
    }
}

} // namespace
} // namespace cli
