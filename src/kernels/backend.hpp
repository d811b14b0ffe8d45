// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_BACKEND_HPP
#define OPENCV_BIOFLOW_KERNELS_BACKEND_HPP

#include "settings.hpp"

#include <cstdint>
#include <functional>
#include <memory>
#include <stdexcept>

namespace cv {
namespace bioflow {

/** The kernels that the models are composed of. test/stages has the plain form of each.

The caller sizes every target. A target never shares storage with a source unless the comment says so.
Flow is two maps, u and v, in pixels of its own level.
*/
class Backend
{
public:
    virtual ~Backend() = default;
    virtual Memory memory() const = 0;
    //! Runs many kernels, and nothing else that is parallel, with the threads kept ready for them.
    virtual void inSeries(const std::function<void()>& kernels) { kernels(); }

    // ---- Input and output

    //! Converts an 8U, 16U or 32F frame to grey, and reduces it with a tent filter. Missing pixels stay
    //! missing.
    virtual void inputGrey(InputArray frame, const InputSettings& settings, const Planes& target) = 0;
    //! These turn grey into luminance, and fill in the missing pixels. stages/adaptation/settings.hpp
    //! describes both. The second also writes EXPOSURE_GAIN.
    virtual void adaptationGlobal(const Planes& grey, bool integerPixels, const Planes& luminance) = 0;
    virtual void adaptationRobust(const Planes& grey, const RobustAdaptation& settings,
                                  const Planes& luminance, const Planes& exposure) = 0;
    //! False only if no pixel is missing. A back end that would have to wait for the answer says true.
    virtual bool missingPixelsMayExist(const Planes& grey) = 0;
    //! Writes the FillMap maps of the finest level.
    virtual void missingPixelsMask(const Planes& grey, const Planes& luminance, const Planes& target) = 0;
    //! The level's light where enough of it is present, and otherwise the filled coarser level's.
    virtual void missingPixelsFill(const Planes& level, const Planes& coarser, const Planes& target) = 0;
    //! Copies a float image with one channel per map. Values that are not finite become 0.
    virtual void load(InputArray image, const Planes& target) = 0;
    //! Resamples one or two maps into a float image, which the caller allocates.
    virtual void emit(const Planes& source, const Resampling& resampling, OutputArray image) = 0;

    // ---- Pyramid and warping

    virtual void clear(const Planes& target) = 0;
    virtual void blur(const Planes& source, const Taps& taps, const Planes& target) = 0;
    virtual void resample(const Planes& source, const Resampling& resampling, const Planes& target) = 0;
    //! Blurs one map, and resamples it to the target's size, which is at least half the source's.
    virtual void shrink(const Planes& source, const Taps& taps, const Planes& target) = 0;
    //! Bicubic: target(p) = source(p + flow(p)).
    virtual void warp(const Planes& source, const WarpKernel& kernel, const Planes& flow,
                      const Planes& target) = 0;
    //! Multiplies each map by one resampled factor map, in place.
    virtual void scale(const Planes& factor, const Resampling& resampling, const Planes& maps) = 0;

    // ---- The recurrent model: edges of hue

    //! Writes the OpponentMap maps, as means of 2x2 pixels: of every second column, and of the middle of
    //! every rowStep rows. Missing pixels give 0.
    virtual void hueOpponents(InputArray frame, int rowStep, const Planes& target) = 0;
    //! Writes the EdgeMap maps.
    virtual void hueEdges(const Planes& opponents, const Planes& edges) = 0;
    //! Turns the edge of hue into the response, in place.
    virtual void hueResponse(const Planes& pooled, const Planes& exposure, const Hue& settings,
                             const Planes& edge) = 0;
    //! Adds the response, at twice its size, in place.
    virtual void hueAdd(const Planes& response, const Planes& luminance) = 0;

    // ---- The recurrent model: the long-range system

    //! The pooled sum of the rectified simple cells.
    virtual void complexCellsEnergy(const Planes& luminance, const Taps& pool, const Planes& target) = 0;
    //! finerEnergy is the energy of the next finer level, and may be empty.
    virtual void complexCells(const Planes& luminance, const Planes& energy, const Planes& finerEnergy,
                              const ComplexCells& settings, const Planes& cells) = 0;
    //! Writes the SeedMap maps of the forward and then of the backward direction of time.
    virtual void search(const SearchInput& forward, const SearchInput& backward, const Search& settings,
                        const Planes& seeds) = 0;
    //! Writes the VoteMap maps of the forward direction, and of the backward one if votes has room for them.
    virtual void agreement(const Planes& seeds, Size level, const Agreement& settings,
                           const Planes& votes) = 0;
    //! Writes the InterpolationMap maps for the same directions. pooledVotes has the layout of votes.
    virtual void interpolation(const Planes& seeds, const Planes& votes, const Planes& pooledVotes,
                               const Interpolation& settings, const Planes& interpolated) = 0;

