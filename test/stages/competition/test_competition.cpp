// SPDX-License-Identifier: Apache-2.0

// What the learned competition achieves, and its weight files.

#include "../../../src/embedded.hpp"
#include "../../helpers.hpp"

namespace opencv_test {
namespace {

const int COMPETING_PRESETS[] = {BioInspiredFlow::PRESET_FAST, BioInspiredFlow::PRESET_MEDIUM,
                                 BioInspiredFlow::PRESET_ACCURATE};

stimuli::Sequence converted(stimuli::Sequence scene, int code)
{
    for (Mat& frame : scene.frames)
        cvtColor(frame, frame, code);
    return scene;
}

//! With seeds that the trainer does not use.
std::vector<stimuli::Sequence> colourScenes(size_t count)
{
    std::vector<stimuli::Sequence> scenes;
    for (int seed = 1; scenes.size() < count; seed++)
    {
        const stimuli::Sequence scene = stimuli::variedScene(seed, Size(320, 240));
        if (scene.frames[0].channels() == 3)
            scenes.push_back(scene);
    }
    return scenes;
}

double geometricError(BioInspiredFlow& model, const std::vector<stimuli::Sequence>& scenes)
{
    double logSum = 0;
    for (const stimuli::Sequence& scene : scenes)
        logSum += std::log(endpointError(flowOf(model, scene), scene.truth) + 0.05);
    return std::exp(logSum / double(scenes.size()));
}

//! A whole file, in which the lean form doubts other pixels than the shipped one does.
String otherWeights()
{
    String weights = bioflow::embeddedFile("competition.yml");
    return weights.replace(weights.find("e-01"), 4, "e+02");
}

TEST(Bioflow_Competition, lowers_the_error_and_more_so_in_colour)
{
    const std::vector<stimuli::Sequence> colour = colourScenes(16);
    std::vector<stimuli::Sequence> grey;
    grey.reserve(colour.size());
    for (const stimuli::Sequence& scene : colour)
        grey.push_back(converted(scene, COLOR_BGR2GRAY));
    for (int preset : {BioInspiredFlow::PRESET_MEDIUM, BioInspiredFlow::PRESET_ACCURATE})
    {
        const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
        const double inColour = geometricError(*model, colour), inGrey = geometricError(*model, grey);
        EXPECT_LT(inColour, 0.98 * inGrey) << preset;
        // No rival is so far from the pixel's own flow.
        model->setParameter("competitionJump", 100);
        EXPECT_LT(inGrey, 0.9 * geometricError(*model, grey)) << preset;
    }
}

TEST(Bioflow_Competition, grey_frames_given_in_colour_give_the_same_bits)
{
    const stimuli::Sequence grey = converted(colourScenes(1)[0], COLOR_BGR2GRAY);
    for (int preset : COMPETING_PRESETS)
        for (int code : {COLOR_GRAY2BGR, COLOR_GRAY2BGRA})
        {
            const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
            EXPECT_TRUE(sameBits(flowOf(*model, grey), flowOf(*model, converted(grey, code)))) << preset;
        }
}

TEST(Bioflow_Competition, a_thin_limb_keeps_its_own_motion)
{
    const Size size(256, 192);
    for (int seed = 1; seed <= 3; seed++)
        for (const Rect& limb : {Rect(120, 40, 7, 110), Rect(70, 90, 110, 7)})
        {
            const Point shift = limb.width < limb.height ? Point(9, 2) : Point(-2, 8);
            const stimuli::Sequence scene = movingDots(size, 2, Point2f(-1, 0), seed);
            const Mat skin = movingDots(limb.size(), 2, Point2f(), seed + 9).frames[0] * 0.5 + 130;
            skin.copyTo(scene.frames[0](limb));
            skin.copyTo(scene.frames[1](limb + shift));
            const Mat truth(limb.size(), CV_32FC2, Scalar(shift.x, shift.y));
            for (int preset : {BioInspiredFlow::PRESET_MEDIUM, BioInspiredFlow::PRESET_ACCURATE})
                EXPECT_LT(endpointError(flowOf(*createOptFlow_BioInspired(preset), scene)(limb), truth),
                          0.3 * cv::norm(shift))
                    << "preset " << preset << ", seed " << seed << ", " << limb;
        }
}

TEST(Bioflow_Scenes, a_varied_scene_follows_its_seed_and_its_true_flow)
{
    const Point2f offsets[] = {{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    std::vector<double> residuals(5);
    for (int seed = 1; seed <= 8; seed++)
    {
        const stimuli::Sequence scene = stimuli::variedScene(seed, Size(160, 120));
        ASSERT_TRUE(sameBits(scene.frames[1], stimuli::variedScene(seed, Size(160, 120)).frames[1]));
        ASSERT_TRUE(checkRange(scene.truth));
        for (size_t i = 0; i < residuals.size(); i++)
        {
            Mat places = scene.truth.clone(), back = scene.frames[0].clone();
            places.forEach<Point2f>(
                [&](Point2f& place, const int* at) { place += Point2f(Point(at[1], at[0])) + offsets[i]; });
            remap(scene.frames[1], back, places, noArray(), INTER_LINEAR, BORDER_TRANSPARENT);
            residuals[i] += cv::norm(scene.frames[0], back, NORM_L1);
        }
    }
    EXPECT_LT(residuals[0], 0.9 * *std::min_element(residuals.begin() + 1, residuals.end()));
}

TEST(Bioflow_CompetitionWeights, loaded_ones_are_used_and_saved_with_the_parameters)
{
    const stimuli::Sequence scene = colourScenes(1)[0];
    const TemporaryFile weights(otherWeights()), parameters("");
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(), copy = createOptFlow_BioInspired();
    model->loadCompetitionWeights(weights.path);
    EXPECT_FALSE(sameBits(flowOf(*model, scene), flowOf(*copy, scene)));
    model->save(parameters.path);
    copy->loadParameters(parameters.path);
    EXPECT_TRUE(sameBits(flowOf(*model, scene), flowOf(*copy, scene)));
    const Ptr<BioInspiredFlow> published = createOptFlow_BioInspired(BioInspiredFlow::PRESET_AMPD);
    EXPECT_TRUE(refuses([&] { published->loadCompetitionWeights(weights.path); }, {"competitionWeights"}));
}

TEST(Bioflow_CompetitionWeights, damaged_files_get_a_clear_error_and_change_nothing)
{
    const stimuli::Sequence scene = colourScenes(1)[0];
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    const Mat before = flowOf(*model, scene);
    const String weights = otherWeights();
    const auto refused = [&](const String& text, const String& cause) {
        const TemporaryFile file(text);
        return refuses([&] { model->loadCompetitionWeights(file.path); }, {file.path, cause});
    };
    const auto edited = [&](const String& from, const String& to) {
        return String(weights).replace(weights.find(from), from.size(), to);
    };
    for (size_t length = 0; length + 2 < weights.size(); length += 4999)
        EXPECT_TRUE(refused(weights.substr(0, length), "truncated")) << length;
    EXPECT_TRUE(refused(edited("formatVersion: 2", "formatVersion: 7"), "formatVersion is 7"));
    EXPECT_TRUE(refused(edited("stage: competition", "decoder: neural"), "not weights of the competition"));
    EXPECT_TRUE(refused(edited("fullChoice", "other"), "'fullChoice' is missing"));
    EXPECT_TRUE(refused(edited("inputs: ", "inputs: 1"), "inputs"));
    EXPECT_TRUE(refused(edited("first: ", "first: 9"), "units"));
    EXPECT_TRUE(refused(edited("weights: [", "weights: [ 1.,"), "must be a list of"));
    EXPECT_TRUE(sameBits(before, flowOf(*model, scene)));
}

} // namespace
} // namespace opencv_test
