// SPDX-License-Identifier: Apache-2.0

// Accuracy on Middlebury, Yosemite, Sintel, KITTI and the broad set.

#include "public_data.hpp"

#include <iostream>

namespace opencv_test {
namespace {

using Names = std::vector<String>;

//! The sequences that the papers report.
const Names PAPERS_SIX = {"Grove2", "Grove3", "Hydrangea", "RubberWhale", "Urban2", "Urban3"},
            PAPERS_SEVEN = {"Grove2", "Grove3", "Hydrangea", "RubberWhale", "Urban2", "Urban3", "Cloudless"};

//! The mean angle between the vectors (u, v, 1), in degrees.
double angularError(const Mat2f& flow, const Mat2f& truth)
{
    double sum = 0, known = 0;
    for (int i = 0; i < int(truth.total()); i++)
        if (!std::isnan(truth(i)[0]))
        {
            const Vec3d found(flow(i)[0], flow(i)[1], 1), expected(truth(i)[0], truth(i)[1], 1);
            sum += std::acos(
                std::min(found.dot(expected) / std::sqrt(found.dot(found) * expected.dot(expected)), 1.));
            known++;
        }
    return sum / known * 180 / CV_PI;
}

//! The mean endpoint error of the half of the known pixels that have the higher score.
double errorOfBetterHalf(const Mat& flow, const Mat& truth, const Mat1f& scores)
{
    const Mat1f errors = distances(flow, truth);
    std::vector<int> known;
    for (int i = 0; i < int(errors.total()); i++)
        if (!std::isnan(errors(i)))
            known.push_back(i);
    const size_t half = (known.size() + 1) / 2;
    std::nth_element(known.begin(), known.begin() + ptrdiff_t(half), known.end(),
                     [&](int a, int b) { return scores(a) > scores(b); });
    double sum = 0;
    for (size_t i = 0; i < half; i++)
        sum += errors(known[i]);
    return sum / double(half);
}

double percentBelow(const Mat& errors, const Mat& bounds)
{
    return 100. * countNonZero(errors < bounds) / countNonZero(errors >= 0);
}

//! As the command does, this gives grey frames to the presets that use no colour.
bool takesColour(int preset)
{
    return preset >= BioInspiredFlow::PRESET_FAST && preset <= BioInspiredFlow::PRESET_ACCURATE;
}

struct MeanErrors
{
    double endpoint = 0, angular = 0, geometric = 1;
    double confidentShare = 0; //!< the error of the more confident half, over that of all pixels
};

MeanErrors meanErrors(const Ptr<BioInspiredFlow>& model, const Names& names, int frames,
                      bool inColour = false)
{
    const std::vector<PublicSample> samples = publicSamples(names);
    const double share = 1. / double(samples.size());
    MeanErrors means;
    for (const PublicSample& sample : samples)
    {
        const stimuli::Sequence sequence = sample.load(frames, inColour && takesColour(model->getPreset()));
        const Mat flow = flowOf(*model, sequence);
        Mat confidence;
        model->getConfidence(confidence);
        const double error = endpointError(flow, sequence.truth);
        means.endpoint += error * share;
        means.angular += angularError(flow, sequence.truth) * share;
        means.geometric *= std::pow(error, share);
        means.confidentShare += errorOfBetterHalf(flow, sequence.truth, confidence) / error * share;
    }
    return means;
}

TEST(Bioflow_PublicData, the_published_models_reach_their_papers)
{
    REQUIRE_PUBLIC_DATA();
    const Ptr<BioInspiredFlow> ffv1mt = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT),
                               trilateral = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT_TF),
                               ampd = createOptFlow_BioInspired(BioInspiredFlow::PRESET_AMPD),
                               multigrid = createOptFlow_BioInspired(BioInspiredFlow::PRESET_MULTIGRID);
    const double baseline = meanErrors(ffv1mt, PAPERS_SEVEN, 5).angular;
    EXPECT_LE(baseline, 9.05);
    EXPECT_LE(meanErrors(ffv1mt, PAPERS_SIX, 5).endpoint, 0.95);
    EXPECT_LE(meanErrors(ffv1mt, {"Clouds"}, 5).angular, 5.57);
    EXPECT_LT(meanErrors(trilateral, PAPERS_SEVEN, 5).angular, baseline);
    EXPECT_LE(meanErrors(ampd, PAPERS_SIX, 5).endpoint, 0.71);
    EXPECT_LE(meanErrors(ampd, PAPERS_SEVEN, 5).angular, 7.40);
    EXPECT_LE(meanErrors(ampd, {"Cloudless"}, 5).angular, 2.94);
    for (const bool poolingAlone : {false, true})
    {
        ampd->setUseAdaptivePooling(poolingAlone);
        ampd->setUseLateralDiffusion(!poolingAlone);
        EXPECT_LT(meanErrors(ampd, PAPERS_SEVEN, 5).angular, baseline) << poolingAlone;
    }
    EXPECT_LE(meanErrors(multigrid, {"middlebury"}, 2).endpoint, 1.0);
}

