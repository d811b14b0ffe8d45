// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_ACCESSORS_HPP
#define OPENCV_BIOFLOW_ACCESSORS_HPP

#include <opencv2/video/tracking.hpp>

namespace cv {
namespace optflow {

//! @addtogroup bioflow
//! @{

/** @brief Accessors for the parameters of BioInspiredFlow that few programs need.

setGaborSigma(x) is setParameter("gaborSigma", x), and so on. Parameters that are added later get no accessor.

@note These parameters are deprecated, and their accessors are marked so. They belong to stages that the
recurrent model no longer has. Programs and files may still set and read them, but they have no effect on the
flow: backwardWarps, lowPassWeight, competitionLevel, competitionReach, competitionRounds, competitionRatio,
competitionSlope, surroundSigma, bandSaturation, bandLuminance, matchCeiling, outsideCost, searchMargin,
backwardLevel, fillResistance, pastPenalty, pastWarps, pastSmoothness and futureBias.
*/
class CV_EXPORTS_W BioInspiredFlowAccessors : public DenseOpticalFlow
{
public:
    //! @cond IGNORED
    virtual void setParameter(const String& name, double value) = 0;
    virtual double getParameter(const String& name) const = 0;

    // Written out, since OpenCV's binding generators expand no macros.
    // clang-format off
    CV_WRAP void setNumScales(int value) { setParameter("numScales", value); }
    CV_WRAP int getNumScales() const { return int(getParameter("numScales")); }
    CV_WRAP void setSmallestSide(int value) { setParameter("smallestSide", value); }
    CV_WRAP int getSmallestSide() const { return int(getParameter("smallestSide")); }
    CV_WRAP void setPyramidSigma(float value) { setParameter("pyramidSigma", value); }
    CV_WRAP float getPyramidSigma() const { return float(getParameter("pyramidSigma")); }
    CV_WRAP void setScaleStep(float value) { setParameter("scaleStep", value); }
    CV_WRAP float getScaleStep() const { return float(getParameter("scaleStep")); }
    CV_WRAP void setInputSigma(float value) { setParameter("inputSigma", value); }
    CV_WRAP float getInputSigma() const { return float(getParameter("inputSigma")); }
    CV_WRAP void setReweightings(int value) { setParameter("reweightings", value); }
    CV_WRAP int getReweightings() const { return int(getParameter("reweightings")); }
    CV_WRAP void setOverRelaxation(float value) { setParameter("overRelaxation", value); }
    CV_WRAP float getOverRelaxation() const { return float(getParameter("overRelaxation")); }
    CV_WRAP void setQuadratureSigma(float value) { setParameter("quadratureSigma", value); }
    CV_WRAP float getQuadratureSigma() const { return float(getParameter("quadratureSigma")); }
    CV_WRAP void setQuadratureFrequency(float value) { setParameter("quadratureFrequency", value); }
    CV_WRAP float getQuadratureFrequency() const { return float(getParameter("quadratureFrequency")); }
    CV_WRAP void setSemiSaturation(float value) { setParameter("semiSaturation", value); }
    CV_WRAP float getSemiSaturation() const { return float(getParameter("semiSaturation")); }
    CV_WRAP void setDataEpsilon(float value) { setParameter("dataEpsilon", value); }
    CV_WRAP float getDataEpsilon() const { return float(getParameter("dataEpsilon")); }
    CV_WRAP void setOutlierResidual(float value) { setParameter("outlierResidual", value); }
    CV_WRAP float getOutlierResidual() const { return float(getParameter("outlierResidual")); }
    CV_WRAP void setSmoothnessGrowth(float value) { setParameter("smoothnessGrowth", value); }
    CV_WRAP float getSmoothnessGrowth() const { return float(getParameter("smoothnessGrowth")); }
    CV_WRAP void setSmoothnessEpsilon(float value) { setParameter("smoothnessEpsilon", value); }
    CV_WRAP float getSmoothnessEpsilon() const { return float(getParameter("smoothnessEpsilon")); }
    CV_WRAP void setEpsilonGrowth(float value) { setParameter("epsilonGrowth", value); }
    CV_WRAP float getEpsilonGrowth() const { return float(getParameter("epsilonGrowth")); }
    CV_WRAP void setEdgeFloor(float value) { setParameter("edgeFloor", value); }
    CV_WRAP float getEdgeFloor() const { return float(getParameter("edgeFloor")); }
    CV_WRAP void setDamping(float value) { setParameter("damping", value); }
    CV_WRAP float getDamping() const { return float(getParameter("damping")); }
    CV_WRAP void setTrendSigma(float value) { setParameter("trendSigma", value); }
    CV_WRAP float getTrendSigma() const { return float(getParameter("trendSigma")); }
    CV_WRAP void setTrendEdge(float value) { setParameter("trendEdge", value); }
    CV_WRAP float getTrendEdge() const { return float(getParameter("trendEdge")); }
    CV_WRAP void setTrendEpsilon(float value) { setParameter("trendEpsilon", value); }
    CV_WRAP float getTrendEpsilon() const { return float(getParameter("trendEpsilon")); }
    CV_WRAP void setCompetitionMargin(float value) { setParameter("competitionMargin", value); }
    CV_WRAP float getCompetitionMargin() const { return float(getParameter("competitionMargin")); }
    CV_WRAP void setCompetitionJump(float value) { setParameter("competitionJump", value); }
    CV_WRAP float getCompetitionJump() const { return float(getParameter("competitionJump")); }
    CV_WRAP void setSearchSize(int value) { setParameter("searchSize", value); }
    CV_WRAP int getSearchSize() const { return int(getParameter("searchSize")); }
    CV_WRAP void setOcclusionTolerance(float value) { setParameter("occlusionTolerance", value); }
    CV_WRAP float getOcclusionTolerance() const { return float(getParameter("occlusionTolerance")); }
    CV_WRAP void setOcclusionSlope(float value) { setParameter("occlusionSlope", value); }
    CV_WRAP float getOcclusionSlope() const { return float(getParameter("occlusionSlope")); }
    CV_WRAP void setFillSigma(float value) { setParameter("fillSigma", value); }
    CV_WRAP float getFillSigma() const { return float(getParameter("fillSigma")); }
    CV_WRAP void setMedianLevel(int value) { setParameter("medianLevel", value); }
    CV_WRAP int getMedianLevel() const { return int(getParameter("medianLevel")); }
    CV_WRAP void setMedianSpacing(int value) { setParameter("medianSpacing", value); }
    CV_WRAP int getMedianSpacing() const { return int(getParameter("medianSpacing")); }
    CV_WRAP void setFinalMedianSpacing(int value) { setParameter("finalMedianSpacing", value); }
    CV_WRAP int getFinalMedianSpacing() const { return int(getParameter("finalMedianSpacing")); }
    CV_WRAP void setMedianInterval(int value) { setParameter("medianInterval", value); }
    CV_WRAP int getMedianInterval() const { return int(getParameter("medianInterval")); }
    CV_WRAP void setMedianContrast(float value) { setParameter("medianContrast", value); }
    CV_WRAP float getMedianContrast() const { return float(getParameter("medianContrast")); }
    CV_WRAP void setMedianJump(float value) { setParameter("medianJump", value); }
    CV_WRAP float getMedianJump() const { return float(getParameter("medianJump")); }
    CV_WRAP void setReliableResidual(float value) { setParameter("reliableResidual", value); }
    CV_WRAP float getReliableResidual() const { return float(getParameter("reliableResidual")); }
    CV_WRAP void setReliableCompression(float value) { setParameter("reliableCompression", value); }
    CV_WRAP float getReliableCompression() const { return float(getParameter("reliableCompression")); }
    CV_WRAP void setPastSigma(float value) { setParameter("pastSigma", value); }
    CV_WRAP float getPastSigma() const { return float(getParameter("pastSigma")); }
    CV_WRAP void setGaborSigma(float value) { setParameter("gaborSigma", value); }
    CV_WRAP float getGaborSigma() const { return float(getParameter("gaborSigma")); }
    CV_WRAP void setGaborRadius(int value) { setParameter("gaborRadius", value); }
    CV_WRAP int getGaborRadius() const { return int(getParameter("gaborRadius")); }
    CV_WRAP void setSpatialFrequency(float value) { setParameter("spatialFrequency", value); }
    CV_WRAP float getSpatialFrequency() const { return float(getParameter("spatialFrequency")); }
    CV_WRAP void setTimeConstant(float value) { setParameter("timeConstant", value); }
    CV_WRAP float getTimeConstant() const { return float(getParameter("timeConstant")); }
    CV_WRAP void setTemporalSupport(int value) { setParameter("temporalSupport", value); }
    CV_WRAP int getTemporalSupport() const { return int(getParameter("temporalSupport")); }
    CV_WRAP void setNumOrientations(int value) { setParameter("numOrientations", value); }
    CV_WRAP int getNumOrientations() const { return int(getParameter("numOrientations")); }
    CV_WRAP void setEnergyRoots(int value) { setParameter("energyRoots", value); }
    CV_WRAP int getEnergyRoots() const { return int(getParameter("energyRoots")); }
    CV_WRAP void setNormalizationEpsilon(float value) { setParameter("normalizationEpsilon", value); }
    CV_WRAP float getNormalizationEpsilon() const { return float(getParameter("normalizationEpsilon")); }
    CV_WRAP void setPoolingSigma(float value) { setParameter("poolingSigma", value); }
    CV_WRAP float getPoolingSigma() const { return float(getParameter("poolingSigma")); }
    CV_WRAP void setPoolingRadius(int value) { setParameter("poolingRadius", value); }
    CV_WRAP int getPoolingRadius() const { return int(getParameter("poolingRadius")); }
    CV_WRAP void setResponseGain(float value) { setParameter("responseGain", value); }
    CV_WRAP float getResponseGain() const { return float(getParameter("responseGain")); }
    CV_WRAP void setNumDirections(int value) { setParameter("numDirections", value); }
    CV_WRAP int getNumDirections() const { return int(getParameter("numDirections")); }
    CV_WRAP void setPasses(int value) { setParameter("passes", value); }
    CV_WRAP int getPasses() const { return int(getParameter("passes")); }
    CV_WRAP void setFinestPasses(int value) { setParameter("finestPasses", value); }
    CV_WRAP int getFinestPasses() const { return int(getParameter("finestPasses")); }
    CV_WRAP void setNumFineLevels(int value) { setParameter("numFineLevels", value); }
    CV_WRAP int getNumFineLevels() const { return int(getParameter("numFineLevels")); }
    CV_WRAP void setReliabilityThreshold(float value) { setParameter("reliabilityThreshold", value); }
    CV_WRAP float getReliabilityThreshold() const { return float(getParameter("reliabilityThreshold")); }
    CV_WRAP void setBorderWidth(int value) { setParameter("borderWidth", value); }
    CV_WRAP int getBorderWidth() const { return int(getParameter("borderWidth")); }
    CV_WRAP void setFillRadius(int value) { setParameter("fillRadius", value); }
    CV_WRAP int getFillRadius() const { return int(getParameter("fillRadius")); }
    CV_WRAP void setFillAlpha(float value) { setParameter("fillAlpha", value); }
    CV_WRAP float getFillAlpha() const { return float(getParameter("fillAlpha")); }
    CV_WRAP void setFillGamma(float value) { setParameter("fillGamma", value); }
    CV_WRAP float getFillGamma() const { return float(getParameter("fillGamma")); }
    CV_WRAP void setTrilateralIterations(int value) { setParameter("trilateralIterations", value); }
    CV_WRAP int getTrilateralIterations() const { return int(getParameter("trilateralIterations")); }
    CV_WRAP void setTrilateralAlpha(float value) { setParameter("trilateralAlpha", value); }
    CV_WRAP float getTrilateralAlpha() const { return float(getParameter("trilateralAlpha")); }
    CV_WRAP void setTrilateralAlphaStep(float value) { setParameter("trilateralAlphaStep", value); }
    CV_WRAP float getTrilateralAlphaStep() const { return float(getParameter("trilateralAlphaStep")); }
    CV_WRAP void setTrilateralBeta(float value) { setParameter("trilateralBeta", value); }
    CV_WRAP float getTrilateralBeta() const { return float(getParameter("trilateralBeta")); }
    CV_WRAP void setTrilateralGamma(float value) { setParameter("trilateralGamma", value); }
    CV_WRAP float getTrilateralGamma() const { return float(getParameter("trilateralGamma")); }
    CV_WRAP void setUseAdaptivePooling(bool value) { setParameter("useAdaptivePooling", value); }
    CV_WRAP bool getUseAdaptivePooling() const { return getParameter("useAdaptivePooling") != 0; }
    CV_WRAP void setUseLateralDiffusion(bool value) { setParameter("useLateralDiffusion", value); }
    CV_WRAP bool getUseLateralDiffusion() const { return getParameter("useLateralDiffusion") != 0; }
    CV_WRAP void setContrastThreshold(float value) { setParameter("contrastThreshold", value); }
    CV_WRAP float getContrastThreshold() const { return float(getParameter("contrastThreshold")); }
    CV_WRAP void setMaxPoolingSigma(float value) { setParameter("maxPoolingSigma", value); }
    CV_WRAP float getMaxPoolingSigma() const { return float(getParameter("maxPoolingSigma")); }
    CV_WRAP void setAdaptivePoolingRadius(int value) { setParameter("adaptivePoolingRadius", value); }
    CV_WRAP int getAdaptivePoolingRadius() const { return int(getParameter("adaptivePoolingRadius")); }
    CV_WRAP void setPoolingEta(float value) { setParameter("poolingEta", value); }
    CV_WRAP float getPoolingEta() const { return float(getParameter("poolingEta")); }
    CV_WRAP void setAnisotropySlope(float value) { setParameter("anisotropySlope", value); }
    CV_WRAP float getAnisotropySlope() const { return float(getParameter("anisotropySlope")); }
    CV_WRAP void setAnisotropyShift(float value) { setParameter("anisotropyShift", value); }
    CV_WRAP float getAnisotropyShift() const { return float(getParameter("anisotropyShift")); }
    CV_WRAP void setGradientThreshold(float value) { setParameter("gradientThreshold", value); }
    CV_WRAP float getGradientThreshold() const { return float(getParameter("gradientThreshold")); }
    CV_WRAP void setDiffusionIterations(int value) { setParameter("diffusionIterations", value); }
    CV_WRAP int getDiffusionIterations() const { return int(getParameter("diffusionIterations")); }
    CV_WRAP void setDiffusionRadius(int value) { setParameter("diffusionRadius", value); }
    CV_WRAP int getDiffusionRadius() const { return int(getParameter("diffusionRadius")); }
    CV_WRAP void setDiffusionSpacing(int value) { setParameter("diffusionSpacing", value); }
    CV_WRAP int getDiffusionSpacing() const { return int(getParameter("diffusionSpacing")); }
    CV_WRAP void setDiffusionAlpha(float value) { setParameter("diffusionAlpha", value); }
    CV_WRAP float getDiffusionAlpha() const { return float(getParameter("diffusionAlpha")); }
    CV_WRAP void setDiffusionBeta(float value) { setParameter("diffusionBeta", value); }
    CV_WRAP float getDiffusionBeta() const { return float(getParameter("diffusionBeta")); }
    CV_WRAP void setDiffusionGamma(float value) { setParameter("diffusionGamma", value); }
    CV_WRAP float getDiffusionGamma() const { return float(getParameter("diffusionGamma")); }
    CV_WRAP void setConfidenceRate(float value) { setParameter("confidenceRate", value); }
    CV_WRAP float getConfidenceRate() const { return float(getParameter("confidenceRate")); }
    CV_WRAP void setNumGrids(int value) { setParameter("numGrids", value); }
    CV_WRAP int getNumGrids() const { return int(getParameter("numGrids")); }
    CV_WRAP void setNetworkIterations(int value) { setParameter("networkIterations", value); }
    CV_WRAP int getNetworkIterations() const { return int(getParameter("networkIterations")); }
    CV_WRAP void setNetworkSmoothness(float value) { setParameter("networkSmoothness", value); }
    CV_WRAP float getNetworkSmoothness() const { return float(getParameter("networkSmoothness")); }
    CV_WRAP void setSynapseAlpha(float value) { setParameter("synapseAlpha", value); }
    CV_WRAP float getSynapseAlpha() const { return float(getParameter("synapseAlpha")); }
    CV_WRAP void setSynapseBeta(float value) { setParameter("synapseBeta", value); }
    CV_WRAP float getSynapseBeta() const { return float(getParameter("synapseBeta")); }
    CV_WRAP void setRetinaSigma(float value) { setParameter("retinaSigma", value); }
    CV_WRAP float getRetinaSigma() const { return float(getParameter("retinaSigma")); }
    CV_WRAP void setEdgeSaturation(float value) { setParameter("edgeSaturation", value); }
    CV_WRAP float getEdgeSaturation() const { return float(getParameter("edgeSaturation")); }
    CV_WRAP void setChangeWeight(float value) { setParameter("changeWeight", value); }
    CV_WRAP float getChangeWeight() const { return float(getParameter("changeWeight")); }
    CV_WRAP void setTurnWeight(float value) { setParameter("turnWeight", value); }
    CV_WRAP float getTurnWeight() const { return float(getParameter("turnWeight")); }
    CV_WRAP void setChannelPasses(int value) { setParameter("channelPasses", value); }
    CV_WRAP int getChannelPasses() const { return int(getParameter("channelPasses")); }
    CV_WRAP void setChannelSigma(float value) { setParameter("channelSigma", value); }
    CV_WRAP float getChannelSigma() const { return float(getParameter("channelSigma")); }
    CV_WRAP void setChannelWeight(float value) { setParameter("channelWeight", value); }
    CV_WRAP float getChannelWeight() const { return float(getParameter("channelWeight")); }
    CV_WRAP void setUseVeto(bool value) { setParameter("useVeto", value); }
    CV_WRAP bool getUseVeto() const { return getParameter("useVeto") != 0; }
    CV_WRAP void setVetoSpeed(float value) { setParameter("vetoSpeed", value); }
    CV_WRAP float getVetoSpeed() const { return float(getParameter("vetoSpeed")); }
    CV_WRAP void setVetoSigma(float value) { setParameter("vetoSigma", value); }
    CV_WRAP float getVetoSigma() const { return float(getParameter("vetoSigma")); }
    CV_WRAP void setVetoDoubt(float value) { setParameter("vetoDoubt", value); }
    CV_WRAP float getVetoDoubt() const { return float(getParameter("vetoDoubt")); }

