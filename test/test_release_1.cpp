// SPDX-License-Identifier: Apache-2.0

// A program written against release 1 (commit f21a235), and files that this release saved. Neither may
// change.

#include "releases.hpp"

// Some of these accessors are deprecated, and must still work.
CV_SUPPRESS_DEPRECATED_START

namespace opencv_test {
namespace {

template <typename T>
void checkAccessors(BioInspiredFlow& model, const char* key, void (BioInspiredFlow::*set)(T),
                    T (BioInspiredFlow::*get)() const, std::initializer_list<double> limits)
{
    for (const double limit : limits)
    {
        (model.*set)(T(limit));
        EXPECT_EQ(T(limit), (model.*get)()) << key;
        EXPECT_EQ(T(limit), T(writtenBy(model)[key].real())) << key;
    }
}

#define CHECK_ACCESSORS(model, Type, key, Name, low, high)                                                   \
    checkAccessors<Type>(*(model), #key, &BioInspiredFlow::set##Name, &BioInspiredFlow::get##Name,           \
                         {low, high})

TEST(Bioflow_Release1, every_accessor_keeps_its_type_key_and_range)
{
    const cv::Ptr<BioInspiredFlow> recurrent = BioInspiredFlow::create(),
                                   ffv1mt = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT),
                                   trilateral = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT_TF),
                                   ampd = createOptFlow_BioInspired(BioInspiredFlow::PRESET_AMPD),
                                   multigrid = createOptFlow_BioInspired(BioInspiredFlow::PRESET_MULTIGRID);
    CHECK_ACCESSORS(recurrent, int, numScales, NumScales, 1, 64);
    CHECK_ACCESSORS(recurrent, int, smallestSide, SmallestSide, 1, 4096);
    CHECK_ACCESSORS(recurrent, float, pyramidSigma, PyramidSigma, 0.1, 4);
    CHECK_ACCESSORS(recurrent, bool, useInitialFlow, UseInitialFlow, 0, 1);
    CHECK_ACCESSORS(recurrent, int, finestScale, FinestScale, 0, 2);
    CHECK_ACCESSORS(recurrent, float, scaleStep, ScaleStep, 0.5, 0.9);
    CHECK_ACCESSORS(recurrent, float, inputSigma, InputSigma, 0, 3);
    CHECK_ACCESSORS(recurrent, int, warps, Warps, 1, 20);
    CHECK_ACCESSORS(recurrent, int, backwardWarps, BackwardWarps, 1, 20);
    CHECK_ACCESSORS(recurrent, int, finestWarps, FinestWarps, 1, 20);
    CHECK_ACCESSORS(recurrent, int, reweightings, Reweightings, 1, 10);
    CHECK_ACCESSORS(recurrent, int, sweeps, Sweeps, 1, 20);
    CHECK_ACCESSORS(recurrent, float, overRelaxation, OverRelaxation, 1, 1.98);
    CHECK_ACCESSORS(recurrent, float, quadratureSigma, QuadratureSigma, 0.2, 2);
    CHECK_ACCESSORS(recurrent, float, quadratureFrequency, QuadratureFrequency, 0.05, 0.45);
    CHECK_ACCESSORS(recurrent, float, lowPassWeight, LowPassWeight, 0, 10);
    CHECK_ACCESSORS(recurrent, float, semiSaturation, SemiSaturation, 0.01, 100);
    CHECK_ACCESSORS(recurrent, float, dataEpsilon, DataEpsilon, 0.001, 10);
    CHECK_ACCESSORS(recurrent, float, outlierResidual, OutlierResidual, 0.01, 1000);
    CHECK_ACCESSORS(recurrent, float, smoothness, Smoothness, 0.01, 100);
    CHECK_ACCESSORS(recurrent, float, smoothnessGrowth, SmoothnessGrowth, 0.25, 4);
    CHECK_ACCESSORS(recurrent, float, smoothnessEpsilon, SmoothnessEpsilon, 0.001, 10);
    CHECK_ACCESSORS(recurrent, float, epsilonGrowth, EpsilonGrowth, 0.25, 10);
    CHECK_ACCESSORS(recurrent, float, edgeContrast, EdgeContrast, 0.1, 1000);
    CHECK_ACCESSORS(recurrent, float, edgeFloor, EdgeFloor, 0.001, 1);
    CHECK_ACCESSORS(recurrent, float, damping, Damping, 0.0001, 10);
    CHECK_ACCESSORS(recurrent, float, trendSigma, TrendSigma, 0, 6);
    CHECK_ACCESSORS(recurrent, float, trendEdge, TrendEdge, 0.001, 10);
    CHECK_ACCESSORS(recurrent, float, trendEpsilon, TrendEpsilon, 0.0001, 10);
    CHECK_ACCESSORS(recurrent, int, competitionLevel, CompetitionLevel, 0, 64);
    CHECK_ACCESSORS(recurrent, int, competitionReach, CompetitionReach, 0, 256);
    CHECK_ACCESSORS(recurrent, int, competitionRounds, CompetitionRounds, 1, 8);
    CHECK_ACCESSORS(recurrent, float, competitionMargin, CompetitionMargin, 0, 10);
    CHECK_ACCESSORS(recurrent, float, competitionRatio, CompetitionRatio, 0.01, 1);
    CHECK_ACCESSORS(recurrent, float, competitionJump, CompetitionJump, 0, 100);
    CHECK_ACCESSORS(recurrent, float, competitionSlope, CompetitionSlope, 0, 10);
    CHECK_ACCESSORS(recurrent, float, surroundSigma, SurroundSigma, 0.3, 6);
    CHECK_ACCESSORS(recurrent, float, bandSaturation, BandSaturation, 0.01, 1000);
    CHECK_ACCESSORS(recurrent, float, bandLuminance, BandLuminance, 0, 1);
    CHECK_ACCESSORS(recurrent, float, matchCeiling, MatchCeiling, 0.01, 100);
    CHECK_ACCESSORS(recurrent, float, outsideCost, OutsideCost, 0, 100);
    CHECK_ACCESSORS(recurrent, int, searchSize, SearchSize, 0, 4096);
    CHECK_ACCESSORS(recurrent, int, searchRange, SearchRange, 1, 64);
    CHECK_ACCESSORS(recurrent, float, searchMargin, SearchMargin, 0, 10);
    CHECK_ACCESSORS(recurrent, int, backwardLevel, BackwardLevel, 0, 64);
    CHECK_ACCESSORS(recurrent, float, occlusionTolerance, OcclusionTolerance, 0.01, 100);
    CHECK_ACCESSORS(recurrent, float, occlusionSlope, OcclusionSlope, 0, 10);
    CHECK_ACCESSORS(recurrent, float, fillSigma, FillSigma, 0, 6);
    CHECK_ACCESSORS(recurrent, float, fillResistance, FillResistance, 0.01, 10000);
    CHECK_ACCESSORS(recurrent, int, medianRadius, MedianRadius, 0, 5);
    CHECK_ACCESSORS(recurrent, int, medianLevel, MedianLevel, 0, 64);
    CHECK_ACCESSORS(recurrent, int, medianSpacing, MedianSpacing, 1, 3);
    CHECK_ACCESSORS(recurrent, int, finalMedianSpacing, FinalMedianSpacing, 1, 3);
    CHECK_ACCESSORS(recurrent, int, medianInterval, MedianInterval, 1, 20);
    CHECK_ACCESSORS(recurrent, float, medianContrast, MedianContrast, 0.1, 1000);
    CHECK_ACCESSORS(recurrent, float, medianJump, MedianJump, 0, 100);
    CHECK_ACCESSORS(recurrent, float, reliableResidual, ReliableResidual, 0.001, 100);
    CHECK_ACCESSORS(recurrent, float, reliableCompression, ReliableCompression, 0.001, 100);
    CHECK_ACCESSORS(recurrent, float, pastPenalty, PastPenalty, 0, 100);
    CHECK_ACCESSORS(recurrent, int, pastReach, PastReach, 0, 256);
    CHECK_ACCESSORS(recurrent, int, pastWarps, PastWarps, 0, 20);
    CHECK_ACCESSORS(recurrent, float, pastSmoothness, PastSmoothness, 0.1, 10);
    CHECK_ACCESSORS(recurrent, float, futureBias, FutureBias, 0.01, 10000);
    CHECK_ACCESSORS(recurrent, float, pastSigma, PastSigma, 0.3, 6);
    CHECK_ACCESSORS(ffv1mt, float, gaborSigma, GaborSigma, 0.5, 6);
    CHECK_ACCESSORS(ffv1mt, int, gaborRadius, GaborRadius, 1, 15);
    CHECK_ACCESSORS(ffv1mt, float, spatialFrequency, SpatialFrequency, 0.05, 0.4);
    CHECK_ACCESSORS(ffv1mt, float, timeConstant, TimeConstant, 0.5, 100);
    CHECK_ACCESSORS(ffv1mt, int, temporalSupport, TemporalSupport, 2, 5);
    CHECK_ACCESSORS(ffv1mt, int, numOrientations, NumOrientations, 4, 16);
    CHECK_ACCESSORS(ffv1mt, int, energyRoots, EnergyRoots, 0, 2);
    CHECK_ACCESSORS(ffv1mt, float, normalizationEpsilon, NormalizationEpsilon, 1e-12, 1000);
    CHECK_ACCESSORS(ffv1mt, float, poolingSigma, PoolingSigma, 0.1, 10);
    CHECK_ACCESSORS(ffv1mt, int, poolingRadius, PoolingRadius, 0, 5);
    CHECK_ACCESSORS(ffv1mt, float, responseGain, ResponseGain, 0.01, 10);
    CHECK_ACCESSORS(ffv1mt, int, numDirections, NumDirections, 3, 32);
    CHECK_ACCESSORS(ffv1mt, int, passes, Passes, 1, 10);
    CHECK_ACCESSORS(ffv1mt, int, finestPasses, FinestPasses, 1, 10);
    CHECK_ACCESSORS(ffv1mt, int, numFineLevels, NumFineLevels, 1, 64);
    CHECK_ACCESSORS(ffv1mt, float, reliabilityThreshold, ReliabilityThreshold, 0, 1000);
    CHECK_ACCESSORS(ffv1mt, int, borderWidth, BorderWidth, 0, 64);
    CHECK_ACCESSORS(ffv1mt, int, fillRadius, FillRadius, 0, 15);
    CHECK_ACCESSORS(ffv1mt, float, fillAlpha, FillAlpha, 0.5, 100);
    CHECK_ACCESSORS(ffv1mt, float, fillGamma, FillGamma, 0.01, 100);
    CHECK_ACCESSORS(trilateral, int, trilateralIterations, TrilateralIterations, 0, 50);
    CHECK_ACCESSORS(trilateral, float, trilateralAlpha, TrilateralAlpha, 0.1, 7);
    CHECK_ACCESSORS(trilateral, float, trilateralAlphaStep, TrilateralAlphaStep, 0, 7);
    CHECK_ACCESSORS(trilateral, float, trilateralBeta, TrilateralBeta, 0.001, 100);
    CHECK_ACCESSORS(trilateral, float, trilateralGamma, TrilateralGamma, 0.001, 100);
    CHECK_ACCESSORS(ampd, bool, useAdaptivePooling, UseAdaptivePooling, 0, 1);
    CHECK_ACCESSORS(ampd, bool, useLateralDiffusion, UseLateralDiffusion, 0, 1);
    CHECK_ACCESSORS(ampd, float, contrastThreshold, ContrastThreshold, 0, 1000);
    CHECK_ACCESSORS(ampd, float, maxPoolingSigma, MaxPoolingSigma, 0.1, 20);
    CHECK_ACCESSORS(ampd, int, adaptivePoolingRadius, AdaptivePoolingRadius, 1, 5);
    CHECK_ACCESSORS(ampd, float, poolingEta, PoolingEta, 0, 50);
    CHECK_ACCESSORS(ampd, float, anisotropySlope, AnisotropySlope, 0, 6);
    CHECK_ACCESSORS(ampd, float, anisotropyShift, AnisotropyShift, -5, 5);
    CHECK_ACCESSORS(ampd, float, gradientThreshold, GradientThreshold, 0, 1000);
    CHECK_ACCESSORS(ampd, int, diffusionIterations, DiffusionIterations, 1, 50);
    CHECK_ACCESSORS(ampd, int, diffusionRadius, DiffusionRadius, 1, 4);
    CHECK_ACCESSORS(ampd, int, diffusionSpacing, DiffusionSpacing, 1, 4);
    CHECK_ACCESSORS(ampd, float, diffusionAlpha, DiffusionAlpha, 0.1, 100);
    CHECK_ACCESSORS(ampd, float, diffusionBeta, DiffusionBeta, 0.001, 100);
    CHECK_ACCESSORS(ampd, float, diffusionGamma, DiffusionGamma, 0.001, 100);
    CHECK_ACCESSORS(ampd, float, confidenceRate, ConfidenceRate, 0, 1);
    CHECK_ACCESSORS(multigrid, int, numGrids, NumGrids, 1, 64);
    CHECK_ACCESSORS(multigrid, int, networkIterations, NetworkIterations, 1, 1000000);
    CHECK_ACCESSORS(multigrid, float, networkSmoothness, NetworkSmoothness, 0.001, 100);
    CHECK_ACCESSORS(multigrid, float, synapseAlpha, SynapseAlpha, 0, 10);
    CHECK_ACCESSORS(multigrid, float, synapseBeta, SynapseBeta, 0, 10);
    CHECK_ACCESSORS(multigrid, float, retinaSigma, RetinaSigma, 0.5, 6);
    CHECK_ACCESSORS(multigrid, float, edgeSaturation, EdgeSaturation, 0.001, 1000);
    CHECK_ACCESSORS(multigrid, float, changeWeight, ChangeWeight, 0, 100);
    CHECK_ACCESSORS(multigrid, float, turnWeight, TurnWeight, 0, 100);
    CHECK_ACCESSORS(multigrid, int, channelPasses, ChannelPasses, 1, 10);
    CHECK_ACCESSORS(multigrid, float, channelSigma, ChannelSigma, 0.3, 6);
    CHECK_ACCESSORS(multigrid, float, channelWeight, ChannelWeight, 0.01, 10);
    CHECK_ACCESSORS(multigrid, bool, useVeto, UseVeto, 0, 1);
    CHECK_ACCESSORS(multigrid, float, vetoSpeed, VetoSpeed, 0.1, 100);
    CHECK_ACCESSORS(multigrid, float, vetoSigma, VetoSigma, 0.3, 6);
    CHECK_ACCESSORS(multigrid, float, vetoDoubt, VetoDoubt, 0, 1000);

