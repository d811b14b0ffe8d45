// SPDX-License-Identifier: Apache-2.0

#include "reference.hpp"

namespace opencv_test {
namespace reference {

PlainBackend::PlainBackend()
{
    inputGrey = reference::inputGrey;
    adaptationGlobal = reference::adaptationGlobal;
    adaptationRobust = reference::adaptationRobust;
    missingPixelsMayExist = reference::missingPixelsMayExist;
    missingPixelsMask = reference::missingPixelsMask;
    missingPixelsFill = reference::missingPixelsFill;
    load = reference::load;
    emit = reference::emit;
    clear = reference::clear;
    blur = reference::blur;
    resample = reference::resample;
    shrink = reference::shrink;
    warp = reference::warp;
    scale = reference::scale;
    hueOpponents = reference::hueOpponents;
    hueEdges = reference::hueEdges;
    hueResponse = reference::hueResponse;
    hueAdd = reference::hueAdd;
    complexCellsEnergy = reference::complexCellsEnergy;
    complexCells = reference::complexCells;
    search = reference::search;
    agreement = reference::agreement;
    interpolation = reference::interpolation;
    turnTemplates = reference::turnTemplates;
    turnResponses = reference::turnResponses;
    turnFlow = reference::turnFlow;
    turnMarkLost = reference::turnMarkLost;
    coloursExposure = reference::coloursExposure;
    colours = reference::colours;
    doubtSymptoms = reference::doubtSymptoms;
    doubtClaims = reference::doubtClaims;
    probes = reference::probes;
    doubt = reference::doubt;
    competition = reference::competition;
    motionTensor = reference::motionTensor;
    relaxation = reference::relaxation;
    median = reference::median;
    trendGradient = reference::trendGradient;
    trendNormalize = reference::trendNormalize;
    weightedMedian = reference::weightedMedian;
    stillnessEvidence = reference::stillnessEvidence;
    stillness = reference::stillness;
    thirdFrameMismatch = reference::thirdFrameMismatch;
    thirdFrameArrivals = reference::thirdFrameArrivals;
    thirdFrameSight = reference::thirdFrameSight;
    thirdFrameFill = reference::thirdFrameFill;
    dominantMotionBlocks = reference::dominantMotionBlocks;
    dominantMotionSurvey = reference::dominantMotionSurvey;
    bars = reference::bars;
    dominantMotionFit = reference::dominantMotionFit;
    aperture = reference::aperture;
    dominantMotionWarp = reference::dominantMotionWarp;
    dominantMotionResiduals = reference::dominantMotionResiduals;
    dominantMotionReversed = reference::dominantMotionReversed;
    dominantMotionRefine = reference::dominantMotionRefine;
    dominantMotionVerdicts = reference::dominantMotionVerdicts;
    outlineRays = reference::outlineRays;
    outlineWeights = reference::outlineWeights;
    outlineBlend = reference::outlineBlend;
    poolingDetail = reference::poolingDetail;
    poolingEvidence = reference::poolingEvidence;
    poolingTrust = reference::poolingTrust;
    poolingBlend = reference::poolingBlend;
    backwardFlow = reference::backwardFlow;
    uncertaintyCoverage = reference::uncertaintyCoverage;
    uncertaintyClues = reference::uncertaintyClues;
    uncertaintyRepetition = reference::uncertaintyRepetition;
    uncertainty = reference::uncertainty;
    confidenceEvidence = reference::confidenceEvidence;
    confidence = reference::confidence;
    gabor = reference::gabor;
    motionEnergy = reference::motionEnergy;
    v2 = reference::v2;
    v2Pooling = reference::v2Pooling;
    diffusion = reference::diffusion;
    decoder = reference::decoder;
    fillingIn = reference::fillingIn;
    denseProduct = reference::denseProduct;
    denseSigmoid = reference::denseSigmoid;
    motionTensorAndRelaxation = [this](const MotionTensorInput& motion, const QuadratureBank& bank,
                                       const RelaxationInput& input, const Relaxation& settings,
                                       const Planes& target) {
        motionTensor(motion, bank, input.tensor);
        relaxation(input, settings, target);
    };
}

} // namespace reference
} // namespace opencv_test
