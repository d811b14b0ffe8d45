// SPDX-License-Identifier: Apache-2.0

// Accuracy on Middlebury, Yosemite, Sintel, KITTI and the broad set, in the folder that BIOFLOW_DATA names.

#include "evaluation/datasets.hpp"
#include "evaluation/methods.hpp"
#include "evaluation/metrics.hpp"

#include "../../../test/opencl_device.hpp"

#include <gtest/gtest.h>
#include <opencv2/core/ocl.hpp>

namespace cli {
namespace {

using Samples = std::vector<Sample>;

class PublicData : public testing::Test
{
protected:
    void SetUp() override
    {
        if (!root())
            GTEST_SKIP() << "BIOFLOW_DATA is not set";
    }

    static const char* root() { return std::getenv("BIOFLOW_DATA"); }

    //! By the name of a data set or of a sequence.
    static Samples named(const std::string& names)
    {
        const Samples all = findSamples({root()});
        Samples chosen;
        for (const std::string& name : split(names, ','))
        {
            const size_t before = chosen.size();
            std::copy_if(all.begin(), all.end(), std::back_inserter(chosen),
                         [&](const Sample& s) { return s.name == name || s.dataset == name; });
            EXPECT_GT(chosen.size(), before) << name << " is missing";
        }
        return chosen;
    }

    struct Means
    {
        double endpoint = 0, angular = 0, geometric = 1, confidentShare = 0;
    };

    static Means measure(const std::string& specification, const std::string& names, int frames,
                         bool inColour = false)
    {
        Method method(specification, false);
        const Samples samples = named(names);
        const double share = 1. / double(samples.size());
        Means means;
        for (const Sample& sample : samples)
        {
            const Sequence sequence = sample.load(frames, inColour);
            cv::Mat flow, confidence;
            method.compute(sequence.frames, sequence.reference, flow);
            method.ours()->getConfidence(confidence);
            const Errors errors = measureErrors(flow, sequence.truth);
            means.endpoint += errors.endpoint * share;
            means.angular += errors.angular * share;
            means.geometric *= std::pow(errors.endpoint, share);
            means.confidentShare +=
                confidentError(flow, sequence.truth, confidence) / errors.endpoint * share;
        }
        return means;
    }