    // ---- The recurrent model: turns and zooms

    //! A column for each spiral, which is a complex factor on places about the middle. Its rows are the
    //! reference's pixels as seen there, or 0 outside.
    virtual void turnTemplates(const Planes& reference, const Planes& spirals, const Planes& templates) = 0;
    //! Each template's product with the next frame, over its norm, with a row for each shift. next has a
    //! margin of SPIRAL_SHIFTS / 2.
    virtual void turnResponses(const Planes& templates, const Planes& next, const Planes& responses) = 0;
    //! The whole way along the path. flow may be empty.
    virtual void turnFlow(const Planes& flow, const TurnPath& path, const Planes& target) = 0;
    //! Writes the mark, in place, where the flow leaves the frame or meets a missing pixel. present may be
    //! empty.
    virtual void turnMarkLost(const Planes& flow, const Planes& present, float mark,
                              const Planes& target) = 0;

    // ---- The recurrent model: the doubt and the competition

    //! Adds the mean, the deviation and the contrast to the exposure of both frames. votes has the VoteMap
    //! maps.
    virtual void coloursExposure(const Planes& reference, const Planes& next, const Planes& flow,
                                 const Planes& votes, const Planes& referenceExposure,
                                 const Planes& nextExposure) = 0;
    //! Writes the first of the COLOUR_PHASES maps, or all. chroma may be empty.
    virtual void colours(const Planes& luminance, const Planes& chroma, const Planes& exposure,
                         const Taps& surround, const Planes& target) = 0;
    //! These write pair.symptoms and pair.claims. The second needs the first, which may clear the claims for
    //! it.
    virtual void doubtSymptoms(const PairEvidence& pair) = 0;
    virtual void doubtClaims(const PairEvidence& pair) = 0;
    //! Writes pair.probes. They also search around the initial flow, which may be empty.
    virtual void probes(const PairEvidence& pair, const Planes& initial) = 0;
    //! Writes pair.offers. The CPU gives the features to the trainer in record, which is otherwise empty.
    virtual void doubt(const PairEvidence& pair, const Network& network, const Planes& record) = 0;
    //! Writes the flow that wins, and the record in the same way.
    virtual void competition(const PairEvidence& pair, const Competition& settings, const Network& network,
                             const Planes& target, const Planes& record) = 0;

    // ---- The recurrent model: the short-range system

    //! V1, opponent energy and pooling over orientations.
    virtual void motionTensor(const MotionTensorInput& input, const QuadratureBank& bank,
                              const Planes& tensor) = 0;
    virtual void relaxation(const RelaxationInput& input, const Relaxation& settings,
                            const Planes& target) = 0;
    //! Runs both kernels above. Of input.tensor, only J_TT need be written, and only in moving blocks.
    virtual void motionTensorAndRelaxation(const MotionTensorInput& motion, const QuadratureBank& bank,
                                           const RelaxationInput& input, const Relaxation& settings,
                                           const Planes& target)
    {
        motionTensor(motion, bank, input.tensor);
        relaxation(input, settings, target);
    }
    //! The median of five rows, then of five columns. In still blocks, the target of either median must
    //! already equal its source, as the buffer that the last kernel read does.
    virtual void median(const Planes& source, const StillBlocks& still, const Planes& target) = 0;
    //! The flow's gradient, faded out at motion edges, and then the weight that fades it.
    virtual void trendGradient(const Planes& flow, float edge, const Planes& target) = 0;
    //! Divides each map but the last by the last one plus epsilon.
    virtual void trendNormalize(const Planes& source, float epsilon, const Planes& target) = 0;
    virtual void weightedMedian(const WeightedMedianInput& input, const WeightedMedian& settings,
                                const Planes& target) = 0;

    // ---- The recurrent model: stillness

    //! Writes STIRS, REPEATS or 0 for each block.
    virtual void stillnessEvidence(const Planes& reference, const Planes& next, const Planes& flow,
                                   float tolerance, const Planes& target) = 0;
    //! Writes the RunMap maps, for blocks that stir where the evidence is positive. It stops the flow in
    //! those that repeat, unless it is empty. False only if all are moving; the maps are then undefined.
    virtual bool stillness(const Planes& evidence, const Planes& runs, const Planes& flow) = 0;

    // ---- The recurrent model: the third frame

