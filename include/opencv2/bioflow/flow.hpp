// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FLOW_HPP
#define OPENCV_BIOFLOW_FLOW_HPP

#include <opencv2/core.hpp>
#include <opencv2/video/tracking.hpp>

#include <vector>

namespace cv {
namespace optflow {

//! @addtogroup bioflow
//! @{

/** @brief Dense optical flow from models of the primate visual cortex.

Flow is CV_32FC2 of the frames' size, in pixels: I0(x, y) matches I1(x + u, y + v). Frames may have any depth
and range, and be grey, BGR or BGRA. NaN and infinite pixels count as missing. A UMat output selects OpenCL.

A result depends on the frames and the parameters alone. Separate objects are safe in separate threads.
Errors are cv::Exception, and leave the object usable. The accessors of a parameter that the preset lacks
throw. Contrasts are in grey levels of a frame that adaptation has scaled to a well-exposed 8-bit picture.
*/
class CV_EXPORTS_W BioInspiredFlow : public DenseOpticalFlow
{
public:
    //! A model with its parameters.
    enum Preset
    {
        PRESET_ULTRAFAST = 0,  //!< the recurrent model at a quarter of the resolution
        PRESET_FAST = 1,       //!< the recurrent model at half the resolution
        PRESET_MEDIUM = 2,     //!< the recurrent model at full resolution
        PRESET_ACCURATE = 3,   //!< the recurrent model with more levels and iterations
        PRESET_FFV1MT = 10,    //!< the feedforward model of @cite Solari2015
        PRESET_FFV1MT_TF = 11, //!< the same with trilateral filtering in MT
        PRESET_AMPD = 12,      //!< adaptive motion pooling and diffusion, @cite Medathati2017
        PRESET_MULTIGRID = 13  //!< the multiscale adaptive network of @cite MultiscaleMT
    };

    //! How FFV1MT, FFV1MT-TF and AMPD read a velocity from their cells (@cite Medathati2015).
    enum Decoder
    {
        DECODER_LINEAR,  //!< a weighted sum over two directions
        DECODER_IOC,     //!< the intersection of constraints over getNumDirections() directions
        DECODER_ML,      //!< the peak of a Gaussian fitted to the population
        DECODER_LEARNED, //!< linear weights from ridge regression
        DECODER_NEURAL   //!< a network on the V1 energies of six scales, without warping
    };

    /** @brief The same as createOptFlow_BioInspired(), for Algorithm::load(). */
    CV_WRAP static Ptr<BioInspiredFlow> create(int preset = BioInspiredFlow::PRESET_MEDIUM);

    /** @brief Computes the flow from frames[reference] to frames[reference + 1].

    Uses up to getFramesBefore() earlier and getFramesAfter() later frames than the reference.
    @param frames two or more frames of one size and type
    @param reference from 0 to frames.size() - 2
    @param flow the result
    */
    CV_WRAP virtual void calcSequence(InputArrayOfArrays frames, int reference, OutputArray flow) = 0;

    /** @brief Adds a frame to the stream.

    N frames through push() and flush() give N - 1 fields in order, each equal to that of calcSequence().
    @param frame it is copied, so the caller may reuse it
    @param flow the next field, if one is ready
    @return whether flow was written
    */
    CV_WRAP virtual bool push(InputArray frame, OutputArray flow) = 0;

    /** @brief After the last frame, gives a field that is still owed. Call it until it returns false.

    When nothing more is owed the stream is over, and the next push() starts a new one.
    @param flow the next field
    @return whether flow was written
    */
    CV_WRAP virtual bool flush(OutputArray flow) = 0;

    /** @brief Drops the stream, with any fields still owed. */
    CV_WRAP virtual void reset() = 0;

    /** @brief Frames before the reference that a field can depend on. */
    CV_WRAP virtual int getFramesBefore() const = 0;
    /** @brief Frames after the reference that a field can depend on; at least 1. */
    CV_WRAP virtual int getFramesAfter() const = 0;

    /** @brief The confidence of the last flow field. It is computed by this call.
    @param confidence CV_32FC1 from 0 to 1; 0 where the frame is blank
    */
    CV_WRAP virtual void getConfidence(OutputArray confidence) const = 0;

    /** @brief Whether OpenCL computed the last flow field. */
    CV_WRAP virtual bool usedOpenCL() const = 0;

    /** @brief The preset that the object was created or read with. */
    CV_WRAP virtual int getPreset() const = 0;

    /** @brief Reads parameters from a file, as read() does from a node.

    The file is YAML, JSON or XML. It may have a byte-order mark and any line ends, and YAML needs no header.
    An unknown key or a bad value is an error, and changes nothing.
    */
    CV_WRAP virtual void loadParameters(const String& path) = 0;

    /** @brief Selects a #Decoder, with its shipped weights. For FFV1MT, FFV1MT-TF and AMPD.

    DECODER_NEURAL also sets the 12 orientations of its filter bank, and leaving it sets 8.
    */
    CV_WRAP virtual void setDecoder(int decoder) = 0;
    /** @brief The #Decoder in use. */
    CV_WRAP virtual int getDecoder() const = 0;
    /** @brief Loads weights from BioInspiredDecoderTrainer, and selects the decoder that they are for. */
    CV_WRAP virtual void loadDecoderWeights(const String& path) = 0;

