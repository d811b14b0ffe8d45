// SPDX-License-Identifier: Apache-2.0

// The recurrent presets on the kinds of footage that mislead flow methods.

#include "../helpers.hpp"

#include <map>

namespace opencv_test {
namespace {

const int RECURRENT_PRESETS[] = {BioInspiredFlow::PRESET_ULTRAFAST, BioInspiredFlow::PRESET_FAST,
                                 BioInspiredFlow::PRESET_MEDIUM, BioInspiredFlow::PRESET_ACCURATE};

Mat pairFlow(BioInspiredFlow& model, const Mat& first, const Mat& second)
{
    Mat flow;
    model.calc(first, second, flow);
    return flow;
}

Mat pairFlow(BioInspiredFlow& model, const stimuli::Sequence& scene)
{
    return pairFlow(model, scene.frames[scene.reference], scene.frames[scene.reference + 1]);
}

//! Without the pixels that leave the frame.
Mat visiblePart(const Mat& truth)
{
    Mat visible = truth.clone();
    const Rect2f frame(Point2f(), Size2f(truth.size()));
    visible.forEach<Point2f>([&](Point2f& flow, const int* at) {
        if (!frame.contains(flow + Point2f(Point(at[1], at[0]))))
            flow = Point2f(NAN, NAN);
    });
    return visible;
}

using Bioflow_Everyday = testing::TestWithParam<String>;

TEST_P(Bioflow_Everyday, the_pair_and_the_video_give_the_true_flow)
{
    // At a half and a quarter of the resolution, these are too small to be sure of.
    const bool isSmall = GetParam() == "ball" || GetParam() == "subtitles";
    // A blank object's edges show little of its speed of 2 to 4 pixels, and ULTRAFAST sees little of faint
    // detail.
    const std::map<String, Vec4d> hard = {{"plain-object", {1.6, 1.5, 1.5, 1.1}},
                                          {"wide-range", {1.2, 0.8, 0.6, 0.6}}};
    const Vec4d allowed = hard.count(GetParam()) ? hard.at(GetParam()) : Vec4d(1, 0.8, 0.6, 0.6);
    for (int seed = 1; seed <= 2; seed++)
    {
        const stimuli::Sequence scene = stimuli::everydayScene(GetParam(), seed, Size(400, 300));
        for (int preset = isSmall ? BioInspiredFlow::PRESET_MEDIUM : 0;
             preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
        {
            const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
            // ULTRAFAST matches at an eighth of the size, where fine chequers are blank. It must say so.
            const bool mayBeBlind = GetParam() == "chequers" && preset == BioInspiredFlow::PRESET_ULTRAFAST;
            for (const Mat& flow : {pairFlow(*model, scene), flowOf(*model, scene)})
            {
                Mat confidence;
                model->getConfidence(confidence);
                if (mayBeBlind && countNonZero(confidence) == 0)
                    EXPECT_EQ(0, meanSpeed(flow)) << seed;
                else
                    EXPECT_LT(endpointError(flow, scene.truth), isSmall ? 1 : allowed[preset])
                        << "preset " << preset << ", seed " << seed;
            }
        }
    }
}

std::string nameOfKind(const testing::TestParamInfo<String>& test)
{
    std::string name = test.param;
    std::replace(name.begin(), name.end(), '-', '_');
    return name;
}

INSTANTIATE_TEST_CASE_P(CPU, Bioflow_Everyday, testing::ValuesIn(stimuli::everydayKinds()), nameOfKind);

TEST(Bioflow_Scenes, an_unknown_kind_is_refused)
{
    EXPECT_TRUE(refuses([] { stimuli::everydayScene("rain", 1, Size(64, 64)); }, {"'rain'", "chequers"}));
}

TEST(Bioflow_LongRange, nothing_moves_and_nothing_is_trusted_at_a_cut)
{
    for (const char* kind : {"cut", "cut-to-black"})
        for (int preset : RECURRENT_PRESETS)
        {
            const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
            EXPECT_LT(meanSpeed(flowOf(*model, stimuli::everydayScene(kind, 3, Size(400, 300)))), 0.01)
                << kind << preset;
            Mat confidence;
            model->getConfidence(confidence);
            EXPECT_LT(cv::mean(confidence)[0], 0.01) << kind << preset;
        }
}

TEST(Bioflow_LongRange, chance_matches_in_noise_move_nothing)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    RNG rng(1);
    Mat first(144, 192, CV_8U), second(first.size(), CV_8U);
    for (int trial = 0; trial < 40; trial++)
    {
        rng.fill(first, RNG::NORMAL, 128, 1.5);
        rng.fill(second, RNG::NORMAL, 128, 1.5);
        EXPECT_LT(meanSpeed(pairFlow(*model, first, second)), 0.1) << trial;
    }
}

TEST(Bioflow_LongRange, follows_the_ground_under_a_driving_camera)
{
    stimuli::SceneOptions options;
    options.size = Size(480, 200);
    options.frames = 2;
    options.speed = 30;
    const double allowed[] = {2, 1.2, 0.7, 0.5};
    for (int seed = 1; seed <= 2; seed++)
    {
        const stimuli::Sequence road = stimuli::groundPlane(seed, options);
        for (int preset : RECURRENT_PRESETS)
            EXPECT_LT(
                endpointError(flowOf(*createOptFlow_BioInspired(preset), road), visiblePart(road.truth)),
                allowed[preset])
                << preset;
    }
}

TEST(Bioflow_LongRange, finds_a_quarter_of_the_width_in_large_frames)
{
    // Enlarged, since so large a texture takes long to make.
    const stimuli::Sequence pan = stimuli::everydayScene("fast-pan", 4, Size(640, 360));
    Mat first, second;
    resize(pan.frames[1], first, Size(), 6, 6);
    resize(pan.frames[2], second, Size(), 6, 6);
    const Mat truth(first.size(), CV_32FC2, Scalar(cv::mean(pan.truth) * 6));
    for (int preset : {BioInspiredFlow::PRESET_ULTRAFAST, BioInspiredFlow::PRESET_MEDIUM})
        EXPECT_LT(
            endpointError(pairFlow(*createOptFlow_BioInspired(preset), first, second), visiblePart(truth)), 3)
            << preset;
}

stimuli::Sequence layers(int seed, float speed = 8)
{
    stimuli::SceneOptions options;
    options.size = Size(384, 256);
    options.frames = 3;
    options.speed = speed;
    return stimuli::layeredScene(seed, options);
}

TEST(Bioflow_Adaptation, an_offset_changes_nothing)
{
    const stimuli::Sequence scene = layers(1);
    Mat first, second;
    scene.frames[1].convertTo(first, CV_16U, 1, 30000);
    scene.frames[2].convertTo(second, CV_16U, 1, 777);
    for (int preset : RECURRENT_PRESETS)
    {
        const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
        EXPECT_TRUE(sameBits(pairFlow(*model, scene), pairFlow(*model, first, second))) << preset;
    }
}

TEST(Bioflow_Adaptation, one_part_of_a_frame_leaves_the_rest_alone)
{
    const stimuli::Sequence scene = layers(2);
    const Rect part(0, 0, 80, 256), rest(192, 0, 192, 256);
    const std::map<String, std::function<void(Mat)>> edits = {
        {"white", [](Mat pixels) { pixels = 255; }},
        {"a fill value", [](Mat pixels) { pixels = -1e20; }},
        {"brighter", [](Mat pixels) { pixels *= 4; }},
        {"noise", [](Mat pixels) { RNG(1).fill(pixels, RNG::UNIFORM, 0, 255); }},
        {"a hot pixel", [](Mat pixels) { pixels.at<float>(99, 40) = 1e6f; }}};
    for (int preset : RECURRENT_PRESETS)
        for (const auto& edit : edits)
        {
            const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
            Mat first, second;
            scene.frames[1].convertTo(first, CV_32F);
            scene.frames[2].convertTo(second, CV_32F);
            edit.second(second(part));
            EXPECT_LT(endpointError(pairFlow(*model, first, second)(rest), pairFlow(*model, scene)(rest)),
                      preset < BioInspiredFlow::PRESET_MEDIUM ? 0.15 : 0.05)
                << edit.first << ", preset " << preset;
        }
}

TEST(Bioflow_ThirdFrame, a_misleading_one_does_no_harm)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    for (int seed = 1; seed <= 3; seed++)
    {
        stimuli::Sequence scene = layers(seed, 15);
        const double alone = endpointError(pairFlow(*model, scene), scene.truth);
        // A repeated frame, a reversal, and a cut.
        for (const Mat& previous : {scene.frames[1], scene.frames[2], layers(seed + 9).frames[0]})
        {
            scene.frames[0] = previous;
            EXPECT_LT(endpointError(flowOf(*model, scene), scene.truth), 1.05 * alone) << seed;
        }
    }
}

TEST(Bioflow_ThirdFrame, does_no_harm_to_thin_things)
{
    for (int preset : {BioInspiredFlow::PRESET_MEDIUM, BioInspiredFlow::PRESET_ACCURATE})
        for (const int speed : {0, 7})
        {
            const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
            double alone = 0, withPast = 0;
            for (int seed = 1; seed <= 6; seed++)
            {
                stimuli::Sequence scene = movingDots(Size(200, 160), 3, Point2f(-3, float(seed - 3)), seed);
                Mat truth(scene.truth.size(), CV_32FC2, Scalar::all(NAN));
                const auto bar = [&](int time) { return Rect(100 + speed * (time - 1), 40, 2 + seed, 80); };
                for (int time = 0; time < 3; time++)
                    scene.frames[time](bar(time)) = 250;
                truth(bar(1)) = Scalar(speed, 0);
                alone += endpointError(pairFlow(*model, scene), truth);
                withPast += endpointError(flowOf(*model, scene), truth);
            }
            EXPECT_LT(withPast / 6, 1.1 * alone / 6 + 0.05) << "preset " << preset << ", speed " << speed;
        }
}

TEST(Bioflow_Edges, the_outline_of_a_textured_object_is_smooth)
{
    const float radius = 60;
    const stimuli::Sequence disc =
        stimuli::centreSurround(Size(256, 192), 2, radius, Point2f(3, 1), Point2f(-2, 0), 1);
    const Mat flow = flowOf(*createOptFlow_BioInspired(), disc);
    const auto outlineLength = [](const Mat& field) {
        Mat u, edges;
        extractChannel(field, u, 0);
        morphologyEx(u > 0.5, edges, MORPH_GRADIENT, Mat());
        return countNonZero(edges);
    };
    EXPECT_NEAR(outlineLength(flow), outlineLength(disc.truth), 0.1 * outlineLength(disc.truth));
}

} // namespace
} // namespace opencv_test
