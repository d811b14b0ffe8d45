// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PARAMETER_LIST_HPP
#define OPENCV_BIOFLOW_PARAMETER_LIST_HPP

// Every scalar parameter, once: type, key, accessor, the models that have it, and its range.
// The public header says what each means, and presets.cpp gives the values.

// clang-format off
#define BIOFLOW_PARAMETERS(X) \
    X(int, numScales, NumScales, ALL_MODELS, 1, 64) \
    X(int, smallestSide, SmallestSide, ALL_MODELS, 1, 4096) \
    X(float, pyramidSigma, PyramidSigma, ALL_MODELS, 0.1, 4) \
    X(bool, useInitialFlow, UseInitialFlow, RECURRENT | FEEDFORWARD, 0, 1) \
    X(int, finestScale, FinestScale, RECURRENT, 0, 2) \
    X(float, scaleStep, ScaleStep, RECURRENT, 0.5, 0.9) \
    X(float, inputSigma, InputSigma, RECURRENT, 0, 3) \
    X(int, warps, Warps, RECURRENT, 1, 20) \
    X(int, backwardWarps, BackwardWarps, RECURRENT, 1, 20) \
    X(int, finestWarps, FinestWarps, RECURRENT, 1, 20) \
    X(int, reweightings, Reweightings, RECURRENT, 1, 10) \
    X(int, sweeps, Sweeps, RECURRENT, 1, 20) \
    X(float, overRelaxation, OverRelaxation, RECURRENT, 1, 1.98) \
    X(float, quadratureSigma, QuadratureSigma, RECURRENT, 0.2, 2) \
    X(float, quadratureFrequency, QuadratureFrequency, RECURRENT, 0.05, 0.45) \
    X(float, lowPassWeight, LowPassWeight, RECURRENT, 0, 10) \
    X(float, semiSaturation, SemiSaturation, RECURRENT, 0.01, 100) \
    X(float, dataEpsilon, DataEpsilon, RECURRENT, 0.001, 10) \
    X(float, outlierResidual, OutlierResidual, RECURRENT, 0.01, 1000) \
    X(float, smoothness, Smoothness, RECURRENT, 0.01, 100) \
    X(float, smoothnessGrowth, SmoothnessGrowth, RECURRENT, 0.25, 4) \
    X(float, smoothnessEpsilon, SmoothnessEpsilon, RECURRENT, 0.001, 10) \
    X(float, epsilonGrowth, EpsilonGrowth, RECURRENT, 0.25, 10) \
    X(float, edgeContrast, EdgeContrast, RECURRENT, 0.1, 1000) \
    X(float, edgeFloor, EdgeFloor, RECURRENT, 0.001, 1) \
    X(float, damping, Damping, RECURRENT, 0.0001, 10) \
    X(float, trendSigma, TrendSigma, RECURRENT, 0, 6) \
    X(float, trendEdge, TrendEdge, RECURRENT, 0.001, 10) \
    X(float, trendEpsilon, TrendEpsilon, RECURRENT, 0.0001, 10) \
    X(int, competitionLevel, CompetitionLevel, RECURRENT, 0, 64) \
    X(int, competitionReach, CompetitionReach, RECURRENT, 0, 256) \
    X(int, competitionRounds, CompetitionRounds, RECURRENT, 1, 8) \
    X(float, competitionMargin, CompetitionMargin, RECURRENT, 0, 10) \
    X(float, competitionRatio, CompetitionRatio, RECURRENT, 0.01, 1) \
    X(float, competitionJump, CompetitionJump, RECURRENT, 0, 100) \
    X(float, competitionSlope, CompetitionSlope, RECURRENT, 0, 10) \
    X(float, surroundSigma, SurroundSigma, RECURRENT, 0.3, 6) \
    X(float, bandSaturation, BandSaturation, RECURRENT, 0.01, 1000) \
    X(float, bandLuminance, BandLuminance, RECURRENT, 0, 1) \
    X(float, matchCeiling, MatchCeiling, RECURRENT, 0.01, 100) \
    X(float, outsideCost, OutsideCost, RECURRENT, 0, 100) \
    X(int, searchSize, SearchSize, RECURRENT, 0, 4096) \
    X(int, searchRange, SearchRange, RECURRENT, 1, 64) \
    X(float, searchMargin, SearchMargin, RECURRENT, 0, 10) \
    X(int, backwardLevel, BackwardLevel, RECURRENT, 0, 64) \
    X(float, occlusionTolerance, OcclusionTolerance, RECURRENT, 0.01, 100) \
    X(float, occlusionSlope, OcclusionSlope, RECURRENT, 0, 10) \
    X(float, fillSigma, FillSigma, RECURRENT, 0, 6) \
    X(float, fillResistance, FillResistance, RECURRENT, 0.01, 10000) \
    X(int, medianRadius, MedianRadius, RECURRENT, 0, MAX_MEDIAN_RADIUS) \
    X(int, medianLevel, MedianLevel, RECURRENT, 0, 64) \
    X(int, medianSpacing, MedianSpacing, RECURRENT, 1, 3) \
    X(int, finalMedianSpacing, FinalMedianSpacing, RECURRENT, 1, 3) \
    X(int, medianInterval, MedianInterval, RECURRENT, 1, 20) \
    X(float, medianContrast, MedianContrast, RECURRENT, 0.1, 1000) \
    X(float, medianJump, MedianJump, RECURRENT, 0, 100) \
    X(float, reliableResidual, ReliableResidual, RECURRENT, 0.001, 100) \
    X(float, reliableCompression, ReliableCompression, RECURRENT, 0.001, 100) \
    X(float, pastPenalty, PastPenalty, RECURRENT, 0, 100) \
    X(int, pastReach, PastReach, RECURRENT, 0, 256) \
    X(int, pastWarps, PastWarps, RECURRENT, 0, 20) \
    X(float, pastSmoothness, PastSmoothness, RECURRENT, 0.1, 10) \
    X(float, futureBias, FutureBias, RECURRENT, 0.01, 10000) \
    X(float, pastSigma, PastSigma, RECURRENT, 0.3, 6) \
    X(float, gaborSigma, GaborSigma, FEEDFORWARD, 0.5, 6) \
    X(int, gaborRadius, GaborRadius, FEEDFORWARD, 1, MAX_RADIUS) \
    X(float, spatialFrequency, SpatialFrequency, FEEDFORWARD, 0.05, 0.4) \
    X(float, timeConstant, TimeConstant, FEEDFORWARD, 0.5, 100) \
    X(int, temporalSupport, TemporalSupport, FEEDFORWARD, 2, MAX_WINDOW) \
    X(int, numOrientations, NumOrientations, FEEDFORWARD, 4, MAX_ORIENTATIONS) \
    X(int, energyRoots, EnergyRoots, FEEDFORWARD, 0, 2) \
    X(float, normalizationEpsilon, NormalizationEpsilon, FEEDFORWARD, 1e-12, 1000) \
    X(float, poolingSigma, PoolingSigma, FEEDFORWARD, 0.1, 10) \
    X(int, poolingRadius, PoolingRadius, FEEDFORWARD, 0, MAX_POOL_RADIUS) \
    X(float, responseGain, ResponseGain, FEEDFORWARD, 0.01, 10) \
    X(int, numDirections, NumDirections, FEEDFORWARD, 3, MAX_DIRECTIONS) \
    X(int, passes, Passes, FEEDFORWARD, 1, 10) \
    X(int, finestPasses, FinestPasses, FEEDFORWARD, 1, 10) \
    X(int, numFineLevels, NumFineLevels, FEEDFORWARD, 1, 64) \
    X(float, reliabilityThreshold, ReliabilityThreshold, FEEDFORWARD, 0, 1000) \
    X(int, borderWidth, BorderWidth, FEEDFORWARD, 0, 64) \
    X(int, fillRadius, FillRadius, FEEDFORWARD, 0, MAX_RADIUS) \
    X(float, fillAlpha, FillAlpha, FEEDFORWARD, 0.5, 100) \
    X(float, fillGamma, FillGamma, FEEDFORWARD, 0.01, 100) \
    X(int, trilateralIterations, TrilateralIterations, TRILATERAL, 0, 50) \
    X(float, trilateralAlpha, TrilateralAlpha, TRILATERAL, 0.1, 7) \
    X(float, trilateralAlphaStep, TrilateralAlphaStep, TRILATERAL, 0, 7) \
    X(float, trilateralBeta, TrilateralBeta, TRILATERAL, 0.001, 100) \
    X(float, trilateralGamma, TrilateralGamma, TRILATERAL, 0.001, 100) \
    X(bool, useAdaptivePooling, UseAdaptivePooling, AMPD, 0, 1) \
    X(bool, useLateralDiffusion, UseLateralDiffusion, AMPD, 0, 1) \
    X(float, contrastThreshold, ContrastThreshold, AMPD, 0, 1000) \
    X(float, maxPoolingSigma, MaxPoolingSigma, AMPD, 0.1, 20) \
    X(int, adaptivePoolingRadius, AdaptivePoolingRadius, AMPD, 1, MAX_POOL_RADIUS) \
    X(float, poolingEta, PoolingEta, AMPD, 0, 50) \
    X(float, anisotropySlope, AnisotropySlope, AMPD, 0, 6) \
    X(float, anisotropyShift, AnisotropyShift, AMPD, -5, 5) \
    X(float, gradientThreshold, GradientThreshold, AMPD, 0, 1000) \
    X(int, diffusionIterations, DiffusionIterations, AMPD, 1, 50) \
    X(int, diffusionRadius, DiffusionRadius, AMPD, 1, 4) \
    X(int, diffusionSpacing, DiffusionSpacing, AMPD, 1, 4) \
    X(float, diffusionAlpha, DiffusionAlpha, AMPD, 0.1, 100) \
    X(float, diffusionBeta, DiffusionBeta, AMPD, 0.001, 100) \
    X(float, diffusionGamma, DiffusionGamma, AMPD, 0.001, 100) \
    X(float, confidenceRate, ConfidenceRate, AMPD, 0, 1) \
    X(int, numGrids, NumGrids, MULTIGRID, 1, 64) \
    X(int, networkIterations, NetworkIterations, MULTIGRID, 1, 1000000) \
    X(float, networkSmoothness, NetworkSmoothness, MULTIGRID, 0.001, 100) \
    X(float, synapseAlpha, SynapseAlpha, MULTIGRID, 0, 10) \
    X(float, synapseBeta, SynapseBeta, MULTIGRID, 0, 10) \
    X(float, retinaSigma, RetinaSigma, MULTIGRID, 0.5, 6) \
    X(float, edgeSaturation, EdgeSaturation, MULTIGRID, 0.001, 1000) \
    X(float, changeWeight, ChangeWeight, MULTIGRID, 0, 100) \
    X(float, turnWeight, TurnWeight, MULTIGRID, 0, 100) \
    X(int, channelPasses, ChannelPasses, MULTIGRID, 1, 10) \
    X(float, channelSigma, ChannelSigma, MULTIGRID, 0.3, 6) \
    X(float, channelWeight, ChannelWeight, MULTIGRID, 0.01, 10) \
    X(bool, useVeto, UseVeto, MULTIGRID, 0, 1) \
    X(float, vetoSpeed, VetoSpeed, MULTIGRID, 0.1, 100) \
    X(float, vetoSigma, VetoSigma, MULTIGRID, 0.3, 6) \
    X(float, vetoDoubt, VetoDoubt, MULTIGRID, 0, 1000)
// clang-format on

#endif