    /** @brief The positive component speeds of V1, ascending: one to six, up to 2 pixels a frame.

    Each has a negative twin, and there is a cell for zero. For FFV1MT, FFV1MT-TF and AMPD.
    */
    CV_WRAP virtual void setSpeeds(const std::vector<float>& speeds) = 0;
    /** @copybrief setSpeeds */
    CV_WRAP virtual std::vector<float> getSpeeds() const = 0;

    /** @name Inspection
    Maps are CV_32FC1 of the level's size, and show the level's last pass. Where a model warps, cells respond
    to the velocity that remains after the warp.
    */
    ///@{
    /** @brief The pyramid level to record in later calls; 0 is the finest, and -1, the default, none. */
    CV_WRAP virtual void setInspectionScale(int scale) = 0;
    /** @copybrief setInspectionScale */
    CV_WRAP virtual int getInspectionScale() const = 0;
    /** @brief The signed speeds, ascending, that index the maps of getV1Energy() and getMTResponses(). */
    CV_WRAP virtual std::vector<float> getInspectedSpeeds() const = 0;
    /** @brief V1 energy: map k * speeds + s is for orientation k of N over half the circle, and speed s. */
    CV_WRAP virtual void getV1Energy(OutputArrayOfArrays maps) const = 0;
    /** @brief The V2 contrast map, from 0 to 1. */
    CV_WRAP virtual void getV2Map(OutputArray map) const = 0;
    /** @brief MT responses: map d * speeds + s is for direction d of Q over the circle, and speed s. */
    CV_WRAP virtual void getMTResponses(OutputArrayOfArrays maps) const = 0;
    ///@}

    /** @name All presets */
    ///@{
    /** @brief Most pyramid levels (L in the papers). Small frames get fewer. From 1 to 64. */
    CV_WRAP virtual void setNumScales(int value) = 0;
    /** @copybrief setNumScales */
    CV_WRAP virtual int getNumScales() const = 0;
    /** @brief No further level is made whose shorter side would be below this, in pixels. From 1 to 4096. */
    CV_WRAP virtual void setSmallestSide(int value) = 0;
    /** @copybrief setSmallestSide */
    CV_WRAP virtual int getSmallestSide() const = 0;
    /** @brief Blur before each reduction, in pixels. From 0.1 to 4. */
    CV_WRAP virtual void setPyramidSigma(float value) = 0;
    /** @copybrief setPyramidSigma */
    CV_WRAP virtual float getPyramidSigma() const = 0;
    /** @brief Whether a flow argument that is not empty is the starting point. */
    CV_WRAP virtual void setUseInitialFlow(bool value) = 0;
    /** @copybrief setUseInitialFlow */
    CV_WRAP virtual bool getUseInitialFlow() const = 0;
    ///@}