    //! Writes 0 where the two frames are equal, and about 1 where they are unrelated. change and
    //! presence may be empty.
    virtual void thirdFrameMismatch(const Planes& reference, const Planes& warped, const CoarseMap& change,
                                    const CoarseMap& presence, float semiSaturation,
                                    const Planes& target) = 0;
    //! The ArrivalMap maps of the next frame: of the pixels that land within one pixel, the one of least
    //! cost.
    virtual void thirdFrameArrivals(const Planes& flow, const Planes& cost, const Planes& arrivals) = 0;
    //! Writes the SightMap maps. past is the arrivals of the previous pair.
    virtual void thirdFrameSight(const Planes& flow, const Planes& cost, const Planes& arrivals,
                                 const Planes& past, const ThirdFrameSight& settings,
                                 const Planes& target) = 0;
    //! A hidden pixel keeps its past velocity, and speeds up as those visible samples do that moved like it.
    virtual void thirdFrameFill(const Planes& flow, const Planes& past, const Planes& sight,
                                const StillBlocks& still, const std::vector<Point>& samples,
                                const ThirdFrameFill& settings, const Planes& target) = 0;

    // ---- The recurrent model: the dominant motion, bars and outlines

    //! Writes the first BLOCK_MOMENTS maps. warped is the next frame, warped by the own flow.
    virtual void dominantMotionBlocks(const Planes& reference, const Planes& warped,
                                      const Planes& blocks) = 0;
    //! Starts the scene's values, adds each block's signal and reliability, and takes the gain out of its
    //! residual.
    virtual void dominantMotionSurvey(const Planes& blocks, const Planes& scene) = 0;
    //! target has BAR_SIDES rows, as long as the longer side of the frames.
    virtual void bars(const Planes& reference, const Planes& next, const Planes& scene,
                      const Planes& target) = 0;
    //! Fits the homography to the blocks' flow, and sets SCENE_TRUST.
    virtual void dominantMotionFit(const Planes& blocks, const Planes& bars, const BlockGrid& grid,
                                   const Planes& scene) = 0;
    //! Puts the slowest shift in its place, if the frames leave the motion open and that shift fits.
    virtual void aperture(const ApertureInput& input, const BlockGrid& grid, const Planes& scene) = 0;
    //! Warps the finest level by the homography, and reduces it. At rest it takes unmoved, which is the
    //! reduced level. This and the next two act only while the scene is unsettled.
    virtual void dominantMotionWarp(const Planes& unmoved, const Planes& source, const WarpKernel& kernel,
                                    const BlockGrid& grid, const Planes& scene, const Planes& target) = 0;
    //! Without a dominant motion, it writes the maps as if every block left the frame.
    virtual void dominantMotionResiduals(const Planes& reference, const Planes& warped, const Planes& blocks,
                                         const BlockGrid& grid, const Planes& scene,
                                         const Planes& residuals) = 0;
    //! Writes the scene as reversedValue() gives it, without padding.
    virtual void dominantMotionReversed(const Planes& scene, const Planes& target) = 0;
    //! Corrects the homography by the residuals.
    virtual void dominantMotionRefine(const Planes& blocks, const Planes& residuals, const BlockGrid& grid,
                                      const Planes& scene) = 0;
    //! pooled has the ResidualMap maps.
    virtual void dominantMotionVerdicts(const Planes& blocks, const Planes& pooled, const BlockGrid& grid,
                                        const Planes& scene, const Planes& verdicts) = 0;
    //! Also lowers SCENE_TRUST if much of the frame dissents.
    virtual void outlineRays(const Planes& verdicts, const Planes& against, const Planes& rays,
                             const Planes& scene) = 0;
    //! Writes the BlendMap maps.
    virtual void outlineWeights(const OutlineInput& input, const BlockGrid& grid, const Planes& scene,
                                const Planes& weights) = 0;
    //! Blends the finest flow in place, and stops it within the bars.
    virtual void outlineBlend(const Planes& weights, const BlockGrid& grid, const Planes& bars,
                              const Planes& flow) = 0;

    // ---- The recurrent model: adaptive pooling

    //! Writes the DetailMap maps of blocks of these pixels.
    virtual void poolingDetail(const Planes& reference, const Planes& warped, const Planes& target) = 0;
    //! Writes the CellMap maps.
    virtual void poolingEvidence(const PoolingInput& input, const Planes& cells) = 0;
    //! Writes the PoolMap maps.
    virtual void poolingTrust(const Planes& cells, const Planes& surrounds, const Network& network,
                              const Planes& pools) = 0;
    //! parents has the BeliefMap maps at this level's size. The target gets those too, or on the finest
    //! level, where cells is not empty, the OutcomeMap maps or the first REVISION_MAPS of them.
    virtual void poolingBlend(const Planes& pools, const Planes& parents, const Planes& cells,
                              const Network& network, const Planes& target) = 0;