    // These are deprecated. They keep their values, but have no effect on the flow.
    CV_DEPRECATED CV_WRAP void setBackwardWarps(int value) { setParameter("backwardWarps", value); }
    CV_DEPRECATED CV_WRAP int getBackwardWarps() const { return int(getParameter("backwardWarps")); }
    CV_DEPRECATED CV_WRAP void setLowPassWeight(float value) { setParameter("lowPassWeight", value); }
    CV_DEPRECATED CV_WRAP float getLowPassWeight() const { return float(getParameter("lowPassWeight")); }
    CV_DEPRECATED CV_WRAP void setCompetitionLevel(int value) { setParameter("competitionLevel", value); }
    CV_DEPRECATED CV_WRAP int getCompetitionLevel() const { return int(getParameter("competitionLevel")); }
    CV_DEPRECATED CV_WRAP void setCompetitionReach(int value) { setParameter("competitionReach", value); }
    CV_DEPRECATED CV_WRAP int getCompetitionReach() const { return int(getParameter("competitionReach")); }
    CV_DEPRECATED CV_WRAP void setCompetitionRounds(int value) { setParameter("competitionRounds", value); }
    CV_DEPRECATED CV_WRAP int getCompetitionRounds() const { return int(getParameter("competitionRounds")); }
    CV_DEPRECATED CV_WRAP void setCompetitionRatio(float value) { setParameter("competitionRatio", value); }
    CV_DEPRECATED CV_WRAP float getCompetitionRatio() const { return float(getParameter("competitionRatio")); }
    CV_DEPRECATED CV_WRAP void setCompetitionSlope(float value) { setParameter("competitionSlope", value); }
    CV_DEPRECATED CV_WRAP float getCompetitionSlope() const { return float(getParameter("competitionSlope")); }
    CV_DEPRECATED CV_WRAP void setSurroundSigma(float value) { setParameter("surroundSigma", value); }
    CV_DEPRECATED CV_WRAP float getSurroundSigma() const { return float(getParameter("surroundSigma")); }
    CV_DEPRECATED CV_WRAP void setBandSaturation(float value) { setParameter("bandSaturation", value); }
    CV_DEPRECATED CV_WRAP float getBandSaturation() const { return float(getParameter("bandSaturation")); }
    CV_DEPRECATED CV_WRAP void setBandLuminance(float value) { setParameter("bandLuminance", value); }
    CV_DEPRECATED CV_WRAP float getBandLuminance() const { return float(getParameter("bandLuminance")); }
    CV_DEPRECATED CV_WRAP void setMatchCeiling(float value) { setParameter("matchCeiling", value); }
    CV_DEPRECATED CV_WRAP float getMatchCeiling() const { return float(getParameter("matchCeiling")); }
    CV_DEPRECATED CV_WRAP void setOutsideCost(float value) { setParameter("outsideCost", value); }
    CV_DEPRECATED CV_WRAP float getOutsideCost() const { return float(getParameter("outsideCost")); }
    CV_DEPRECATED CV_WRAP void setSearchMargin(float value) { setParameter("searchMargin", value); }
    CV_DEPRECATED CV_WRAP float getSearchMargin() const { return float(getParameter("searchMargin")); }
    CV_DEPRECATED CV_WRAP void setBackwardLevel(int value) { setParameter("backwardLevel", value); }
    CV_DEPRECATED CV_WRAP int getBackwardLevel() const { return int(getParameter("backwardLevel")); }
    CV_DEPRECATED CV_WRAP void setFillResistance(float value) { setParameter("fillResistance", value); }
    CV_DEPRECATED CV_WRAP float getFillResistance() const { return float(getParameter("fillResistance")); }
    CV_DEPRECATED CV_WRAP void setPastPenalty(float value) { setParameter("pastPenalty", value); }
    CV_DEPRECATED CV_WRAP float getPastPenalty() const { return float(getParameter("pastPenalty")); }
    CV_DEPRECATED CV_WRAP void setPastWarps(int value) { setParameter("pastWarps", value); }
    CV_DEPRECATED CV_WRAP int getPastWarps() const { return int(getParameter("pastWarps")); }
    CV_DEPRECATED CV_WRAP void setPastSmoothness(float value) { setParameter("pastSmoothness", value); }
    CV_DEPRECATED CV_WRAP float getPastSmoothness() const { return float(getParameter("pastSmoothness")); }
    CV_DEPRECATED CV_WRAP void setFutureBias(float value) { setParameter("futureBias", value); }
    CV_DEPRECATED CV_WRAP float getFutureBias() const { return float(getParameter("futureBias")); }
    // clang-format on
    //! @endcond
};

//! @}

} // namespace optflow
} // namespace cv

#endif