    /** @name The recurrent model */
    ///@{
    /** @brief The flow is estimated at 1 / 2^finestScale of the resolution. From 0 to 2. */
    CV_WRAP virtual void setFinestScale(int value) = 0;
    /** @copybrief setFinestScale */
    CV_WRAP virtual int getFinestScale() const = 0;
    /** @brief Size of a level relative to the next finer one. From 0.5 to 0.9. */
    CV_WRAP virtual void setScaleStep(float value) = 0;
    /** @copybrief setScaleStep */
    CV_WRAP virtual float getScaleStep() const = 0;
    /** @brief Blur of the finest level, in pixels; 0 for none. From 0 to 3. */
    CV_WRAP virtual void setInputSigma(float value) = 0;
    /** @copybrief setInputSigma */
    CV_WRAP virtual float getInputSigma() const = 0;
    /** @brief Measurements of V1 on each coarse level. From 1 to 20. */
    CV_WRAP virtual void setWarps(int value) = 0;
    /** @copybrief setWarps */
    CV_WRAP virtual int getWarps() const = 0;
    /** @brief Has no effect; the value is kept. From 1 to 20. */
    CV_WRAP virtual void setBackwardWarps(int value) = 0;
    /** @copybrief setBackwardWarps */
    CV_WRAP virtual int getBackwardWarps() const = 0;
    /** @brief Measurements of V1 on the finest level. From 1 to 20. */
    CV_WRAP virtual void setFinestWarps(int value) = 0;
    /** @copybrief setFinestWarps */
    CV_WRAP virtual int getFinestWarps() const = 0;
    /** @brief Updates of the robust weights after each measurement. From 1 to 10. */
    CV_WRAP virtual void setReweightings(int value) = 0;
    /** @copybrief setReweightings */
    CV_WRAP virtual int getReweightings() const = 0;
    /** @brief Red-black sweeps after each update of the weights. From 1 to 20. */
    CV_WRAP virtual void setSweeps(int value) = 0;
    /** @copybrief setSweeps */
    CV_WRAP virtual int getSweeps() const = 0;
    /** @brief The factor omega of the sweeps. From 1 to 1.98. */
    CV_WRAP virtual void setOverRelaxation(float value) = 0;
    /** @copybrief setOverRelaxation */
    CV_WRAP virtual float getOverRelaxation() const = 0;
    /** @brief Envelope of the 3x3 Gabor filters, in pixels. From 0.2 to 2. */
    CV_WRAP virtual void setQuadratureSigma(float value) = 0;
    /** @copybrief setQuadratureSigma */
    CV_WRAP virtual float getQuadratureSigma() const = 0;
    /** @brief Frequency of the 3x3 Gabor filters, in cycles a pixel. From 0.05 to 0.45. */
    CV_WRAP virtual void setQuadratureFrequency(float value) = 0;
    /** @copybrief setQuadratureFrequency */
    CV_WRAP virtual float getQuadratureFrequency() const = 0;
    /** @brief Has no effect; the value is kept. From 0 to 10. */
    CV_WRAP virtual void setLowPassWeight(float value) = 0;
    /** @copybrief setLowPassWeight */
    CV_WRAP virtual float getLowPassWeight() const = 0;
    /** @brief Contrast at which a channel has half its full weight. From 0.01 to 100. */
    CV_WRAP virtual void setSemiSaturation(float value) = 0;
    /** @copybrief setSemiSaturation */
    CV_WRAP virtual float getSemiSaturation() const = 0;
    /** @brief Charbonnier constant of the data term. From 0.001 to 10. */
    CV_WRAP virtual void setDataEpsilon(float value) = 0;
    /** @copybrief setDataEpsilon */
    CV_WRAP virtual float getDataEpsilon() const = 0;
    /** @brief Residual beyond which the data term gives way. From 0.01 to 1000. */
    CV_WRAP virtual void setOutlierResidual(float value) = 0;
    /** @copybrief setOutlierResidual */
    CV_WRAP virtual float getOutlierResidual() const = 0;
    /** @brief Weight of the lateral interaction on the finest level. From 0.01 to 100. */
    CV_WRAP virtual void setSmoothness(float value) = 0;
    /** @copybrief setSmoothness */
    CV_WRAP virtual float getSmoothness() const = 0;
    /** @brief Factor on the smoothness for each octave towards the coarse. From 0.25 to 4. */
    CV_WRAP virtual void setSmoothnessGrowth(float value) = 0;
    /** @copybrief setSmoothnessGrowth */
    CV_WRAP virtual float getSmoothnessGrowth() const = 0;
    /** @brief Charbonnier constant of the lateral interaction. From 0.001 to 10. */
    CV_WRAP virtual void setSmoothnessEpsilon(float value) = 0;
    /** @copybrief setSmoothnessEpsilon */
    CV_WRAP virtual float getSmoothnessEpsilon() const = 0;
    /** @brief Factor on that constant for each octave towards the coarse. From 0.25 to 10. */
    CV_WRAP virtual void setEpsilonGrowth(float value) = 0;
    /** @copybrief setEpsilonGrowth */
    CV_WRAP virtual float getEpsilonGrowth() const = 0;
    /** @brief Luminance step that halves the gated part of a lateral link. From 0.1 to 1000. */
    CV_WRAP virtual void setEdgeContrast(float value) = 0;
    /** @copybrief setEdgeContrast */
    CV_WRAP virtual float getEdgeContrast() const = 0;
    /** @brief Share of a lateral link that no luminance edge cuts. From 0.001 to 1. */
    CV_WRAP virtual void setEdgeFloor(float value) = 0;
    /** @copybrief setEdgeFloor */
    CV_WRAP virtual float getEdgeFloor() const = 0;
    /** @brief Resistance to change where there is no evidence. From 0.0001 to 10. */
    CV_WRAP virtual void setDamping(float value) = 0;
    /** @copybrief setDamping */
    CV_WRAP virtual float getDamping() const = 0;
    /** @brief Pool of the flow gradient that costs no smoothness; 0 for none. From 0 to 6. */
    CV_WRAP virtual void setTrendSigma(float value) = 0;
    /** @copybrief setTrendSigma */
    CV_WRAP virtual float getTrendSigma() const = 0;
    /** @brief Flow gradient above which a pixel is an edge and no trend. From 0.001 to 10. */
    CV_WRAP virtual void setTrendEdge(float value) = 0;
    /** @copybrief setTrendEdge */
    CV_WRAP virtual float getTrendEdge() const = 0;
    /** @brief Pooled weight below which the trend fades to zero. From 0.0001 to 10. */
    CV_WRAP virtual void setTrendEpsilon(float value) = 0;
    /** @copybrief setTrendEpsilon */
    CV_WRAP virtual float getTrendEpsilon() const = 0;
    /** @brief Has no effect; the value is kept. From 0 to 64. */
    CV_WRAP virtual void setCompetitionLevel(int value) = 0;
    /** @copybrief setCompetitionLevel */
    CV_WRAP virtual int getCompetitionLevel() const = 0;
    /** @brief Has no effect; the value is kept. From 0 to 256. */
    CV_WRAP virtual void setCompetitionReach(int value) = 0;
    /** @copybrief setCompetitionReach */
    CV_WRAP virtual int getCompetitionReach() const = 0;
    /** @brief Has no effect; the value is kept. From 1 to 8. */
    CV_WRAP virtual void setCompetitionRounds(int value) = 0;
    /** @copybrief setCompetitionRounds */
    CV_WRAP virtual int getCompetitionRounds() const = 0;
    /** @brief Cost by which a rival must beat the incumbent. From 0 to 10. */
    CV_WRAP virtual void setCompetitionMargin(float value) = 0;
    /** @copybrief setCompetitionMargin */
    CV_WRAP virtual float getCompetitionMargin() const = 0;
    /** @brief Share of the incumbent's cost that a rival must also stay below. From 0.01 to 1. */
    CV_WRAP virtual void setCompetitionRatio(float value) = 0;
    /** @copybrief setCompetitionRatio */
    CV_WRAP virtual float getCompetitionRatio() const = 0;
    /** @brief A match closer than this to the flow does not compete with it. From 0 to 100. */
    CV_WRAP virtual void setCompetitionJump(float value) = 0;
    /** @copybrief setCompetitionJump */
    CV_WRAP virtual float getCompetitionJump() const = 0;
    /** @brief Has no effect; the value is kept. From 0 to 10. */
    CV_WRAP virtual void setCompetitionSlope(float value) = 0;
    /** @copybrief setCompetitionSlope */
    CV_WRAP virtual float getCompetitionSlope() const = 0;
    /** @brief Surround of the band-passed input of the competition, in pixels. From 0.3 to 6. */
    CV_WRAP virtual void setSurroundSigma(float value) = 0;
    /** @copybrief setSurroundSigma */
    CV_WRAP virtual float getSurroundSigma() const = 0;
    /** @brief Contrast at which that input is half saturated. From 0.01 to 1000. */
    CV_WRAP virtual void setBandSaturation(float value) = 0;
    /** @copybrief setBandSaturation */
    CV_WRAP virtual float getBandSaturation() const = 0;
    /** @brief Has no effect; the value is kept. From 0 to 1. */
    CV_WRAP virtual void setBandLuminance(float value) = 0;
    /** @copybrief setBandLuminance */
    CV_WRAP virtual float getBandLuminance() const = 0;
    /** @brief Largest mismatch that one pixel can add. From 0.01 to 100. */
    CV_WRAP virtual void setMatchCeiling(float value) = 0;
    /** @copybrief setMatchCeiling */
    CV_WRAP virtual float getMatchCeiling() const = 0;
    /** @brief Mismatch of a pixel that leaves the frame. From 0 to 100. */
    CV_WRAP virtual void setOutsideCost(float value) = 0;
    /** @copybrief setOutsideCost */
    CV_WRAP virtual float getOutsideCost() const = 0;
    /** @brief The long-range system starts on the first level with at most this many pixels a side, as a
     * geometric mean; 0 turns it off. From 0 to 4096. */
    CV_WRAP virtual void setSearchSize(int value) = 0;
    /** @copybrief setSearchSize */
    CV_WRAP virtual int getSearchSize() const = 0;
    /** @brief How far a poorly matched seed searches on the finer levels, in their pixels. From 1 to 64. */
    CV_WRAP virtual void setSearchRange(int value) = 0;
    /** @copybrief setSearchRange */
    CV_WRAP virtual int getSearchRange() const = 0;
    /** @brief Has no effect; the value is kept. From 0 to 10. */
    CV_WRAP virtual void setSearchMargin(float value) = 0;
    /** @copybrief setSearchMargin */
    CV_WRAP virtual float getSearchMargin() const = 0;
    /** @brief Has no effect; the value is kept. From 0 to 64. */
    CV_WRAP virtual void setBackwardLevel(int value) = 0;
    /** @copybrief setBackwardLevel */
    CV_WRAP virtual int getBackwardLevel() const = 0;
    /** @brief A match stays if the opposite direction returns within so many pixels. From 0.01 to 100. */
    CV_WRAP virtual void setOcclusionTolerance(float value) = 0;
    /** @copybrief setOcclusionTolerance */
    CV_WRAP virtual float getOcclusionTolerance() const = 0;
    /** @brief Added to it in quadrature, for each pixel of speed. From 0 to 10. */
    CV_WRAP virtual void setOcclusionSlope(float value) = 0;
    /** @copybrief setOcclusionSlope */
    CV_WRAP virtual float getOcclusionSlope() const = 0;
    /** @brief Reach of the filling-in between matches, in seeds; 0 for none. From 0 to 6. */
    CV_WRAP virtual void setFillSigma(float value) = 0;
    /** @copybrief setFillSigma */
    CV_WRAP virtual float getFillSigma() const = 0;
    /** @brief Has no effect; the value is kept. From 0.01 to 10000. */
    CV_WRAP virtual void setFillResistance(float value) = 0;
    /** @copybrief setFillResistance */
    CV_WRAP virtual float getFillResistance() const = 0;
    /** @brief Samples on each side in the weighted median; 0 for none. From 0 to 5. */
    CV_WRAP virtual void setMedianRadius(int value) = 0;
    /** @copybrief setMedianRadius */
    CV_WRAP virtual int getMedianRadius() const = 0;
    /** @brief Finest level with a weighted median. From 0 to 64. */
    CV_WRAP virtual void setMedianLevel(int value) = 0;
    /** @copybrief setMedianLevel */
    CV_WRAP virtual int getMedianLevel() const = 0;
    /** @brief Pixels between those samples. From 1 to 3. */
    CV_WRAP virtual void setMedianSpacing(int value) = 0;
    /** @copybrief setMedianSpacing */
    CV_WRAP virtual int getMedianSpacing() const = 0;
    /** @brief The same in the last weighted median of the finest level. From 1 to 3. */
    CV_WRAP virtual void setFinalMedianSpacing(int value) = 0;
    /** @copybrief setFinalMedianSpacing */
    CV_WRAP virtual int getFinalMedianSpacing() const = 0;
    /** @brief Warps between weighted medians. One always ends a level. From 1 to 20. */
    CV_WRAP virtual void setMedianInterval(int value) = 0;
    /** @copybrief setMedianInterval */
    CV_WRAP virtual int getMedianInterval() const = 0;
    /** @brief Luminance difference that halves the weight of a sample. From 0.1 to 1000. */
    CV_WRAP virtual void setMedianContrast(float value) = 0;
    /** @copybrief setMedianContrast */
    CV_WRAP virtual float getMedianContrast() const = 0;
    /** @brief Second difference of the flow below which the weighted median is skipped. From 0 to 100. */
    CV_WRAP virtual void setMedianJump(float value) = 0;
    /** @copybrief setMedianJump */
    CV_WRAP virtual float getMedianJump() const = 0;
    /** @brief Residual that halves the weight of a sample. From 0.001 to 100. */
    CV_WRAP virtual void setReliableResidual(float value) = 0;
    /** @copybrief setReliableResidual */
    CV_WRAP virtual float getReliableResidual() const = 0;
    /** @brief Convergence of the flow that halves the weight of a sample. From 0.001 to 100. */
    CV_WRAP virtual void setReliableCompression(float value) = 0;
    /** @copybrief setReliableCompression */
    CV_WRAP virtual float getReliableCompression() const = 0;
    /** @brief Has no effect; the value is kept. From 0 to 100. */
    CV_WRAP virtual void setPastPenalty(float value) = 0;
    /** @copybrief setPastPenalty */
    CV_WRAP virtual float getPastPenalty() const = 0;
    /** @brief How far a hidden pixel looks for others that moved like it, in steps of 3 pixels; 0 leaves the
     * previous frame unused. From 0 to 256. */
    CV_WRAP virtual void setPastReach(int value) = 0;
    /** @copybrief setPastReach */
    CV_WRAP virtual int getPastReach() const = 0;
    /** @brief Has no effect; the value is kept. From 0 to 20. */
    CV_WRAP virtual void setPastWarps(int value) = 0;
    /** @copybrief setPastWarps */
    CV_WRAP virtual int getPastWarps() const = 0;
    /** @brief Has no effect; the value is kept. From 0.1 to 10. */
    CV_WRAP virtual void setPastSmoothness(float value) = 0;
    /** @copybrief setPastSmoothness */
    CV_WRAP virtual float getPastSmoothness() const = 0;
    /** @brief Has no effect; the value is kept. From 0.01 to 10000. */
    CV_WRAP virtual void setFutureBias(float value) = 0;
    /** @copybrief setFutureBias */
    CV_WRAP virtual float getFutureBias() const = 0;
    /** @brief Pool of the mismatch that tells hidden pixels from visible ones, in pixels. From 0.3 to 6. */
    CV_WRAP virtual void setPastSigma(float value) = 0;
    /** @copybrief setPastSigma */
    CV_WRAP virtual float getPastSigma() const = 0;
    ///@}