double errorOfDecoder(int decoder)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT);
    model->setDecoder(decoder);
    return meanErrors(model, PAPERS_SEVEN, 5).endpoint;
}

TEST(Bioflow_PublicData, the_decoders_reach_their_report)
{
    REQUIRE_PUBLIC_DATA();
    EXPECT_LE(errorOfDecoder(BioInspiredFlow::DECODER_IOC), 0.85);
    EXPECT_LE(errorOfDecoder(BioInspiredFlow::DECODER_ML), 1.06);
    EXPECT_LE(errorOfDecoder(BioInspiredFlow::DECODER_LEARNED), 0.84);
}

// This guards the measured figure. The network misses its target of 1.0; see doc/benchmarks.md.
TEST(Bioflow_PublicData, the_shipped_network_keeps_its_documented_error)
{
    REQUIRE_PUBLIC_DATA();
    EXPECT_LE(errorOfDecoder(BioInspiredFlow::DECODER_NEURAL), 1.13);
}

TEST(Bioflow_PublicData, the_recurrent_presets_reach_their_targets)
{
    REQUIRE_PUBLIC_DATA();
    const Names hard = {"sintel", "kitti"};
    const double middleburyTargets[] = {0.58, 0.39, 0.26, 0.21}, hardTargets[] = {4.0, 3.4, 2.9, 2.6},
                 broadTargets[] = {3.3, 2.35, 1.6, 1.35};
    for (int preset = BioInspiredFlow::PRESET_ULTRAFAST; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
    {
        SCOPED_TRACE(preset);
        const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
        const MeanErrors middlebury = meanErrors(model, {"middlebury"}, 2),
                         sintel = meanErrors(model, {"sintel"}, 2);
        const double twoFrames = meanErrors(model, hard, 2).geometric;
        EXPECT_LE(middlebury.endpoint, middleburyTargets[preset]);
        EXPECT_LE(twoFrames, hardTargets[preset]);
        EXPECT_LE(meanErrors(model, {"broad"}, 2).geometric, broadTargets[preset]);
        EXPECT_LE(middlebury.confidentShare, 0.6);
        EXPECT_LE(sintel.confidentShare, 0.6);
        if (preset >= BioInspiredFlow::PRESET_MEDIUM)
        {
            EXPECT_LE(meanErrors(model, hard, 3).geometric, 0.9 * twoFrames);
        }
    }
    const Ptr<BioInspiredFlow> accurate = createOptFlow_BioInspired(BioInspiredFlow::PRESET_ACCURATE);
    EXPECT_LE(meanErrors(accurate, {"Cloudless"}, 2).endpoint, 0.11);
    EXPECT_LE(meanErrors(accurate, {"kitti"}, 2).endpoint, 0.80);
}

TEST(Bioflow_PublicData, the_competition_reaches_its_targets_in_colour)
{
    REQUIRE_PUBLIC_DATA();
    const double middleburyTargets[] = {0.53, 0.36, 0.235, 0.19}, broadTargets[] = {2.97, 2.1, 1.35, 1.12};
    for (int preset = BioInspiredFlow::PRESET_ULTRAFAST; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
    {
        const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
        EXPECT_LE(meanErrors(model, {"middlebury"}, 2, true).endpoint, middleburyTargets[preset]) << preset;
        EXPECT_LE(meanErrors(model, {"broad"}, 2, true).geometric, broadTargets[preset]) << preset;
    }
    EXPECT_LE(meanErrors(createOptFlow_BioInspired(), {"broad"}, 2).geometric, 1.40);
}

TEST(Bioflow_PublicData, the_uncertainty_is_calibrated_and_the_backward_flow_is_as_good_as_a_second_call)
{
    REQUIRE_PUBLIC_DATA();
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    for (const String dataset : {"middlebury", "broad"})
    {
        const std::vector<PublicSample> samples = publicSamples({dataset});
        const double share = 1. / double(samples.size());
        double below = 0, belowThrice = 0, surerHalf = 1, backwardOverDirect = 1;
        for (const PublicSample& sample : samples)
        {
            const stimuli::Sequence sequence = sample.load(2, true);
            Mat flow = flowOf(*model, sequence), uncertainty, backward;
            model->getUncertainty(uncertainty);
            const double error = endpointError(flow, sequence.truth);
            below += percentBelow(distances(flow, sequence.truth), uncertainty) * share;
            belowThrice += percentBelow(distances(flow, sequence.truth), 3 * uncertainty) * share;
            surerHalf *= std::pow(errorOfBetterHalf(flow, sequence.truth, Mat(-uncertainty)) / error, share);
            model->calc(sequence.frames[1], sequence.frames[0], flow);
            model->getBackwardFlow(backward);
            backwardOverDirect *= std::pow(endpointError(backward, sequence.truth) / error, share);
        }
        EXPECT_NEAR(50, below, 10) << dataset;
        EXPECT_GE(belowThrice, 85) << dataset;
        if (dataset == "broad")
            EXPECT_LE(surerHalf, 0.17);
        else
            EXPECT_LE(backwardOverDirect, 1.05);
    }
}

// BIOFLOW_ALL_PARITY widens this from two sequences to all, which takes minutes on a CPU device.
TEST(Bioflow_PublicData, OCL_agrees_with_the_cpu)
{
    REQUIRE_PUBLIC_DATA();
    REQUIRE_OPENCL_IF(true);
    const bool all = std::getenv("BIOFLOW_ALL_PARITY") != nullptr;
    const std::vector<PublicSample> samples =
        publicSamples(all ? Names{"middlebury", "yosemite", "sintel", "kitti"} : Names{"Clouds", "ambush_4"});
    for (const int preset : {0, 1, 2, 3, +BioInspiredFlow::PRESET_FFV1MT, +BioInspiredFlow::PRESET_FFV1MT_TF,
                             +BioInspiredFlow::PRESET_AMPD})
    {
        const Ptr<BioInspiredFlow> onHost = createOptFlow_BioInspired(preset),
                                   onDevice = createOptFlow_BioInspired(preset);
        double largest = 0;
        for (const PublicSample& sample : samples)
            for (int frames = all ? 2 : 5; frames <= 5; frames += 3)
            {
                SCOPED_TRACE(format("preset %d, %s", preset, sample.name.c_str()));
                const stimuli::Sequence sequence = sample.load(frames, takesColour(preset));
                UMat result;
                onDevice->calcSequence(sequence.frames, sequence.reference, result);
                ASSERT_TRUE(onDevice->usedOpenCL());
                const Mat expected = flowOf(*onHost, sequence), found = result.getMat(ACCESS_READ);
                const bool fast = sample.dataset == "sintel" && cv::norm(sequence.truth, NORM_INF) > 30;
                EXPECT_TRUE(agreesWithCpu(found, expected, preset, fast ? 0.05 : 0.01));
                const double error = endpointError(expected, sequence.truth);
                EXPECT_NEAR(error, endpointError(found, sequence.truth), 0.01 * error);
                largest = std::max(largest, endpointError(found, expected));
            }
        std::cout << "Preset " << preset << ": the largest mean distance is " << largest << " pixels\n";
    }
}

} // namespace
} // namespace opencv_test
