// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FLOW_HPP
#define OPENCV_BIOFLOW_FLOW_HPP

#include <opencv2/video/tracking.hpp>

#include <vector>

namespace cv {
namespace optflow {

//! @addtogroup bioflow
//! @{

/** @brief Dense optical flow inspired by the primate visual cortex.

A flow field is CV_32FC2 of the frames' size, in pixels: I0(x, y) matches I1(x + u, y + v). Frames may have
any depth and range, and be grey, BGR or BGRA. NaN and infinite pixels count as missing. A UMat output selects
OpenCL.

A result depends on the frames and the parameters alone. Separate objects are safe in separate threads.
Errors are cv::Exception, and leave the object usable.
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
        PRESET_FFV1MT = 10,    //!< the feedforward V1-MT model of @cite Solari2015
        PRESET_FFV1MT_TF = 11, //!< the same with trilateral filtering in MT
        PRESET_AMPD = 12,      //!< adaptive motion pooling and diffusion, from @cite Medathati2017
        PRESET_MULTIGRID = 13  //!< the multiscale adaptive network of @cite MultiscaleMT
    };

    //! How FFV1MT, FFV1MT-TF and AMPD read a velocity from their cells (@cite Medathati2015).
    enum Decoder
    {
        DECODER_LINEAR,  //!< a weighted sum over two directions
        DECODER_IOC,     //!< the intersection of constraints over numDirections directions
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

    N frames through push() and flush() give N - 1 flow fields in order, each equal to that of calcSequence().
    @param frame the next frame; it is copied, so the caller may reuse it
    @param flow the next flow field, if one is ready
    @return whether flow was written
    */
    CV_WRAP virtual bool push(InputArray frame, OutputArray flow) = 0;

    /** @brief After the last frame, returns the next remaining flow field.

    Call it until it returns false. The stream is then over, and the next push() starts a new one.
    @param flow the next flow field
    @return whether flow was written
    */
    CV_WRAP virtual bool flush(OutputArray flow) = 0;

    /** @brief Ends the stream, and discards the flow fields that have not been returned. So does clear(). */
    CV_WRAP virtual void reset() = 0;

    /** @brief The number of frames before the reference frame that a flow field can depend on. */
    CV_WRAP virtual int getFramesBefore() const = 0;
    /** @brief The number of frames after the reference frame that it can depend on, which is at least 1. */
    CV_WRAP virtual int getFramesAfter() const = 0;

    /** @brief Computes the confidence of the last flow field.
    @param confidence CV_32FC1 from 0 to 1; 0 where the frame is blank
    */
    CV_WRAP virtual void getConfidence(OutputArray confidence) const = 0;

    /** @brief Whether OpenCL computed the last flow field. */
    CV_WRAP virtual bool usedOpenCL() const = 0;

    /** @brief The preset that the object was created or read with. */
    CV_WRAP virtual int getPreset() const = 0;

    /** @brief Whether the preset is one from ULTRAFAST to ACCURATE.

    Only those see colour, do the jobs, and give more than the flow and its confidence.
    */
    CV_WRAP bool isRecurrent() const { return getPreset() <= PRESET_ACCURATE; }