    /** @name FFV1MT, FFV1MT-TF and AMPD (Solari et al. 2015, table 2) */
    ///@{
    /** @brief Spatial scale sigma of V1, in pixels (equation 1). From 0.5 to 6. */
    CV_WRAP virtual void setGaborSigma(float value) = 0;
    /** @copybrief setGaborSigma */
    CV_WRAP virtual float getGaborSigma() const = 0;
    /** @brief V1 filters have 2 gaborRadius + 1 taps a side. From 1 to 15. */
    CV_WRAP virtual void setGaborRadius(int value) = 0;
    /** @copybrief setGaborRadius */
    CV_WRAP virtual int getGaborRadius() const = 0;
    /** @brief Peak frequency f_s of V1, in cycles a pixel. From 0.05 to 0.4. */
    CV_WRAP virtual void setSpatialFrequency(float value) = 0;
    /** @copybrief setSpatialFrequency */
    CV_WRAP virtual float getSpatialFrequency() const = 0;
    /** @brief Decay tau of the temporal filter, in frames (equation 2). From 0.5 to 100. */
    CV_WRAP virtual void setTimeConstant(float value) = 0;
    /** @copybrief setTimeConstant */
    CV_WRAP virtual float getTimeConstant() const = 0;
    /** @brief Most frames in the temporal filter. From 2 to 5. */
    CV_WRAP virtual void setTemporalSupport(int value) = 0;
    /** @copybrief setTemporalSupport */
    CV_WRAP virtual int getTemporalSupport() const = 0;
    /** @brief Orientations N over half the circle; an even number. From 4 to 16. */
    CV_WRAP virtual void setNumOrientations(int value) = 0;
    /** @copybrief setNumOrientations */
    CV_WRAP virtual int getNumOrientations() const = 0;
    /** @brief Square roots taken of the motion energy. From 0 to 2. */
    CV_WRAP virtual void setEnergyRoots(int value) = 0;
    /** @copybrief setEnergyRoots */
    CV_WRAP virtual int getEnergyRoots() const = 0;
    /** @brief Semi-saturation constant epsilon (equation 6). From 1e-12 to 1000. */
    CV_WRAP virtual void setNormalizationEpsilon(float value) = 0;
    /** @copybrief setNormalizationEpsilon */
    CV_WRAP virtual float getNormalizationEpsilon() const = 0;
    /** @brief Width of the pooling from V1 to MT, in pixels (equation 7). From 0.1 to 10. */
    CV_WRAP virtual void setPoolingSigma(float value) = 0;
    /** @copybrief setPoolingSigma */
    CV_WRAP virtual float getPoolingSigma() const = 0;
    /** @brief The pool has 2 poolingRadius + 1 pixels a side. From 0 to 5. */
    CV_WRAP virtual void setPoolingRadius(int value) = 0;
    /** @copybrief setPoolingRadius */
    CV_WRAP virtual int getPoolingRadius() const = 0;
    /** @brief Factor on the input of the exponential in MT. From 0.01 to 10. */
    CV_WRAP virtual void setResponseGain(float value) = 0;
    /** @copybrief setResponseGain */
    CV_WRAP virtual float getResponseGain() const = 0;
    /** @brief MT directions Q, for inspection and for decoders other than the linear one. From 3 to 32. */
    CV_WRAP virtual void setNumDirections(int value) = 0;
    /** @copybrief setNumDirections */
    CV_WRAP virtual int getNumDirections() const = 0;
    /** @brief Warps on each coarse level. From 1 to 10. */
    CV_WRAP virtual void setPasses(int value) = 0;
    /** @copybrief setPasses */
    CV_WRAP virtual int getPasses() const = 0;
    /** @brief Warps on each fine level. From 1 to 10. */
    CV_WRAP virtual void setFinestPasses(int value) = 0;
    /** @copybrief setFinestPasses */
    CV_WRAP virtual int getFinestPasses() const = 0;
    /** @brief Levels that count as fine. From 1 to 64. */
    CV_WRAP virtual void setNumFineLevels(int value) = 0;
    /** @copybrief setNumFineLevels */
    CV_WRAP virtual int getNumFineLevels() const = 0;
    /** @brief V1 amplitude T below which a pixel is filled in. From 0 to 1000. */
    CV_WRAP virtual void setReliabilityThreshold(float value) = 0;
    /** @copybrief setReliabilityThreshold */
    CV_WRAP virtual float getReliabilityThreshold() const = 0;
    /** @brief Pixels at the edge of each level that are filled in. From 0 to 64. */
    CV_WRAP virtual void setBorderWidth(int value) = 0;
    /** @copybrief setBorderWidth */
    CV_WRAP virtual int getBorderWidth() const = 0;
    /** @brief Reach of filling-in, in pixels. From 0 to 15. */
    CV_WRAP virtual void setFillRadius(int value) = 0;
    /** @copybrief setFillRadius */
    CV_WRAP virtual int getFillRadius() const = 0;
    /** @brief Spatial constant alpha of filling-in, in pixels (equation 12). From 0.5 to 100. */
    CV_WRAP virtual void setFillAlpha(float value) = 0;
    /** @copybrief setFillAlpha */
    CV_WRAP virtual float getFillAlpha() const = 0;
    /** @brief Luminance constant gamma of filling-in, as a share of the range. From 0.01 to 100. */
    CV_WRAP virtual void setFillGamma(float value) = 0;
    /** @copybrief setFillGamma */
    CV_WRAP virtual float getFillGamma() const = 0;
    ///@}

