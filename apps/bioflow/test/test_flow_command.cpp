// SPDX-License-Identifier: Apache-2.0

#include "command_test.hpp"
#include "../../../test/opencl_device.hpp"
#include "drawing/pictures.hpp"

#include <opencv2/video/tracking.hpp>

namespace cli {
namespace {

TEST_F(Command, writes_each_format_with_the_same_flow)
{
    writeFrames("in", dots(3));
    ASSERT_TRUE(succeeds("flow in -o out --format flo,npy,kitti,xy,confidence,color,video,arrows --bound 4",
                         {"2 fields", "padded from 65x49 to 66x50"}));
    expectDotsFlow("out/flow_000001.flo");
    const cv::Mat flow = cv::readOpticalFlow("out/flow_000000.flo");
    cv::Mat expected;
    cv::optflow::createOptFlow_BioInspired()->calcSequence(dots(3), 0, expected);
    EXPECT_EQ(0, cv::norm(expected, flow, cv::NORM_INF));
    EXPECT_LE(cv::norm(readFlow("out/kitti_000000.png"), flow, cv::NORM_INF), 1. / 128);
    const std::string npy = readFile("out/flow_000000.npy");
    EXPECT_NE(std::string::npos, npy.find("'shape': (49, 65, 2)"));
    EXPECT_EQ(readFile("out/flow_000000.flo").substr(12), npy.substr(128));
    EXPECT_NEAR(127.5 * (1 + 1.5 / 4), cv::mean(readImage("out/x_000000.png"))[0], 3);
    EXPECT_NEAR(127.5 * (1 - 0.5 / 4), cv::mean(readImage("out/y_000000.png"))[0], 3);
    EXPECT_GT(cv::mean(readImage("out/confidence_000000.png"))[0], 32768);
    EXPECT_EQ(cv::Size(65, 49), readImage("out/color_000001.png").size());
    for (const char* video : {"out/color.mp4", "out/arrows.mp4"})
    {
        const cv::VideoCapture capture(video);
        EXPECT_EQ(2, capture.get(cv::CAP_PROP_FRAME_COUNT));
        EXPECT_EQ(66, capture.get(cv::CAP_PROP_FRAME_WIDTH));
    }
}

TEST_F(Command, reads_a_folder_in_natural_order_past_strays)
{
    const fs::path folder = "mes images é";
    writeFrames(folder, dots(12));
    fs::rename(folder / "frame2.png", folder / "Frame2.PNG");
    writeFile(folder / "notes.txt", {"x"});
    writeFile(folder / "._frame1.png", {"x"});
    for (const char* stray : {"preview.png", "frame3 copy.png", "Screenshot 2026-01-02.png"})
        writeImage(folder / stray, dots(2)[0]);
    fs::create_directory(folder / "frame3.png.d");
    const Result result = run("flow 'mes images é' -o 'à b' --format flo");
    ASSERT_TRUE(says(result, true, {"11 fields", "Skipping 3"}));
    EXPECT_EQ(std::string::npos, result.output.find('\r')) << "a progress bar in a pipe";
    for (int i = 0; i < 11; i++)
        expectDotsFlow(cv::format("à b/flow_%06d.flo", i));
}

TEST_F(Command, a_folder_without_one_pattern_needs_its_order_stated)
{
    const std::vector<std::vector<std::string>> folders = {
        {"a", "b", "c"}, {"1-start", "2-middle", "3-end"}, {"am1", "am2", "am3", "pm1", "pm2"}};
    for (const std::vector<std::string>& names : folders)
    {
        const std::vector<cv::Mat> frames = dots(int(names.size()));
        fs::create_directory(names[0]);
        for (size_t i = 0; i < names.size(); i++)
            writeImage(fs::path(names[0]) / (names[i] + ".png"), frames[i]);
        EXPECT_TRUE(fails("flow " + names[0], {".png' and '", "list the frames in their order"}));
        EXPECT_TRUE(succeeds("flow --overwrite --assume-series --preset fast " + names[0],
                             {cv::format("%zu fields", names.size() - 1)}));
    }
}

TEST_F(Command, a_terminal_gets_the_rate_and_the_time_left)
{
    // The first field always draws the bar, however quick the job is.
    writeFrames("in", dots(30));
    const std::string job = program() + " flow in --preset ultrafast --format flo";
    EXPECT_TRUE(says(shell("script -qec \"" + job + "\" /dev/null </dev/null"), true,
                     {"\r[", "/29 fields", "/s", " left"}));
}

TEST_F(Command, reads_two_images_and_a_16_bit_stack)
{
    std::vector<cv::Mat> frames = dots(4);
    writeFrames("in", frames);
    ASSERT_TRUE(succeeds("flow in/frame0.png in/frame1.png -o pair", {"1 field "}));
    expectDotsFlow("pair/flow_000000.flo");
    EXPECT_TRUE(fs::exists("pair/color_000000.png"));

    // All within the lowest 8 bits but for the offset, so that a reader that drops them sees nothing.
    for (cv::Mat& frame : frames)
        frame.convertTo(frame, CV_16U, 1, 512);
    cv::imwrite("stack.TIF", frames);
    ASSERT_TRUE(succeeds("flow stack.TIF -o out --format flo", {"3 fields"}));
    expectDotsFlow("out/flow_000002.flo");
    fs::resize_file("stack.TIF", fs::file_size("stack.TIF") * 2 / 3);
    EXPECT_TRUE(fails("flow stack.TIF -o cut --format flo", {"stack.TIF", "truncated"}));
    EXPECT_EQ(1, countFiles("cut", ".flo"));
}

TEST_F(Command, any_number_of_threads_gives_the_same_files)
{
    writeFrames("in", dots(70, {64, 48}));
    for (const std::string options : {"--preset fast", "--preset ffv1mt --step 2"})
    {
        const std::string job = "flow in --overwrite --format flo,confidence,video,arrows " + options;
        ASSERT_TRUE(succeeds(job + " -o one --threads 1"));
        for (const char* threads : {"2", "3"})
        {
            ASSERT_TRUE(succeeds(job + " -o more --threads " + threads));
            EXPECT_EQ(contentOf("one"), contentOf("more")) << options << threads;
        }
    }
}

TEST_F(Command, a_step_gives_the_flow_to_a_later_frame)
{
    const std::vector<cv::Mat> frames = dots(60);
    writeFrames("in", frames);
    for (const std::string preset : {"fast", "ffv1mt"})
    {
        const std::string job = "flow in --step 3 --format flo --overwrite --preset " + preset + " -o ";
        ASSERT_TRUE(succeeds(job + "whole", {"57 fields"}));
        const auto model = cv::optflow::createOptFlow_BioInspired(
            preset == "fast" ? cv::optflow::BioInspiredFlow::PRESET_FAST
                             : cv::optflow::BioInspiredFlow::PRESET_FFV1MT);
        for (const int field : {0, 4, 47, 48, 56})
        {
            std::vector<cv::Mat> everyThird;
            for (size_t i = field % 3; i < frames.size(); i += 3)
                everyThird.push_back(frames[i]);
            cv::Mat expected;
            model->calcSequence(everyThird, field / 3, expected);
            EXPECT_EQ(0, distance({expected}, {readFlow(cv::format("whole/flow_%06d.flo", field))}))
                << preset << field;
        }
        for (const char* range : {"5:", "1:5", ":1"})
            ASSERT_TRUE(succeeds(job + "parts --range " + range));
        EXPECT_EQ(contentOf("whole"), contentOf("parts"));
    }
    EXPECT_TRUE(fails("flow in --step 60 -o far", {"60 frames", "needs 61"}));
}

TEST_F(Command, frames_are_scaled_before_the_flow)
{
    writeFrames("in", dots(3, {96, 64}));
    const std::tuple<std::string, cv::Size, cv::Vec2d> cases[] = {{"--resize 192x64", {192, 64}, {3, -0.5}},
                                                                  {"--short-side 128", {192, 128}, {3, -1}}};
    for (const auto& [option, size, velocity] : cases)
    {
        ASSERT_TRUE(succeeds("flow in -o out --overwrite --format flo " + option));
        const cv::Mat flow = readFlow("out/flow_000001.flo");
        EXPECT_EQ(size, flow.size());
        EXPECT_LT(cv::norm(cv::mean(flow) - cv::Scalar(velocity)), 0.2) << option;
    }
    EXPECT_TRUE(fails("flow in -o out --resume --format flo", {"short-side: 128"}));
}

TEST_F(Command, xy_jpg_has_the_names_of_denseflow)
{
    writeFrames("in", dots(3));
    ASSERT_TRUE(succeeds("flow in -o out --format xy-jpg --bound 4"));
    EXPECT_EQ(4, countFiles("out", ".jpg"));
    EXPECT_NEAR(127.5 * (1 + 1.5 / 4), cv::mean(readImage("out/flow_x_00001.jpg"))[0], 3);
    EXPECT_NEAR(127.5 * (1 - 0.5 / 4), cv::mean(readImage("out/flow_y_00002.jpg"))[0], 3);
    fs::remove("out/flow_y_00002.jpg");
    EXPECT_TRUE(succeeds("flow in -o out --format xy-jpg --bound 4 --resume", {"1 field "}));
}

TEST_F(Command, parameters_go_through_a_file)
{
    writeFrames("in", dots(2));
    ASSERT_TRUE(succeeds(
        "flow in -o a --preset ampd --decoder ioc --set passes=02,timeConstant=3 --save-params p.yml"));
    ASSERT_TRUE(succeeds("flow in -o b --params p.yml"));
    EXPECT_EQ(contentOf("a"), contentOf("b"));
    EXPECT_TRUE(fails("flow in -o c --params p.yml --preset fast", {"p.yml", "another preset"}));
    writeFile("p.yml", {"\xEF\xBB\xBFpreset: fast\r\nwraps: 2\r\n"});
    EXPECT_TRUE(fails("flow in -o c --params p.yml", {"p.yml", "wraps"}));
    EXPECT_FALSE(fs::exists("c"));
}

TEST_F(Command, saved_parameters_have_the_format_of_their_name)
{
    writeFrames("in", dots(2));
    for (const auto& [file, start] :
         {std::pair<std::string, std::string>("p.json", "{"), {"p.xml", "<?xml"}, {"p.yaml", "%YAML"}})
    {
        ASSERT_TRUE(succeeds("flow in -o a --overwrite --set sweeps=3 --save-params " + file));
        EXPECT_EQ(start, readFile(file).substr(0, start.size()));
        ASSERT_TRUE(succeeds("flow in -o b --overwrite --params " + file));
        EXPECT_EQ(contentOf("a"), contentOf("b")) << file;
    }
}

TEST_F(Command, xy_says_what_share_it_clips)
{
    writeFrames("in", dots(3, {128, 96}));
    const Result clipped = run("flow in -o a --format xy --bound 1");
    ASSERT_TRUE(says(clipped, true, {"clip ", "--bound"}));
    EXPECT_NEAR(50, std::stod(clipped.output.substr(clipped.output.find("clip ") + 5)), 2);
    EXPECT_EQ("Computed 2 fields in 'b'\n", run("flow in -o b --format xy-jpg").output);
}

TEST_F(Command, bad_options_are_named)
{
    writeFrames("in", dots(2));
    const char* cases[][2] = {
        {"flow in --fromat flo", "--fromat"}, {"flow in --format gif", "gif"},
        {"flow in --preset slow", "slow"},    {"flow in --decoder ml", "no decoder"},
        {"flow in --range 5:2", "--range"},   {"flow in --bound", "needs a value"},
        {"flow in --step 0", "--step"},       {"flow in --resize 9x9 --short-side 9", "exclude"},
        {"flow in --channel 0", "TIFF"},      {"flow in --threads many", "many"},
        {"flow", "input is missing"},         {"fly", "fly"},
        {"flow --camera 99", "camera 99"},    {"eval in", "no data set"},
        {"experiment smell", "smell"},        {"train -o w.yml --decoder ioc", "learned or neural"}};
    for (const auto& bad : cases)
        EXPECT_TRUE(fails(bad[0], {bad[1]}));
    EXPECT_TRUE(succeeds("flow --help", {"--resume"}));
}

TEST_F(Command, options_may_be_written_in_each_way_of_getopt)
{
    writeFrames("in", dots(2));
    fs::copy("in", "-in");
    for (const char* line : {"in -o out --preset fast", "--preset=fast -oout in",
                             "--output=out in --pres fast", "--preset medium --preset fast --out out -- -in",
                             "--max-speed -0 --max-speed 9 --preset fast -o out in"})
    {
        EXPECT_TRUE(succeeds(std::string("flow --format flo ") + line, {"1 field in 'out'"}));
        EXPECT_TRUE(holds(readFile("out/bioflow-run.txt"), {"preset: fast"})) << line;
        fs::remove_all("out");
    }
    for (const std::string word : {"--p", "--resume=1", "-x", "--=", "-hx"})
        EXPECT_TRUE(fails("flow in " + word, {"unknown option '" + word + "'"}));
    EXPECT_TRUE(fails("flow in -o", {"-o needs a value"}));
    EXPECT_TRUE(fails("params -o out", {"unknown option '-o'"}));
    EXPECT_TRUE(succeeds("flow -h", {"--resume"}));
    EXPECT_TRUE(succeeds("flow --list-options", {"\nresume\t\tcontinue", "\nstep\tN\tcompute"}));
    EXPECT_TRUE(fails("flow in --range 5: -o late", {"it has 2 frames"}));
    EXPECT_TRUE(succeeds("flow in --range 5: --allow-short -o late", {"0 fields"}));
}

// No code page of Windows has all of these letters.
TEST_F(Command, every_kind_of_file_may_have_a_name_outside_ascii)
{
    const std::string name = "é Ж 動画 🙂", quoted = "'" + name + "'";
    writeFrames(name, dots(3));
    ASSERT_TRUE(cv::imwritemulti(name + ".tif", dots(3)));
    ffmpeg("-i " + quoted + "/frame%d.png -c:v ffv1 " + quoted + ".mkv");
    writeImage(name + ".png", cv::Mat(dots(2)[0].size(), CV_8U, cv::Scalar(255)));
    fs::copy(BIOFLOW_SOURCE "/data/competition.yml", name + ".weights.yml");
    ASSERT_TRUE(succeeds("flow " + quoted + " -o first --weights " + quoted + ".weights.yml --save-params " +
                         quoted + ".yml"));
    const std::string options = " -o " + quoted + ".out --params " + quoted + ".yml --mask " + quoted +
                                ".png --format flo,video,color,xy-jpg";
    for (const char* ending : {"", "/frame%d.png", ".tif", ".mkv"})
    {
        const std::string job = std::string("flow ").append(quoted).append(ending).append(options);
        EXPECT_TRUE(succeeds(job, {"2 fields in '" + name + ".out'"}));
        expectDotsFlow(name + ".out/flow_000001.flo");
        EXPECT_EQ(2u, footageOf(name + ".out/color.mp4").frames.size());
        EXPECT_TRUE(succeeds(job + " --resume", {"0 fields"}));
        fs::remove_all(name + ".out");
    }
    EXPECT_TRUE(fails("flow " + quoted + ".avi", {name + ".avi"}));
}

TEST_F(Command, says_when_opencl_falls_back)
{
    writeFrames("in", dots(4));
    const Result result = shell("OPENCV_OPENCL_DEVICE=disabled " + program() + " flow in -o out --opencl");
    EXPECT_TRUE(
        says(result, true, {"OpenCL device: none", "fell back", "because there is no OpenCL device"}));
    EXPECT_EQ(result.output.find("because"), result.output.rfind("because"));
    expectDotsFlow("out/flow_000002.flo");
}

TEST_F(Command, OCL_a_failed_build_falls_back_to_the_cpu)
{
    if (!opencv_test::hasWorkingOpenCL())
        GTEST_SKIP() << "there is no working OpenCL device";
    writeFrames("in", dots(4, {192, 144}));
    const Result working = run("flow in -o device --opencl --preset ultrafast");
    EXPECT_EQ(std::string::npos, working.output.find("fell back")) << working.output;
    ASSERT_TRUE(succeeds("flow in -o host --preset ultrafast"));
    EXPECT_LE(measureErrors(readFlow("device/flow_000002.flo"), readFlow("host/flow_000002.flo")).endpoint,
              0.01);

    // The definition breaks resample.cl alone, so the device fails in the middle of a field.
    const Result broken = shell("OPENCV_OPENCL_BUILD_EXTRA_OPTIONS='-D resample=1' " + program() +
                                " flow in -o out --opencl --preset ultrafast");
    EXPECT_TRUE(says(broken, true, {"fell back", "resample.cl did not build"}));
    EXPECT_EQ(broken.output.find("because"), broken.output.rfind("because"));
    EXPECT_EQ(hashFile("host/flow_000002.flo"), hashFile("out/flow_000002.flo"));
}

TEST_F(Command, every_recurrent_preset_sees_the_hue_of_a_video)
{
    std::vector<cv::Mat> frames = cv::optflow::stimuli::randomDots({32, 24}, 2, {0.5f, 0}, 1).frames;
    for (cv::Mat& frame : frames)
    {
        cv::resize(frame, frame, {}, 8, 8, cv::INTER_CUBIC);
        frame.convertTo(frame, CV_8U, 0.5, 64);
        const cv::Mat even(frame.size(), CV_8U, 128);
        cv::merge(std::vector<cv::Mat>{even, frame, even}, frame);
        cv::cvtColor(frame, frame, cv::COLOR_YCrCb2BGR);
    }
    writeFrames("in", frames);
    ffmpeg("-i in/frame%d.png -c:v ffv1 -pix_fmt yuv444p in.mkv");
    for (const std::string preset : {"ultrafast", "fast", "medium", "accurate"})
    {
        ASSERT_TRUE(succeeds("flow in.mkv -o out --overwrite --format flo --preset " + preset));
        EXPECT_NEAR(4, cv::mean(readFlow("out/flow_000000.flo"))[0], 0.4) << preset;
    }
}

} // namespace
} // namespace cli