    ampd->setDecoder(BioInspiredFlow::DECODER_ML);
    ampd->setSpeeds({0.5f});
    ampd->setInspectionScale(1);
    EXPECT_EQ(BioInspiredFlow::DECODER_ML, ampd->getDecoder());
    EXPECT_EQ(std::vector<float>{0.5f}, ampd->getSpeeds());
    EXPECT_EQ(1, ampd->getInspectionScale());
    EXPECT_EQ(BioInspiredFlow::PRESET_AMPD, ampd->getPreset());
}

TEST(Bioflow_Release1, parameter_files_keep_every_value)
{
    for (const String name :
         {"ultrafast", "fast", "medium", "accurate", "ffv1mt", "ffv1mt-tf", "ampd", "multigrid"})
        expectEveryValueIsKept(savedFile("release-1/" + name + ".yml"));
}

TEST(Bioflow_Release1, weight_files_give_the_flow_that_they_gave)
{
    for (const std::string decoder : {"learned", "neural"})
    {
        const cv::Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT);
        if (decoder == "neural")
        {
            // A small filter bank, for a small file.
            model->setDecoder(BioInspiredFlow::DECODER_NEURAL);
            model->setNumScales(1);
            model->setNumOrientations(4);
            model->setTemporalSupport(2);
        }
        model->loadDecoderWeights(savedFile("release-1/" + decoder + ".yml"));
        EXPECT_NEAR(decoder == "neural" ? 1.3508 : 0.0114, errorOnDots(*model), 0.002) << decoder;
    }
}

} // namespace
} // namespace opencv_test

CV_SUPPRESS_DEPRECATED_END