    /** @name FFV1MT-TF (Solari et al. 2015, equation 10) */
    ///@{
    /** @brief Iterations of the filter. From 0 to 50. */
    CV_WRAP virtual void setTrilateralIterations(int value) = 0;
    /** @copybrief setTrilateralIterations */
    CV_WRAP virtual int getTrilateralIterations() const = 0;
    /** @brief Spatial constant on the finest level, in pixels. From 0.1 to 7. */
    CV_WRAP virtual void setTrilateralAlpha(float value) = 0;
    /** @copybrief setTrilateralAlpha */
    CV_WRAP virtual float getTrilateralAlpha() const = 0;
    /** @brief Taken from it for each coarser level, down to 0.5. From 0 to 7. */
    CV_WRAP virtual void setTrilateralAlphaStep(float value) = 0;
    /** @copybrief setTrilateralAlphaStep */
    CV_WRAP virtual float getTrilateralAlphaStep() const = 0;
    /** @brief Response constant, as a share of the range of responses. From 0.001 to 100. */
    CV_WRAP virtual void setTrilateralBeta(float value) = 0;
    /** @copybrief setTrilateralBeta */
    CV_WRAP virtual float getTrilateralBeta() const = 0;
    /** @brief Luminance constant, as a share of the range. From 0.001 to 100. */
    CV_WRAP virtual void setTrilateralGamma(float value) = 0;
    /** @copybrief setTrilateralGamma */
    CV_WRAP virtual float getTrilateralGamma() const = 0;
    ///@}

