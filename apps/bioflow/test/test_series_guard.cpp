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
            EXPECT_NO_THROW(FrameSource::openSeries({"in"}, {})) << period << " " << amplitude;
        }
}

} // namespace
} // namespace cli