    // ---- The recurrent model: the backward flow, the uncertainty and the occlusion

    //! Writes the InversionMap maps. guess is a rough backward flow.
    virtual void backwardFlow(const Planes& forward, const Planes& guess, const Planes& target) = 0;
    //! Counts the pixels that land on each one, as ints without padding.
    virtual void uncertaintyCoverage(const Planes& backward, const Planes& target) = 0;
    //! Writes the ClueMap maps.
    virtual void uncertaintyClues(const ClueInput& input, const Planes& target) = 0;
    //! One value for each square of the luminance.
    virtual void uncertaintyRepetition(const Planes& luminance, const Planes& target) = 0;
    //! Writes the UncertaintyMap maps. The CPU gives the features to the trainer in record, which is
    //! otherwise empty.
    virtual void uncertainty(const UncertaintyInput& input, const Network& network, const Planes& target,
                             const Planes& record) = 0;

    // ---- Confidence

    virtual void confidenceEvidence(const Planes& reference, const Planes& warped, const Planes& flow,
                                    const Planes& target) = 0;
    virtual void confidence(const Planes& pooledEvidence, const Planes& target) = 0;

    // ---- The published models

    virtual void gabor(const Planes& luminance, const GaborBank& bank, const Planes& responses) = 0;
    //! Warps the responses of bank.frames frames by the flow. reliable is 1 or 0.
    virtual void motionEnergy(const Planes* responses, const Planes& flow, const EnergyBank& bank,
                              EnergyOutput output, const Planes& target, const Planes& reliable) = 0;
    //! amplitudes has one map per orientation.
    virtual void v2(const Planes& responses, float threshold, const Planes& amplitudes,
                    const Planes& maps) = 0;
    virtual void v2Pooling(const Planes& opponent, const Planes& amplitudes, const Planes& structure,
                           const EnergyBank& bank, const AdaptivePooling& settings, const Planes& drive) = 0;
    //! Without a confidence map this is the trilateral filter, and nextConfidence is not written.
    virtual void diffusion(const Planes& source, const Planes& luminance, const Planes& confidence,
                           const Diffusion& settings, const Planes& target, const Planes& nextConfidence) = 0;
    //! Adds the decoded velocity to the flow, in place, where it is reliable.
    virtual void decoder(const Planes& drive, const Planes& reliable, const Readout& readout,
                         const Planes& flow) = 0;
    virtual void fillingIn(const Planes& flow, const Planes& reliable, const Planes& luminance,
                           const FillingIn& settings, const Planes& target) = 0;
};

//! The CPU also has the layers of the neural decoder.
class CpuBackend : public Backend
{
public:
    //! target[j] += sum over i of weights(j, i) * source[i]
    virtual void denseProduct(const Mat& weights, const Planes& source, const Planes& target) = 0;
    //! In place.
    virtual void denseSigmoid(const Planes& maps) = 0;
};

enum class InstructionSet
{
    Baseline,
    Avx2,
    Avx512
};

//! Gets the name of a kernel that has run, and the processor's ticks that it took.
using KernelObserver = std::function<void(const char*, int64)>;

//! For tests and benchmarks. They hold for the CPU back ends that this thread makes from then on.
struct CpuOptions
{
    InstructionSet widest = InstructionSet::Avx512;
    //! A pointer, since MinGW destroys the objects of a thread after it has freed their memory.
    const KernelObserver* observer = nullptr;
};
CV_EXPORTS CpuOptions& cpuOptions();

//! Null where the set was not compiled or the processor lacks it.
CV_EXPORTS std::unique_ptr<CpuBackend> createCpuBackend(InstructionSet set);
//! The widest one available.
CV_EXPORTS std::unique_ptr<CpuBackend> createCpuBackend();

//! The device cannot do the work. The CPU takes over.
struct CV_EXPORTS DeviceFailure : std::runtime_error
{
    using std::runtime_error::runtime_error;
};

//! What to assume of the device in place of what it reports, so that one device can test the forms of others.
struct DeviceTraits
{
    int lanes = 0; //!< pixels that a work-item handles: 4, 16, or 0 to suit the device
    size_t kernelItems = SIZE_MAX,
           kernelLocalBytes = SIZE_MAX; //!< limits that show only once a kernel is built
    bool lacksFma = false;
};

CV_EXPORTS std::unique_ptr<Backend> createOpenCLBackend(const DeviceTraits& traits = DeviceTraits());

} // namespace bioflow
} // namespace cv

#endif