    /** @name AMPD (Medathati et al. 2017) */
    ///@{
    /** @brief Whether V2 modulates the pooling (equations 7 to 9). */
    CV_WRAP virtual void setUseAdaptivePooling(bool value) = 0;
    /** @copybrief setUseAdaptivePooling */
    CV_WRAP virtual bool getUseAdaptivePooling() const = 0;
    /** @brief Whether MT cells interact laterally (equations 10 to 14). */
    CV_WRAP virtual void setUseLateralDiffusion(bool value) = 0;
    /** @copybrief setUseLateralDiffusion */
    CV_WRAP virtual bool getUseLateralDiffusion() const = 0;
    /** @brief Mean amplitude xi below which V2 sees no contrast (equation 6). From 0 to 1000. */
    CV_WRAP virtual void setContrastThreshold(float value) = 0;
    /** @copybrief setContrastThreshold */
    CV_WRAP virtual float getContrastThreshold() const = 0;
    /** @brief Largest pool alpha_max, in pixels (equation 8). From 0.1 to 20. */
    CV_WRAP virtual void setMaxPoolingSigma(float value) = 0;
    /** @copybrief setMaxPoolingSigma */
    CV_WRAP virtual float getMaxPoolingSigma() const = 0;
    /** @brief The adaptive pool has twice this plus one pixels a side. From 1 to 5. */
    CV_WRAP virtual void setAdaptivePoolingRadius(int value) = 0;
    /** @copybrief setAdaptivePoolingRadius */
    CV_WRAP virtual int getAdaptivePoolingRadius() const = 0;
    /** @brief How fast the pool shrinks with contrast, eta (equation 8). From 0 to 50. */
    CV_WRAP virtual void setPoolingEta(float value) = 0;
    /** @copybrief setPoolingEta */
    CV_WRAP virtual float getPoolingEta() const = 0;
    /** @brief Slope lambda of the sigmoid (equation 9). From 0 to 6. */
    CV_WRAP virtual void setAnisotropySlope(float value) = 0;
    /** @copybrief setAnisotropySlope */
    CV_WRAP virtual float getAnisotropySlope() const = 0;
    /** @brief Shift nu of the sigmoid, in pixels (equation 9). From -5 to 5. */
    CV_WRAP virtual void setAnisotropyShift(float value) = 0;
    /** @copybrief setAnisotropyShift */
    CV_WRAP virtual float getAnisotropyShift() const = 0;
    /** @brief Gradient of the amplitude below which the pool is isotropic. From 0 to 1000. */
    CV_WRAP virtual void setGradientThreshold(float value) = 0;
    /** @copybrief setGradientThreshold */
    CV_WRAP virtual float getGradientThreshold() const = 0;
    /** @brief Iterations after each pass. From 1 to 50. */
    CV_WRAP virtual void setDiffusionIterations(int value) = 0;
    /** @copybrief setDiffusionIterations */
    CV_WRAP virtual int getDiffusionIterations() const = 0;
    /** @brief Samples on each side in one iteration. From 1 to 4. */
    CV_WRAP virtual void setDiffusionRadius(int value) = 0;
    /** @copybrief setDiffusionRadius */
    CV_WRAP virtual int getDiffusionRadius() const = 0;
    /** @brief Pixels between those samples in the first iteration. Later ones cycle down to 1. From 1 to 4.
     */
    CV_WRAP virtual void setDiffusionSpacing(int value) = 0;
    /** @copybrief setDiffusionSpacing */
    CV_WRAP virtual int getDiffusionSpacing() const = 0;
    /** @brief Spatial constant, in pixels (equation 14). From 0.1 to 100. */
    CV_WRAP virtual void setDiffusionAlpha(float value) = 0;
    /** @copybrief setDiffusionAlpha */
    CV_WRAP virtual float getDiffusionAlpha() const = 0;
    /** @brief Velocity constant, in pixels a frame (equation 14). From 0.001 to 100. */
    CV_WRAP virtual void setDiffusionBeta(float value) = 0;
    /** @copybrief setDiffusionBeta */
    CV_WRAP virtual float getDiffusionBeta() const = 0;
    /** @brief Luminance constant, as a share of the range (equation 14). From 0.001 to 100. */
    CV_WRAP virtual void setDiffusionGamma(float value) = 0;
    /** @copybrief setDiffusionGamma */
    CV_WRAP virtual float getDiffusionGamma() const = 0;
    /** @brief Rate lambda at which confidence spreads (equation 11). From 0 to 1. */
    CV_WRAP virtual void setConfidenceRate(float value) = 0;
    /** @copybrief setConfidenceRate */
    CV_WRAP virtual float getConfidenceRate() const = 0;
    ///@}

