// SPDX-License-Identifier: Apache-2.0

#include "../variants.hpp"

namespace opencv_test {
namespace {

using cv::optflow::BioInspiredDecoderTrainer;

Ptr<BioInspiredFlow> withDecoder(int decoder, int preset = BioInspiredFlow::PRESET_FFV1MT)
{
    return Variant{"", preset, false, decoder}.create();
}

String trainedOnDots(const Ptr<BioInspiredFlow>& model, int seed, int epochs)
{
    const Ptr<BioInspiredDecoderTrainer> trainer = BioInspiredDecoderTrainer::create(model, seed);
    for (int i = 0; i < 12; i++)
    {
        const stimuli::Sequence dots =
            stimuli::randomDots(Size(40, 40), 2, Point2d(std::cos(i), std::sin(i)) * 0.5, i);
        trainer->addSequence(dots.frames, 0, dots.truth, 5);
    }
    trainer->train(epochs);
    return trainer->serialize();
}

TEST(Bioflow_Decoders, each_works_on_each_preset_without_a_file)
{
    for (int preset :
         {BioInspiredFlow::PRESET_FFV1MT, BioInspiredFlow::PRESET_FFV1MT_TF, BioInspiredFlow::PRESET_AMPD})
        for (int decoder = BioInspiredFlow::DECODER_LINEAR; decoder <= BioInspiredFlow::DECODER_NEURAL;
             decoder++)
            for (int frames : {2, 3, 5})
            {
                const stimuli::Sequence dots = movingDots(Size(96, 80), frames);
                EXPECT_LT(endpointError(flowOf(*withDecoder(decoder, preset), dots), dots.truth), 0.5)
                    << preset << " " << decoder << " " << frames;
            }
}

TEST(Bioflow_Decoders, the_network_gives_zero_for_still_frames_of_any_size)
{
    const Ptr<BioInspiredFlow> model = withDecoder(BioInspiredFlow::DECODER_NEURAL);
    for (Size size : {Size(1, 1), Size(70, 1), Size(45, 33)})
        for (int frames : {2, 5})
        {
            stimuli::Sequence still = movingDots(size, frames, Point2f());
            EXPECT_LT(meanSpeed(flowOf(*model, still)), 1e-3) << size;
            for (Mat& frame : still.frames)
                frame.colRange(0, size.width / 2) = 90;
            EXPECT_LT(meanSpeed(flowOf(*model, still)), 1e-3) << size;
        }
}

TEST(Bioflow_Decoders, trained_weights_decode_unseen_dots_and_follow_the_seed)
{
    const stimuli::Sequence unseen = stimuli::randomDots(Size(40, 40), 2, Point2f(0.3f, -0.4f), 99);
    for (int decoder : {BioInspiredFlow::DECODER_LEARNED, BioInspiredFlow::DECODER_NEURAL})
    {
        const Ptr<BioInspiredFlow> model = withDecoder(decoder);
        model->setParameter("numScales", 1);
        model->setParameter("gaborSigma", 2.f);
        const String weights = trainedOnDots(model, 1, 4);
        EXPECT_EQ(weights, trainedOnDots(model, 1, 4));
        model->loadDecoderWeights(TemporaryFile(weights).path);
        EXPECT_LT(endpointError(flowOf(*model, unseen), unseen.truth), 0.2) << decoder;
        EXPECT_TRUE(refuses([&] { withDecoder(decoder)->loadDecoderWeights(TemporaryFile(weights).path); },
                            {"another filter bank", "gaborSigma = 2 "}));
    }
}

TEST(Bioflow_Decoders, damaged_weight_files_get_a_clear_error)
{
    const Ptr<BioInspiredFlow> model = withDecoder(BioInspiredFlow::DECODER_LEARNED);
    const String weights = trainedOnDots(model, 1, 1);
    const auto refused = [&](const String& text, const String& cause) {
        const TemporaryFile file(text);
        return refuses([&] { model->loadDecoderWeights(file.path); }, {file.path, cause});
    };
    const auto edited = [&](const String& from, const String& to) {
        return String(weights).replace(weights.find(from), from.size(), to);
    };
    for (size_t length = 0; length + 2 < weights.size(); length += 97)
        EXPECT_TRUE(refused(weights.substr(0, length), "truncated")) << length;
    EXPECT_TRUE(refused(edited("formatVersion: 1", "formatVersion: 7"), "formatVersion is 7"));
    EXPECT_TRUE(refused(edited("output: [", "output: [ 1.,"), "output must be a list of"));
    EXPECT_TRUE(refused(edited("frames: 2", "frames: 9"), "2 to 5 frames"));

    model->loadDecoderWeights(TemporaryFile(weights).path);
    EXPECT_TRUE(refuses([&] { flowOf(*model, movingDots(Size(32, 32), 5)); }, {"window of 5 frames"}));
}

TEST(Bioflow_Decoders, shipped_weights_refuse_another_filter_bank)
{
    for (int decoder : {BioInspiredFlow::DECODER_LEARNED, BioInspiredFlow::DECODER_NEURAL})
    {
        const Ptr<BioInspiredFlow> model = withDecoder(decoder);
        model->setParameter("spatialFrequency", 0.2f);
        EXPECT_TRUE(
            refuses([&] { flowOf(*model, movingDots(Size(32, 32))); }, {"shipped", "spatialFrequency"}));
    }
}

} // namespace
} // namespace opencv_test