    /** @name Inspection
    These methods return the responses of the model cells in the visual areas V1, V2 and MT. Maps are CV_32FC1
    of the level's size, and show the level's last pass. Where a model warps, cells respond to the velocity
    that remains after the warp, in frames that were adapted. probeCells() gives their responses to the frames
    themselves.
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

    /** @name The most useful parameters of the recurrent presets */
    ///@{
    /** @brief How often the resolution is halved, from 0 to 2. A higher value is faster and less accurate. */
    CV_WRAP void setFinestScale(int value) { setParameter("finestScale", value); }
    /** @copybrief setFinestScale */
    CV_WRAP int getFinestScale() const { return int(getParameter("finestScale")); }
    /** @brief The number of warps on each coarse pyramid level. More warps follow large motion better. */
    CV_WRAP void setWarps(int value) { setParameter("warps", value); }
    /** @copybrief setWarps */
    CV_WRAP int getWarps() const { return int(getParameter("warps")); }
    /** @brief The number of warps on the finest level. More warps give finer detail, and take longer. */
    CV_WRAP void setFinestWarps(int value) { setParameter("finestWarps", value); }
    /** @copybrief setFinestWarps */
    CV_WRAP int getFinestWarps() const { return int(getParameter("finestWarps")); }
    /** @brief The number of relaxation iterations after each warp. More of them fill larger blank areas. */
    CV_WRAP void setSweeps(int value) { setParameter("sweeps", value); }
    /** @copybrief setSweeps */
    CV_WRAP int getSweeps() const { return int(getParameter("sweeps")); }
    /** @brief The weight of the smoothness term. Raise it for noisy video, and lower it for small objects. */
    CV_WRAP void setSmoothness(float value) { setParameter("smoothness", value); }
    /** @copybrief setSmoothness */
    CV_WRAP float getSmoothness() const { return float(getParameter("smoothness")); }
    /** @brief The difference of luminance from which an image edge weakens the smoothness term. */
    CV_WRAP void setEdgeContrast(float value) { setParameter("edgeContrast", value); }
    /** @copybrief setEdgeContrast */
    CV_WRAP float getEdgeContrast() const { return float(getParameter("edgeContrast")); }
    /** @brief The radius of the weighted median, which sharpens motion edges; 0 turns it off. */
    CV_WRAP void setMedianRadius(int value) { setParameter("medianRadius", value); }
    /** @copybrief setMedianRadius */
    CV_WRAP int getMedianRadius() const { return int(getParameter("medianRadius")); }
    /** @brief How far the search looks around the coarser level's motion, in pixels of each level. */
    CV_WRAP void setSearchRange(int value) { setParameter("searchRange", value); }
    /** @copybrief setSearchRange */
    CV_WRAP int getSearchRange() const { return int(getParameter("searchRange")); }
    /** @brief How far a hidden pixel looks for visible pixels that moved like it in the previous frame pair.

    It looks up to three times this distance, in pixels of a coarse level. With 0, the previous frame is not
    used.
    */
    CV_WRAP void setPastReach(int value) { setParameter("pastReach", value); }
    /** @copybrief setPastReach */
    CV_WRAP int getPastReach() const { return int(getParameter("pastReach")); }
    /** @brief Whether a flow argument that is not empty is the initial flow. MULTIGRID lacks this. */
    CV_WRAP void setUseInitialFlow(bool value) { setParameter("useInitialFlow", value); }
    /** @copybrief setUseInitialFlow */
    CV_WRAP bool getUseInitialFlow() const { return getParameter("useInitialFlow") != 0; }
    ///@}

    /** @name All parameters, by name
    `bioflow params` lists them. A name that the preset lacks, or a value out of range, is an error.
    */
    ///@{
    /** @brief The names of this preset's scalar parameters. */
    CV_WRAP virtual std::vector<String> getParameterNames() const = 0;
    /** @brief Sets a parameter. A count takes whole numbers, and a switch 0 or 1. */
    CV_WRAP virtual void setParameter(const String& name, double value) = 0;
    /** @brief The value of a parameter. */
    CV_WRAP virtual double getParameter(const String& name) const = 0;
    /** @brief The smallest and the largest value that a parameter may have. */
    CV_WRAP virtual Vec2d getParameterRange(const String& name) const = 0;
    /** @brief A short description of a parameter. */
    CV_WRAP virtual String getParameterMeaning(const String& name) const = 0;

    /** @brief Reads parameters from a file, as read() does from a node.

    The file is YAML, JSON or XML. It may have a byte-order mark and any line ends, and YAML needs no header.
    An unknown key or a bad value is an error, and changes nothing. Keys that later releases have retired are
    skipped, and OpenCV's log names those that the file had changed.
    */
    CV_WRAP virtual void loadParameters(const String& path) = 0;
    ///@}

    /** @name The published models */
    ///@{
    /** @brief Selects a #Decoder, with its shipped weights. For FFV1MT, FFV1MT-TF and AMPD.

    DECODER_NEURAL also sets the 12 orientations of its filter bank, and leaving it sets 8.
    */
    CV_WRAP virtual void setDecoder(int decoder) = 0;
    /** @brief The #Decoder in use. */
    CV_WRAP virtual int getDecoder() const = 0;
    /** @brief Loads weights from BioInspiredDecoderTrainer, and selects the decoder that they are for. */
    CV_WRAP virtual void loadDecoderWeights(const String& path) = 0;

    /** @brief The positive component speeds of V1, ascending: one to six, up to 2 pixels per frame.

    V1 also has cells for the negative of each speed, and for zero. For FFV1MT, FFV1MT-TF and AMPD.
    */
    CV_WRAP virtual void setSpeeds(const std::vector<float>& speeds) = 0;
    /** @copybrief setSpeeds */
    CV_WRAP virtual std::vector<float> getSpeeds() const = 0;