    /** @name The multiscale adaptive network */
    ///@{
    /** @brief Most grids of pattern cells. Coarser channels feed the last grid. From 1 to 64. */
    CV_WRAP virtual void setNumGrids(int value) = 0;
    /** @copybrief setNumGrids */
    CV_WRAP virtual int getNumGrids() const = 0;
    /** @brief Updates of every pattern cell. From 1 to 1000000. */
    CV_WRAP virtual void setNetworkIterations(int value) = 0;
    /** @copybrief setNetworkIterations */
    CV_WRAP virtual int getNetworkIterations() const = 0;
    /** @brief The weight lambda of all grids (equation 5). From 0.001 to 100. */
    CV_WRAP virtual void setNetworkSmoothness(float value) = 0;
    /** @copybrief setNetworkSmoothness */
    CV_WRAP virtual float getNetworkSmoothness() const = 0;
    /** @brief Excitation from the next finer grid (equation 4). From 0 to 10. */
    CV_WRAP virtual void setSynapseAlpha(float value) = 0;
    /** @copybrief setSynapseAlpha */
    CV_WRAP virtual float getSynapseAlpha() const = 0;
    /** @brief Inhibition by a grid's own low frequencies (equation 4). From 0 to 10. */
    CV_WRAP virtual void setSynapseBeta(float value) = 0;
    /** @copybrief setSynapseBeta */
    CV_WRAP virtual float getSynapseBeta() const = 0;
    /** @brief Width of the Laplacian of Gaussian, in pixels of each channel. From 0.5 to 6. */
    CV_WRAP virtual void setRetinaSigma(float value) = 0;
    /** @copybrief setRetinaSigma */
    CV_WRAP virtual float getRetinaSigma() const = 0;
    /** @brief Gradient at which the edge strength is one half. From 0.001 to 1000. */
    CV_WRAP virtual void setEdgeSaturation(float value) = 0;
    /** @copybrief setEdgeSaturation */
    CV_WRAP virtual float getEdgeSaturation() const = 0;
    /** @brief How far a change over time weakens a component cell. From 0 to 100. */
    CV_WRAP virtual void setChangeWeight(float value) = 0;
    /** @copybrief setChangeWeight */
    CV_WRAP virtual float getChangeWeight() const = 0;
    /** @brief How far a change of the gradient between the frames weakens it. From 0 to 100. */
    CV_WRAP virtual void setTurnWeight(float value) = 0;
    /** @copybrief setTurnWeight */
    CV_WRAP virtual float getTurnWeight() const = 0;
    /** @brief Measurements of each channel. Later ones follow the speed that the channel itself has found.
     * From 1 to 10. */
    CV_WRAP virtual void setChannelPasses(int value) = 0;
    /** @copybrief setChannelPasses */
    CV_WRAP virtual int getChannelPasses() const = 0;
    /** @brief Pool of that speed, in pixels of the channel. From 0.3 to 6. */
    CV_WRAP virtual void setChannelSigma(float value) = 0;
    /** @copybrief setChannelSigma */
    CV_WRAP virtual float getChannelSigma() const = 0;
    /** @brief Weight of a channel relative to the next finer one. From 0.01 to 10. */
    CV_WRAP virtual void setChannelWeight(float value) = 0;
    /** @copybrief setChannelWeight */
    CV_WRAP virtual float getChannelWeight() const = 0;
    /** @brief Whether coarse channels shunt the finer ones that are out of range. */
    CV_WRAP virtual void setUseVeto(bool value) = 0;
    /** @copybrief setUseVeto */
    CV_WRAP virtual bool getUseVeto() const = 0;
    /** @brief Reliable range of a channel, in its own pixels a frame. From 0.1 to 100. */
    CV_WRAP virtual void setVetoSpeed(float value) = 0;
    /** @copybrief setVetoSpeed */
    CV_WRAP virtual float getVetoSpeed() const = 0;
    /** @brief Pool over which a channel measures speed for the veto, in its own pixels. From 0.3 to 6. */
    CV_WRAP virtual void setVetoSigma(float value) = 0;
    /** @copybrief setVetoSigma */
    CV_WRAP virtual float getVetoSigma() const = 0;
    /** @brief How far the change that a channel cannot explain weakens its veto. From 0 to 1000. */
    CV_WRAP virtual void setVetoDoubt(float value) = 0;
    /** @copybrief setVetoDoubt */
    CV_WRAP virtual float getVetoDoubt() const = 0;
    ///@}
};

/** @brief Creates a BioInspiredFlow.
@param preset one of BioInspiredFlow::Preset
*/
CV_EXPORTS_W Ptr<BioInspiredFlow> createOptFlow_BioInspired(int preset = BioInspiredFlow::PRESET_MEDIUM);

//! @}

} // namespace optflow
} // namespace cv

#endif