    const std::string six = "Grove2,Grove3,Hydrangea,RubberWhale,Urban2,Urban3", seven = six + ",Cloudless",
                      hard = "sintel,kitti";
};

TEST_F(PublicData, the_published_models_reach_their_papers)
{
    const double baseline = measure("ffv1mt", seven, 5).angular;
    EXPECT_LE(baseline, 9.05);
    EXPECT_LE(measure("ffv1mt", six, 5).endpoint, 0.95);
    EXPECT_LE(measure("ffv1mt", "Clouds", 5).angular, 5.57);
    EXPECT_LE(measure("ampd", six, 5).endpoint, 0.71);
    EXPECT_LE(measure("ampd", seven, 5).angular, 7.40);
    EXPECT_LE(measure("ampd", "Cloudless", 5).angular, 2.94);
    for (const char* extension : {"ffv1mt-tf", "ampd:useAdaptivePooling=0", "ampd:useLateralDiffusion=0"})
        EXPECT_LT(measure(extension, seven, 5).angular, baseline) << extension;
    EXPECT_LE(measure("multigrid", "middlebury", 2).endpoint, 1.0);
}

TEST_F(PublicData, the_decoders_reach_their_report)
{
    EXPECT_LE(measure("ffv1mt:decoder=ioc", seven, 5).endpoint, 0.85);
    EXPECT_LE(measure("ffv1mt:decoder=ml", seven, 5).endpoint, 1.06);
    EXPECT_LE(measure("ffv1mt:decoder=learned", seven, 5).endpoint, 0.84);
}

// This guards the measured figure. The network misses its target of 1.0; see doc/benchmarks.md.
TEST_F(PublicData, the_shipped_network_keeps_its_documented_error)
{
    EXPECT_NEAR(measure("ffv1mt:decoder=neural", seven, 5).endpoint, 1.17, 0.02);
}

TEST_F(PublicData, the_recurrent_presets_reach_their_targets)
{
    const std::tuple<std::string, double, double, double> targets[] = {{"ultrafast", 0.58, 4.0, 3.3},
                                                                       {"fast", 0.39, 3.4, 2.35},
                                                                       {"medium", 0.26, 2.9, 1.6},
                                                                       {"accurate", 0.21, 2.6, 1.35}};
    for (const auto& [preset, middleburyTarget, hardTarget, broadTarget] : targets)
    {
        SCOPED_TRACE(preset);
        const Means middlebury = measure(preset, "middlebury", 2), sintel = measure(preset, "sintel", 2);
        const double twoFrames = measure(preset, hard, 2).geometric;
        EXPECT_LE(middlebury.endpoint, middleburyTarget);
        EXPECT_LE(twoFrames, hardTarget);
        EXPECT_LE(measure(preset, "broad", 2).geometric, broadTarget);
        EXPECT_LE(middlebury.confidentShare, 0.6);
        EXPECT_LE(sintel.confidentShare, 0.6);
        if (preset == "medium" || preset == "accurate")
        {
            EXPECT_LE(measure(preset, hard, 3).geometric, 0.9 * twoFrames);
        }
    }
    EXPECT_LE(measure("accurate", "Cloudless", 2).endpoint, 0.11);
    EXPECT_LE(measure("accurate", "kitti", 2).endpoint, 0.80);
}

TEST_F(PublicData, the_competition_reaches_its_targets_in_colour)
{
    const std::tuple<std::string, double, double> targets[] = {
        {"ultrafast", 0.53, 2.97}, {"fast", 0.36, 2.1}, {"medium", 0.235, 1.35}, {"accurate", 0.19, 1.12}};
    for (const auto& [preset, middleburyTarget, broadTarget] : targets)
    {
        EXPECT_LE(measure(preset, "middlebury", 2, true).endpoint, middleburyTarget) << preset;
        EXPECT_LE(measure(preset, "broad", 2, true).geometric, broadTarget) << preset;
    }
    EXPECT_LE(measure("medium", "broad", 2).geometric, 1.40);
}

TEST_F(PublicData, the_uncertainty_is_calibrated_and_the_backward_flow_is_as_good_as_a_second_call)
{
    Method method("medium", false);
    for (const std::string dataset : {"middlebury", "broad"})
    {
        const Samples samples = named(dataset);
        const double share = 1. / double(samples.size());
        double below = 0, belowThrice = 0, surerHalf = 1, backwardOverDirect = 1;
        for (const Sample& sample : samples)
        {
            const Sequence sequence = sample.load(2, true);
            cv::Mat flow, map;
            method.compute(sequence.frames, 0, flow);
            method.ours()->getUncertainty(map);
            const double error = measureErrors(flow, sequence.truth).endpoint;
            below += percentBelow(flow, sequence.truth, map) * share;
            belowThrice += percentBelow(flow, sequence.truth, 3 * map) * share;
            surerHalf *= std::pow(confidentError(flow, sequence.truth, -map) / error, share);
            method.compute({sequence.frames[1], sequence.frames[0]}, 0, flow);
            method.ours()->getBackwardFlow(map);
            backwardOverDirect *= std::pow(measureErrors(map, sequence.truth).endpoint / error, share);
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
TEST_F(PublicData, OCL_agrees_with_the_cpu)
{
    if (!opencv_test::hasWorkingOpenCL())
        GTEST_SKIP() << "there is no OpenCL device";
    const bool all = std::getenv("BIOFLOW_ALL_PARITY") != nullptr;
    for (const std::string& preset : split("ultrafast,fast,medium,accurate,ffv1mt,ffv1mt-tf,ampd", ','))
    {
        Method onHost(preset, false), onDevice(preset, true);
        double largest = 0;
        for (const Sample& sample :
             named(all ? "middlebury,yosemite,sintel,kitti" : "Clouds,ambush_4/frame_0006"))
            for (int frames = all ? 2 : 5; frames <= 5; frames += 3)
            {
                const Sequence sequence = sample.load(frames, true);
                cv::Mat expected, found;
                onHost.compute(sequence.frames, sequence.reference, expected);
                onDevice.compute(sequence.frames, sequence.reference, found);
                ASSERT_TRUE(onDevice.ours()->usedOpenCL());
                const double distance = measureErrors(found, expected).endpoint,
                             error = measureErrors(expected, sequence.truth).endpoint;
                const bool fast = sample.dataset == "sintel" && cv::norm(sequence.truth, cv::NORM_INF) > 30;
                EXPECT_LE(distance, fast ? 0.05 : 0.01) << preset << " " << sample.name;
                EXPECT_NEAR(error, measureErrors(found, sequence.truth).endpoint, 0.01 * error)
                    << preset << " " << sample.name;
                largest = std::max(largest, distance);
            }
        std::cout << preset << ": the largest mean distance is " << largest << " pixels\n";
    }
}

} // namespace
} // namespace cli