    /** @brief The number of square roots that are taken of the motion energy, from 0 to 2. */
    CV_WRAP void setEnergyRoots(int value) { setParameter("energyRoots", value); }
    /** @copybrief setEnergyRoots */
    CV_WRAP int getEnergyRoots() const { return int(getParameter("energyRoots")); }
    /** @brief The width of the pooling from V1 to MT, in pixels. */
    CV_WRAP void setPoolingSigma(float value) { setParameter("poolingSigma", value); }
    /** @copybrief setPoolingSigma */
    CV_WRAP float getPoolingSigma() const { return float(getParameter("poolingSigma")); }
    /** @brief The pool from V1 to MT has 2 poolingRadius + 1 pixels a side. */
    CV_WRAP void setPoolingRadius(int value) { setParameter("poolingRadius", value); }
    /** @copybrief setPoolingRadius */
    CV_WRAP int getPoolingRadius() const { return int(getParameter("poolingRadius")); }
    /** @brief Whether V2 modulates the pooling. For AMPD. */
    CV_WRAP void setUseAdaptivePooling(bool value) { setParameter("useAdaptivePooling", value); }
    /** @copybrief setUseAdaptivePooling */
    CV_WRAP bool getUseAdaptivePooling() const { return getParameter("useAdaptivePooling") != 0; }
    /** @brief Whether MT cells interact laterally. For AMPD. */
    CV_WRAP void setUseLateralDiffusion(bool value) { setParameter("useLateralDiffusion", value); }
    /** @copybrief setUseLateralDiffusion */
    CV_WRAP bool getUseLateralDiffusion() const { return getParameter("useLateralDiffusion") != 0; }
    /** @brief Whether coarse channels shunt the finer ones that are out of range. For MULTIGRID. */
    CV_WRAP void setUseVeto(bool value) { setParameter("useVeto", value); }
    /** @copybrief setUseVeto */
    CV_WRAP bool getUseVeto() const { return getParameter("useVeto") != 0; }
    ///@}

    /** @name More about the last flow field, for the recurrent presets
    Each result is computed when you ask for it, and work that they share is done once. They use only the two
    frames of the pair.
    */
    ///@{
    /** @brief The flow from the second frame to the first.
    @param flow CV_32FC2 on the second frame's grid
    */
    CV_WRAP virtual void getBackwardFlow(OutputArray flow) const = 0;
    /** @brief The pixels of the first frame that the second does not show.
    @param mask CV_8UC1: 255 where a pixel becomes hidden or leaves the frame, and otherwise 0
    */
    CV_WRAP virtual void getOcclusion(OutputArray mask) const = 0;
    /** @brief An estimate of the error of each flow vector.
    @param pixels CV_32FC1; the true endpoint error is below it at about half of the pixels
    */
    CV_WRAP virtual void getUncertainty(OutputArray pixels) const = 0;
    /** @brief The background's homography from the first frame to the second, as for perspectiveTransform().

    It is the identity if the frames are blank or unrelated.
    */
    CV_WRAP virtual Matx33d getCameraMotion() const = 0;
    /** @brief The pixels of the second frame that the first does not show.
    @param mask CV_8UC1: 255 where a pixel is revealed or enters the frame, and otherwise 0
    */
    CV_WRAP virtual void getBackwardOcclusion(OutputArray mask) const = 0;
    /** @brief The pixels of the first frame that move through the scene.

    The camera's own motion and the parallax that it causes do not count. Nor does motion below about 0.7
    pixels, or motion that hardly stands out from the unrest or the much faster motion around it.
    @param mask CV_8UC1: 255 on what moves, and otherwise 0
    */
    CV_WRAP virtual void getMovingMask(OutputArray mask) const = 0;
    ///@}

    /** @brief Makes frames between two others, with a recurrent preset.

    The flow is computed once, and becomes the last flow field. The picture is soft where that is in doubt. At
    a cut, or a turn of over 45 degrees, each new frame is a copy of the nearer one.
    @param I0 the frame at time 0
    @param I1 the frame at time 1, of the same size and type
    @param times from 0 to 1
    @param frames a frame of that size and type for each time
    */
    CV_WRAP virtual void interpolate(InputArray I0, InputArray I1, const std::vector<float>& times,
                                     OutputArrayOfArrays frames) = 0;

    /** @brief Computes the flow from one fixed frame to each frame of a series in turn.

    This is for image correlation and registration. The frame is first warped back by the previous result, so
    the displacement may grow beyond the reach of calc(). It is measured anew each time, and does not drift.
    While it stays below 0.75 pixels, the result depends on the two frames alone, and takes twice as long.
    getConfidence() and getUncertainty() apply to the result.
    @param reference the fixed frame
    @param frame of the same size and type
    @param flow on entry, the result for the previous frame, or empty for the first
    */
    CV_WRAP virtual void calcFromReference(InputArray reference, InputArray frame, InputOutputArray flow) = 0;

    /** @brief Replaces the shipped networks of a recurrent preset's competition by those in a file. */
    CV_WRAP virtual void loadCompetitionWeights(const String& path) = 0;
};

/** @brief Creates a BioInspiredFlow.
@param preset one of BioInspiredFlow::Preset
*/
CV_EXPORTS_W Ptr<BioInspiredFlow> createOptFlow_BioInspired(int preset = BioInspiredFlow::PRESET_MEDIUM);

//! @}

} // namespace optflow
} // namespace cv

#endif
