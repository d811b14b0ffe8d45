// SPDX-License-Identifier: Apache-2.0

#include "command_test.hpp"
#include "evaluation/datasets.hpp"
#include "evaluation/metrics.hpp"

#include <regex>
#include <sstream>

namespace cli {
namespace {

TEST_F(Command, generate_makes_each_kind_of_scene_for_eval)
{
    ASSERT_TRUE(succeeds("generate -o scenes --scenes 1 --size 96x64 --kind everyday"));
    ASSERT_TRUE(succeeds("generate -o scenes --scenes 1 --size 96x64 --kind ground-plane"));
    std::vector<std::string> kinds = cv::optflow::stimuli::everydayKinds();
    kinds.emplace_back("ground-plane0001");
    const Result table = run("eval scenes --methods fast --repeats 1");
    EXPECT_TRUE(says(table, true, kinds));
    EXPECT_EQ(std::string::npos, table.output.find("nan")) << table.output;
    EXPECT_TRUE(fails("generate -o other --kind rain", {"'rain'", "chequers"}));
}

TEST_F(Command, eval_reads_the_three_layouts)
{
    const std::vector<cv::Mat> frames = dots(3, {96, 64});
    const cv::Mat truth(frames[0].size(), CV_32FC2, cv::Scalar(1.5, -0.5));
    const auto put = [&](const fs::path& path, const cv::Mat& image) {
        fs::create_directories(path.parent_path());
        path.extension() == ".flo" ? writeFlo(path, image) : writeImage(path, image);
    };
    for (int i = 0; i < 3; i++)
    {
        put(cv::format("data/m/other-data/A/frame%02d.png", 9 + i), frames[i]);
        put(cv::format("data/s/training/clean/b/frame_%04d.png", 1 + i), frames[i]);
        put(cv::format("data/k/training/image_2/000007_%02d.png", 9 + i), frames[i]);
    }
    put("data/m/other-gt-flow/A/flow10.flo", truth);
    put("data/s/training/flow/b/frame_0002.flo", truth);
    put("data/k/training/flow_occ/000007_10.png", encodeKitti(truth));
    EXPECT_EQ("m", findSamples({"data/m/"}).at(0).dataset);
    EXPECT_EQ(3u, findSamples({"data/k"}).at(0).load(5).frames.size());

    const std::string job = "eval data --methods fast,ffv1mt:decoder=ioc,farneback --frames 3 --repeats 1 "
                            "--csv t.csv --plot t.png --error-maps maps";
    ASSERT_TRUE(succeeds(job, {"s-clean", "b/frame_0002", "000007", "geometric mean"}));
    const std::vector<std::string> lines = split(readFile("t.csv"), '\n');
    ASSERT_EQ(1u + 3 * (3 + 4 + 1), lines.size());
    for (size_t i = 1; i < lines.size(); i++)
        EXPECT_LT(std::stod(split(lines[i], ',')[3]), 0.3) << lines[i];
    EXPECT_EQ(9, countFiles("maps", ".png"));
    EXPECT_TRUE(fails(job, {"t.csv", "--overwrite"}));
    fs::resize_file("data/m/other-gt-flow/A/flow10.flo", 100);
    EXPECT_TRUE(fails("eval data --methods fast --csv partial.csv", {"flow10.flo", "corrupt"}));
    EXPECT_EQ(2u, split(readFile("partial.csv"), '\n').size());
}

TEST_F(Command, eval_reads_the_public_data_as_it_is_shipped)
{
    const char* folder = std::getenv("BIOFLOW_DATA");
    if (!folder)
        GTEST_SKIP() << "BIOFLOW_DATA is not set";
    std::map<std::string, std::vector<double>> errors;
    ASSERT_TRUE(succeeds("eval '" + std::string(folder) + "' --methods ultrafast --repeats 1 --csv t.csv"));
    for (const std::string& line : split(readFile("t.csv"), '\n'))
        if (const std::vector<std::string> cells = split(line, ',');
            cells[1] != "mean" && cells[1] != "sequence")
            errors[cells[0]].push_back(std::stod(cells[3]));
    for (const char* dataset : {"middlebury", "yosemite", "sintel", "kitti", "broad"})
    {
        ASSERT_FALSE(errors[dataset].empty()) << dataset;
        std::vector<double> logarithms;
        cv::log(errors[dataset], logarithms);
        EXPECT_LT(std::exp(cv::mean(logarithms)[0]), 5) << dataset;
    }
    EXPECT_LE(cv::mean(errors["middlebury"])[0], 0.53);
}

TEST_F(Command, eval_keeps_names_as_text_and_outliers_in_the_geometric_mean)
{
    const std::vector<cv::Mat> frames = dots(2, {96, 64});
    // The first two have no outliers, and the others nothing else.
    const std::string names[] = {"+a", "-b", "=c()", "@d"};
    for (int i = 0; i < 4; i++)
    {
        const fs::path data = "d/other-data/" + names[i], truth = "d/other-gt-flow/" + names[i];
        fs::create_directories(data);
        fs::create_directories(truth);
        writeImage(data / "frame10.png", frames[0]);
        writeImage(data / "frame11.png", frames[0]);
        writeFlo(truth / "flow10.flo", cv::Mat(frames[0].size(), CV_32FC2, cv::Scalar(i < 2 ? 1 : 9, 0)));
    }
    ASSERT_TRUE(succeeds("eval d --methods fast --repeats 1 --csv t.csv"));
    const std::string table = readFile("t.csv");
    for (const std::string& name : names)
        EXPECT_TRUE(holds(table, {",'" + name + ","}));
    EXPECT_NEAR(std::sqrt(101.) - 1, std::stod(split(split(table, '\n').back(), ',')[5]), 1e-3);
}

TEST_F(Command, count_gives_a_line_for_each_input)
{
    writeFrames("in", dots(4));
    ASSERT_TRUE(succeeds("generate -o a.mp4 --frames 7 --size 64x48"));
    EXPECT_EQ("7\n4\n", run("count a.mp4 in").output);
    EXPECT_TRUE(fails("count in nowhere.mp4 a.mp4", {"4\n", "nowhere.mp4", "0\n7\n", "1 of the inputs"}));
}

TEST_F(Command, starts_without_the_libraries_for_images_and_windows)
{
    const std::string libraries = shell("ldd " BIOFLOW_COMMAND).output;
    ASSERT_TRUE(holds(libraries, {"avcodec"}));
    for (const char* slow : {"imgcodecs", "videoio", "highgui"})
        EXPECT_EQ(std::string::npos, libraries.find(slow)) << slow;
}

TEST_F(Command, params_lists_those_of_a_preset)
{
    EXPECT_TRUE(succeeds("params", {"finestWarps", "1 to 20", "Warps on the finest level"}));
    EXPECT_TRUE(succeeds("params ampd --set gaborSigma=3.25", {"gaborSigma", "3.25", "0.5 to 6"}));
    EXPECT_EQ(std::string::npos, run("params --preset ampd").output.find("finestWarps"));
    EXPECT_TRUE(fails("params slow", {"slow"}));
}

TEST_F(Command, prints_its_version)
{
    EXPECT_TRUE(std::regex_match(run("--version").output, std::regex("bioflow \\d+\\.\\d+\\.\\d+\n")));
}

TEST_F(Command, compare_shows_endpoint_errors_beside_a_true_flow)
{
    writeFrames("in", dots(3));
    writeFlo("true.flo", cv::Mat(49, 65, CV_32FC2, cv::Scalar(101.5, -0.5)));
    const Result result = run("compare in --truth true.flo -o a.png");
    ASSERT_TRUE(says(result, true, {"endpoint error"}));
    std::istringstream row(result.output.substr(result.output.find("bioflow") + 7));
    double time = 0, error = 0;
    row >> time >> error;
    EXPECT_NEAR(100, error, 0.5);
    EXPECT_TRUE(fails("compare in --truth true.flo -o b.png --resize 64x64", {"true.flo", "65x49"}));
}

TEST_F(Command, compare_and_bench_report_each_method)
{
    writeFrames("in", dots(4));
    EXPECT_TRUE(says(shell("env -u DISPLAY -u WAYLAND_DISPLAY " + program() + " compare in"), true,
                     {"bioflow", "farneback", "dis-medium", "warping error"}));
    const cv::VideoCapture video("comparison.mp4");
    EXPECT_EQ(3, video.get(cv::CAP_PROP_FRAME_COUNT));
    EXPECT_EQ(130, video.get(cv::CAP_PROP_FRAME_WIDTH));
    EXPECT_TRUE(succeeds("bench in --size 96x64 --repeats 1 --stream --one-thread",
                         {"stream", "one-thread", "dis-medium"}));
}

TEST_F(Command, compare_opens_a_window_on_a_display)
{
    if (shell("command -v xvfb-run").status != 0)
        GTEST_SKIP() << "xvfb-run is not installed";
    writeFrames("in", dots(4));
    EXPECT_TRUE(says(shell("xvfb-run -a timeout 120 " + program() + " compare in"), true, {"warping error"}));
    EXPECT_FALSE(fs::exists("comparison.mp4"));
}

TEST_F(Command, compare_writes_a_video_when_the_display_is_out_of_reach)
{
    writeFrames("in", dots(3));
    for (const std::string display : {"DISPLAY=", "DISPLAY=absent", "WAYLAND_DISPLAY=absent"})
        EXPECT_TRUE(says(shell("env -u DISPLAY -u WAYLAND_DISPLAY " + display + " " + program() +
                               " compare in --overwrite"),
                         true, {"Wrote 'comparison.mp4'"}))
            << display;
}

TEST_F(Command, train_makes_the_shipped_linear_weights_again)
{
    writeFrames("in", dots(5));
    ASSERT_TRUE(succeeds("train --decoder learned -o w.yml"));
    ASSERT_TRUE(succeeds("flow in -o mine --preset ffv1mt --weights w.yml"));
    ASSERT_TRUE(succeeds("flow in -o shipped --preset ffv1mt --decoder learned"));
    EXPECT_LT(measureErrors(readFlow("mine/flow_000002.flo"), readFlow("shipped/flow_000002.flo")).endpoint,
              1e-3);
    EXPECT_LT(fs::file_size(BIOFLOW_SOURCE "/data/learned.yml") +
                  fs::file_size(BIOFLOW_SOURCE "/data/neural.yml"),
              1000000u);
}

TEST_F(Command, train_takes_a_data_set)
{
    ASSERT_TRUE(succeeds("generate -o data --scenes 10 --size 96x64 --speed 3"));
    writeFrames("in", dots(5));
    ASSERT_TRUE(succeeds("train data --decoder learned -o learned.yml"));
    ASSERT_TRUE(succeeds("flow in -o a --preset ffv1mt --weights learned.yml"));
    expectDotsFlow("a/flow_000002.flo");
    ASSERT_TRUE(succeeds("train data --decoder neural -o neural.yml --epochs 1"));
    EXPECT_TRUE(succeeds("flow in -o b --preset ampd --weights neural.yml", {"4 fields"}));
}

TEST_F(Command, flow_takes_weights_for_the_competition)
{
    ASSERT_TRUE(succeeds("generate -o data --kind varied --scenes 1 --size 160x120"));
    const std::string frames = listFolder("data/other-data").at(0).string();
    fs::copy(BIOFLOW_SOURCE "/test/data/release-3/competition.yml", "w.yml");
    ASSERT_TRUE(succeeds("flow " + frames + " -o mine --weights w.yml"));
    ASSERT_TRUE(succeeds("flow " + frames + " -o shipped"));
    EXPECT_NE(hashFile("mine/flow_000000.flo"), hashFile("shipped/flow_000000.flo"));
    EXPECT_TRUE(fails("flow " + frames + " -o shipped --weights w.yml --resume", {"competitionWeights"}));
}

TEST_F(Command, experiments_write_a_table_and_a_plot)
{
    ASSERT_TRUE(succeeds("experiment -o out"));
    for (const std::string name :
         {"tuning", "speed", "frequency", "contrast", "population", "aperture", "capture", "surround"})
    {
        const std::string table = readFile("out/" + name + ".csv");
        EXPECT_GT(split(table, '\n').size(), 10u) << name;
        EXPECT_EQ(std::string::npos, table.find("nan")) << name;
        EXPECT_EQ(920, readImage("out/" + name + ".png").cols);
    }
    for (const char* verdict : {"V1: component", "MT: pattern"})
        EXPECT_NE(std::string::npos, readFile("out/pattern.csv").find(verdict)) << verdict;
    // The tables keep the responses as they are.
    const cv::optflow::CellResponses cells = cv::optflow::probeCells(
        *cv::optflow::createOptFlow_BioInspired(cv::optflow::BioInspiredFlow::PRESET_FFV1MT),
        cv::optflow::stimuli::grating({128, 128}, 5, 0, 0.6, 0.25, 0.5).frames);
    const std::string response = cv::format("%.8g\n", cv::mean(cells.mt[6](cv::Rect(32, 32, 64, 64)))[0]);
    EXPECT_NE(std::string::npos, readFile("out/tuning.csv").find("\"MT, grating\",0," + response));
    EXPECT_NE(std::string::npos, readFile("out/contrast.csv").find("\"MT, speed 0.9\",0.5," + response));
}

TEST(FloFile, a_bad_header_is_refused_before_allocation)
{
    const auto errorFor = [](int32_t width, int32_t height, size_t floats) {
        const int32_t size[2] = {width, height};
        std::istringstream file("PIEH" + std::string(reinterpret_cast<const char*>(size), 8) +
                                std::string(4 * floats, '\0'));
        try
        {
            return cv::format("%d rows", parseFlo(file, "x.flo").rows);
        }
        catch (const FileError& error)
        {
            return std::string(error.what());
        }
    };
    EXPECT_EQ("3 rows", errorFor(2, 3, 12));
    for (const int32_t side : {0, -1, 16385, INT32_MAX, INT32_MIN})
        EXPECT_NE(std::string::npos, errorFor(side, side, 2).find("claims")) << side;
    for (const size_t floats : {0, 11, 13})
        EXPECT_NE(std::string::npos, errorFor(2, 3, floats).find("corrupt"));
    EXPECT_NE(std::string::npos, errorFor(8000, 8000, 2).find("corrupt"));
}

TEST(Metrics, match_values_worked_out_by_hand)
{
    const cv::Mat2f flow({1, 3}, {cv::Vec2f(1, 0), cv::Vec2f(0, 4), cv::Vec2f(9, 9)});
    const cv::Mat2f truth({1, 3}, {cv::Vec2f(0, 0), cv::Vec2f(0, 0), cv::Vec2f(NAN, NAN)});
    const Errors errors = measureErrors(flow, truth);
    EXPECT_NEAR(2.5, errors.endpoint, 1e-9);
    EXPECT_NEAR((45 + 75.9638) / 2, errors.angular, 1e-3);
    EXPECT_EQ(50, errors.outliers);
    EXPECT_NEAR(4, confidentError(flow, truth, cv::Mat1f({1, 3}, {0.1f, 0.5f, 0.9f})), 1e-5);
}

} // namespace
} // namespace cli
