// SPDX-License-Identifier: Apache-2.0

// The formats beyond the flow itself, --pairs, --reference and --mask, and the samples that use those
// outputs.

#include "command_test.hpp"

#include <opencv2/imgproc.hpp>

#include <sstream>

namespace cli {
namespace {

class Measuring : public Command
{
protected:
    //! Ranges that share a folder, and a run that lost files and is resumed, must equal a whole run.
    static void expectPartsEqualTheWhole(const std::string& job, const std::vector<std::string>& lost)
    {
        ASSERT_TRUE(succeeds(job + " -o whole"));
        for (const char* range : {"5:", "1:2", "2:5", ":1"})
            ASSERT_TRUE(succeeds(job + " -o parts --resume --threads 1 --range " + range));
        EXPECT_EQ(contentOf("whole"), contentOf("parts"));
        for (const std::string& file : lost)
        {
            ASSERT_TRUE(fs::remove("parts/" + file));
            ASSERT_TRUE(succeeds(job + " -o parts --resume"));
            EXPECT_EQ(contentOf("whole"), contentOf("parts")) << file;
        }
    }

    static std::string example(const std::string& name)
    {
        return "'" + (fs::path(BIOFLOW_COMMAND).parent_path() / ("example_" + name)).string() + "' ";
    }
};

TEST_F(Measuring, the_formats_hold_the_outputs_of_the_library)
{
    const std::vector<cv::Mat> frames = dots(7);
    writeFrames("in", frames);
    expectPartsEqualTheWhole("flow in --format backward,occlusion,uncertainty,camera,frames",
                             {"camera_000003.txt", "img_00001.jpg"});
    const cv::Ptr<cv::optflow::BioInspiredFlow> model = cv::optflow::createOptFlow_BioInspired();
    cv::Mat map;
    model->calcSequence(frames, 2, map);
    model->getBackwardFlow(map);
    EXPECT_EQ(0, distance({map}, {readFlow("whole/backward_000002.flo")}));
    model->getOcclusion(map);
    EXPECT_EQ(0, distance({map}, {readImage("whole/occlusion_000002.png")}));
    model->getUncertainty(map);
    const std::string npy = readFile("whole/uncertainty_000002.npy");
    EXPECT_TRUE(holds(npy, {"'shape': (49, 65)"}));
    EXPECT_EQ(std::string(map.ptr<char>(), 4 * map.total()), npy.substr(128));
    std::istringstream camera(readFile("whole/camera_000002.txt"));
    for (const double expected : model->getCameraMotion().val)
    {
        double value = NAN;
        camera >> value;
        EXPECT_NEAR(expected, value, 1e-8);
    }
    EXPECT_LT(distance({frames[2]}, {readImage("whole/img_00003.jpg")}), 12);
    EXPECT_TRUE(fails("flow in -o other --preset ampd --format flo,camera", {"'camera'", "medium"}));
    EXPECT_FALSE(fs::exists("other"));
}

TEST_F(Measuring, frames_are_in_colour_and_scaled_for_every_preset)
{
    ffmpeg("-f lavfi -i testsrc2=s=96x64:r=25:d=0.12 in.mp4");
    ASSERT_TRUE(succeeds(
        "flow in.mp4 -o out --preset ultrafast --format frames,xy-jpg --short-side 32 --jpg-start 0"));
    const cv::Mat frame = readImage("out/img_00000.jpg");
    EXPECT_EQ(cv::Size(48, 32), frame.size());
    EXPECT_EQ(3, frame.channels());
    EXPECT_EQ(6, countFiles("out", ".jpg"));
}

TEST_F(Measuring, pairs_are_separate_from_each_other)
{
    std::vector<cv::Mat> frames = dots(15);
    for (size_t i = 2; i < frames.size(); i += 4)
        std::swap(frames[i], frames[std::min(i + 1, frames.size() - 1)]);
    writeFrames("in", frames);
    expectPartsEqualTheWhole("flow in --pairs --format flo,backward", {"flow_000004.flo"});
    EXPECT_EQ(14, countFiles("whole", ".flo"));
    cv::Mat expected;
    cv::optflow::createOptFlow_BioInspired()->calc(frames[6], frames[7], expected);
    EXPECT_EQ(0, distance({expected}, {readFlow("whole/flow_000003.flo")}));
    EXPECT_TRUE(succeeds("flow in --pairs -o encoded", {"7 fields", "no partner"}));
    EXPECT_TRUE(fails("flow in --pairs -o other --range 7:", {"15 frames", "needs 16"}));
    EXPECT_TRUE(fails("flow in --pairs --step 2", {"exclude"}));
    EXPECT_TRUE(fails("flow in -o whole --format flo,backward --resume", {"pairs"}));
}

TEST_F(Measuring, every_field_is_from_the_reference)
{
    writeFrames("in", dots(8, {96, 64}));
    for (const int reference : {0, 3, 7})
    {
        SCOPED_TRACE(reference);
        const std::string job = "flow in --reference " + std::to_string(reference);
        expectPartsEqualTheWhole(job + " --format flo,uncertainty", {"flow_000001.flo", "flow_000006.flo"});
        for (int frame = 0; frame < 8; frame++)
        {
            const cv::Scalar mean =
                cv::mean(readFlow(cv::format("whole/flow_%06d.flo", frame))(cv::Rect(24, 16, 48, 32)));
            EXPECT_LT(cv::norm(mean - cv::Scalar(1.5, -0.5) * double(frame - reference)), 0.1) << frame;
        }
        ASSERT_TRUE(succeeds(job + " -o rest --format npy --range 5:", {"3 fields"}));
        EXPECT_TRUE(readFile("whole/flow_000006.flo").substr(12) ==
                    readFile("rest/flow_000006.npy").substr(128));
        ASSERT_TRUE(succeeds(job + " -o encoded", {"8 fields"}));
        const auto encoded = contentOf("encoded");
        fs::remove("encoded/color.mp4");
        fs::remove("encoded/flow_000005.flo");
        ASSERT_TRUE(succeeds(job + " -o encoded --resume", {"3 fields"}));
        EXPECT_EQ(encoded, contentOf("encoded"));
        for (const char* folder : {"whole", "parts", "rest", "encoded"})
            fs::remove_all(folder);
    }
    EXPECT_TRUE(fails("flow in -o other --reference 8", {"8 frames", "needs 9"}));
    EXPECT_TRUE(fails("flow in --reference 0 --format backward", {"--reference", "backward"}));
}

TEST_F(Measuring, what_is_outside_the_mask_has_no_effect)
{
    std::vector<cv::Mat> frames = dots(3, {96, 64});
    writeFrames("plain", frames);
    const cv::Rect outside(60, 0, 36, 64);
    for (cv::Mat& frame : frames)
        cv::randu(frame(outside), 0, 256);
    writeFrames("noisy", frames);
    cv::Mat1b mask(64, 96, 1);
    mask(outside) = 0;
    writeImage("mask.png", mask);
    for (const std::string options : {"", " --pairs", " --reference 0", " --resize 70x50"})
    {
        ASSERT_TRUE(succeeds("flow plain -o a --overwrite --mask mask.png --format flo" + options));
        ASSERT_TRUE(succeeds("flow noisy -o b --overwrite --mask mask.png --format flo" + options));
        const std::string last = listFolder("a").back().filename().string();
        EXPECT_EQ(hashFile("a/" + last), hashFile("b/" + last)) << options;
    }
    ASSERT_TRUE(succeeds("flow noisy -o c --mask mask.png"));
    expectDotsFlow("c/flow_000001.flo");
    EXPECT_TRUE(fails("flow noisy -o c --resume", {"mask"}));
    writeImage("small.png", mask.rowRange(0, 9));
    EXPECT_TRUE(fails("flow noisy -o d --mask small.png", {"small.png", "96x9", "96x64"}));
    writeImage("black.png", mask * 0);
    EXPECT_TRUE(fails("flow noisy -o e --mask black.png", {"black all over"}));
}

TEST_F(Measuring, eval_scores_the_occlusion_where_there_are_masks)
{
    ASSERT_TRUE(succeeds("generate -o data --kind varied --scenes 4 --size 240x180"));
    ASSERT_TRUE(succeeds("generate -o data --scenes 1 --size 96x64"));
    ASSERT_TRUE(succeeds("eval data --methods medium --repeats 1 --csv t.csv"));
    const std::vector<std::string> lines = split(readFile("t.csv"), '\n'), means = split(lines.at(6), ',');
    EXPECT_TRUE(holds(lines[0], {"ms,surer_half,below,below_3x,occlusion_f1"}));
    EXPECT_EQ(',', lines[1].back());
    EXPECT_LT(std::stod(means.at(8)), 0.6);
    EXPECT_GT(std::stod(means.at(10)), 75);
    EXPECT_GT(std::stod(means.at(11)), 0.5);
}

TEST_F(Measuring, the_stabiliser_takes_out_a_shake)
{
    const cv::Mat world = dots(2, {240, 180})[0];
    std::vector<cv::Mat> frames(12);
    cv::RNG rng(1);
    for (cv::Mat& frame : frames)
        frame = world(cv::Rect{rng.uniform(4, 13), rng.uniform(4, 13), 224, 160});
    writeFrames("in", frames);
    ffmpeg("-i in/frame%d.png -c:v ffv1 -pix_fmt bgr0 shaky.avi");
    ASSERT_TRUE(says(shell(example("stabilise") + "shaky.avi steady.avi"), true, {}));
    const std::vector<cv::Mat> steady = footageOf("steady.avi").frames;
    ASSERT_EQ(frames.size(), steady.size());
    cv::Mat flow;
    for (size_t i = 1; i < steady.size(); i++)
    {
        cv::optflow::createOptFlow_BioInspired()->calc(steady[i - 1], steady[i], flow);
        EXPECT_LT(cv::norm(cv::mean(flow(cv::Rect(20, 20, 180, 120)))), 0.2) << i;
    }
    EXPECT_TRUE(says(shell(example("stabilise") + "missing.avi out.avi"), false, {"missing.avi"}));
}

TEST_F(Measuring, the_doubler_finds_the_frames_in_between_and_blends_no_cut)
{
    const std::vector<cv::Mat> all = dots(3, {224, 160});
    cv::Mat other;
    cv::flip(all[0], other, -1);
    writeFrames("in", {all[0], all[2], other});
    ffmpeg("-i in/frame%d.png -c:v ffv1 -pix_fmt bgr0 slow.avi");
    ASSERT_TRUE(says(shell(example("double_frame_rate") + "slow.avi doubled.avi"), true, {}));
    const std::vector<cv::Mat> doubled = footageOf("doubled.avi").frames;
    ASSERT_EQ(5u, doubled.size());
    EXPECT_LT(cv::norm(all[1], doubled[1]), 0.35 * cv::norm(all[1], (all[0] + all[2]) / 2));
    EXPECT_LT(cv::norm(all[2], doubled[3]), 0.2 * cv::norm(all[2], other));
}

TEST_F(Measuring, the_tracking_sample_follows_the_centre)
{
    writeFrames("in", dots(5, {96, 64}));
    ffmpeg("-i in/frame%d.png -c:v ffv1 -pix_fmt bgr0 in.avi");
    const Result result = shell(example("track") + "in.avi");
    ASSERT_TRUE(says(result, true, {"0 pixels"}));
    EXPECT_NEAR(54, std::stod(result.output.substr(result.output.rfind('[') + 1)), 0.3);
}

} // namespace
} // namespace cli
