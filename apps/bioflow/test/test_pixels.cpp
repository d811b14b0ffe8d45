// SPDX-License-Identifier: Apache-2.0

// The values that the command takes from a file, and those that it shows.

#include "command_test.hpp"

#include <sstream>

namespace cli {
namespace {

class Pixels : public Command
{
protected:
    //! Dots that fill only the lowest 8 of 16 bits, on a bright ground.
    static std::vector<cv::Mat> faintDots(int count)
    {
        std::vector<cv::Mat> frames = dots(count, {96, 64});
        for (cv::Mat& frame : frames)
            frame.convertTo(frame, CV_16U, 0.25, 40000);
        return frames;
    }
};

TEST_F(Pixels, a_video_has_the_colours_of_its_matrix_and_range)
{
    const cv::Scalar colour(40, 189, 70);
    writeImage("colour.png", cv::Mat(32, 32, CV_8UC3, colour));
    for (const auto& [matrix, tag] :
         {std::pair("bt709", "bt709"), {"bt601", "smpte170m"}, {"bt2020", "bt2020nc"}})
        for (const char* range : {"tv", "pc"})
            for (const char* format : {"yuv420p", "yuv444p10le"})
            {
                ffmpeg(cv::format("-i colour.png -vf scale=out_color_matrix=%s:out_range=%s -pix_fmt %s "
                                  "-colorspace %s -color_range %s -c:v ffv1 a.mkv",
                                  matrix, range, format, tag, range));
                const std::unique_ptr<FrameSource> source = FrameSource::open({"a.mkv"});
                source->setColour(Colour::Kept);
                EXPECT_LT(
                    cv::norm(cv::mean(source->read()) * 255 / source->statedWhite() - colour, cv::NORM_INF),
                    3)
                    << matrix << " " << range << " " << format;
            }
}

TEST_F(Pixels, a_deep_fade_darkens_with_one_scale_for_all_ranges)
{
    for (const int white : {65535, 4095})
    {
        std::vector<cv::Mat> frames = dots(4);
        for (int i = 0; i < 4; i++)
            frames[i].convertTo(frames[i], CV_16U, white / 255. / (1 << i));
        writeFrames("in", frames);
        ffmpeg("-i in/frame%d.png -c:v ffv1 -pix_fmt gray10le in.mkv");
        for (const std::string input : {"in", white == 4095 ? "in --missing 0" : "in.mkv"})
        {
            for (const char* range : {"2:", ":2"})
                ASSERT_TRUE(
                    succeeds("flow -o out --format frames --overwrite " + input + " --range " + range));
            for (int i = 0; i < 3; i++)
                EXPECT_NEAR(cv::mean(dots(4)[i])[0] / (1 << i),
                            cv::mean(readImage(cv::format("out/img_%05d.jpg", i + 1)))[0], 1)
                    << input << i;
        }
    }
}

TEST_F(Pixels, eval_and_compare_give_bioflow_the_full_depth)
{
    std::vector<cv::Mat> frames = faintDots(2);
    fs::create_directories("data/other-data/a");
    fs::create_directories("data/other-gt-flow/a");
    for (int i = 0; i < 2; i++)
    {
        frames[i].at<ushort>(0, 0) = 0;
        writeImage(cv::format("data/other-data/a/frame1%d.png", i), frames[i]);
    }
    writeFlo("data/other-gt-flow/a/flow10.flo", cv::Mat(64, 96, CV_32FC2, cv::Scalar(1.5, -0.5)));
    ASSERT_TRUE(succeeds("flow data/other-data/a -o out"));
    const double own =
        measureErrors(readFlow("out/flow_000000.flo"), readFlow("data/other-gt-flow/a/flow10.flo")).endpoint;
    EXPECT_LT(own, 0.2);

    ASSERT_TRUE(succeeds("eval data --methods medium,dis-fast --repeats 1 --csv t.csv"));
    EXPECT_NEAR(own, std::stod(split(split(readFile("t.csv"), '\n').at(1), ',').at(3)), 1e-4);
    const Result result = run("compare data/other-data/a --truth data/other-gt-flow/a/flow10.flo -o a.png");
    std::istringstream row(result.output.substr(result.output.find("bioflow") + 7));
    double time = 0, error = NAN;
    row >> time >> error;
    EXPECT_NEAR(own, error, 1e-3);
}

TEST_F(Pixels, bayer_video_keeps_its_depth)
{
    std::string bytes;
    for (const cv::Mat& frame : faintDots(2))
        bytes.append(frame.ptr<char>(), frame.total() * 2);
    writeFile("raw", {bytes});
    ffmpeg("-f rawvideo -pix_fmt bayer_rggb16le -s 96x64 -i raw -c copy bayer.nut");
    for (const std::string options : {"", "--grey"})
    {
        ASSERT_TRUE(succeeds("flow bayer.nut -o out --overwrite " + options));
        expectDotsFlow("out/flow_000000.flo");
    }
}

TEST_F(Pixels, a_missing_value_counts_as_nan)
{
    std::vector<cv::Mat> frames = faintDots(2), withNan(2);
    for (int i = 0; i < 2; i++)
    {
        frames[i].convertTo(withNan[i], CV_32F);
        frames[i](cv::Rect(20 + 30 * i, 10, 12, 30)) = 0;
        withNan[i].setTo(NAN, frames[i] == 0);
    }
    writeFrames("in", frames);
    ASSERT_TRUE(succeeds("flow in -o out --missing 0"));
    cv::Mat expected;
    cv::optflow::createOptFlow_BioInspired()->calc(withNan[0], withNan[1], expected);
    EXPECT_EQ(0, distance({expected}, {readFlow("out/flow_000000.flo")}));
    EXPECT_TRUE(fails("flow in -o out --resume", {"missing: 0"}));
}

TEST_F(Pixels, generated_frames_keep_their_gaps)
{
    ASSERT_TRUE(succeeds("generate -o data --kind dropouts --scenes 1 --size 96x64"));
    const std::vector<cv::Mat> frames = footageOf("data/other-data/dropouts0001").frames;
    ASSERT_EQ(3u, frames.size());
    EXPECT_FALSE(cv::checkRange(frames[0]));
    ASSERT_TRUE(succeeds("eval data --methods medium --repeats 1 --csv t.csv"));
    EXPECT_LT(std::stod(split(split(readFile("t.csv"), '\n').at(1), ',').at(3)), 0.5);
}

TEST_F(Pixels, oversized_frames_are_refused_before_they_are_made)
{
    for (const std::string command : {"bench", "generate -o a", "generate -o a.mp4"})
        EXPECT_TRUE(fails(command + " --size 16000x16000", {"64 megapixels"}));
    EXPECT_TRUE(fails("generate -o a.mp4 --size 8000x8000 --frames 100000", {"memory"}));
}

} // namespace
} // namespace cli
