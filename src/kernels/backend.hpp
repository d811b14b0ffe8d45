// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_BACKEND_HPP
#define OPENCV_BIOFLOW_KERNELS_BACKEND_HPP

#include "settings.hpp"

#include <cstdint>
#include <functional>
#include <memory>
#include <stdexcept>
#include <tuple>

namespace cv {
namespace bioflow {

template <typename Signature>
using Kernel = std::function<Signature>;

/** The table of the kernels that the models are composed of. test/stages has the plain form of each.

The caller sizes every target. A target never shares storage with a source unless the comment says so.
Flow is two maps, u and v, in pixels of its own level.
*/
class Backend
{
public:
    Backend() = default;
    Backend(const Backend&) = delete;
    virtual ~Backend() = default;
    virtual Memory memory() const = 0;
    //! Runs many kernels, and nothing else that is parallel, with the threads kept ready for them.
    virtual void inSeries(const std::function<void()>& kernels) { kernels(); }

    // ---- Input and output

    //! Converts an 8U, 16U or 32F frame to grey, and reduces it with a tent filter. Missing pixels stay
    //! missing.
    Kernel<void(InputArray frame, const InputSettings& settings, const Planes& target)> inputGrey;
    //! These turn grey into luminance, and fill in the missing pixels. stages/adaptation/settings.hpp
    //! describes both. The second also writes EXPOSURE_GAIN.
    Kernel<void(const Planes& grey, bool integerPixels, const Planes& luminance)> adaptationGlobal;
    Kernel<void(const Planes& grey, const RobustAdaptation& settings, const Planes& luminance,
                const Planes& exposure)>
        adaptationRobust;
    //! False only if no pixel is missing. A back end that would have to wait for the answer says true.
    Kernel<bool(const Planes& grey)> missingPixelsMayExist;
    //! Writes the FillMap maps of the finest level.
    Kernel<void(const Planes& grey, const Planes& luminance, const Planes& target)> missingPixelsMask;
    //! The level's light where enough of it is present, and otherwise the filled coarser level's.
    Kernel<void(const Planes& level, const Planes& coarser, const Planes& target)> missingPixelsFill;
    //! Copies a float image with one channel per map. Values that are not finite become 0.
    Kernel<void(InputArray image, const Planes& target)> load;
    //! Resamples one or two maps into a float image, which the caller allocates.
    Kernel<void(const Planes& source, const Resampling& resampling, OutputArray image)> emit;

    // ---- Pyramid and warping

    Kernel<void(const Planes& target)> clear;
    Kernel<void(const Planes& source, const Taps& taps, const Planes& target)> blur;
    Kernel<void(const Planes& source, const Resampling& resampling, const Planes& target)> resample;
    //! Blurs one map, and resamples it to the target's size, which is at least half the source's.
    Kernel<void(const Planes& source, const Taps& taps, const Planes& target)> shrink;
    //! Bicubic: target(p) = source(p + flow(p)).
    Kernel<void(const Planes& source, const WarpKernel& kernel, const Planes& flow, const Planes& target)>
        warp;
    //! Multiplies each map by one resampled factor map, in place.
    Kernel<void(const Planes& factor, const Resampling& resampling, const Planes& maps)> scale;

    // ---- The recurrent model: edges of hue

    //! Writes the OpponentMap maps, as means of 2x2 pixels: of every second column, and of the middle of
    //! every rowStep rows. Missing pixels give 0.
    Kernel<void(InputArray frame, int rowStep, const Planes& target)> hueOpponents;
    //! Writes the EdgeMap maps.
    Kernel<void(const Planes& opponents, const Planes& edges)> hueEdges;
    //! Turns the edge of hue into the response, in place.
    Kernel<void(const Planes& pooled, const Planes& exposure, const Hue& settings, const Planes& edge)>
        hueResponse;
    //! Adds the response, at twice its size, in place.
    Kernel<void(const Planes& response, const Planes& luminance)> hueAdd;

    // ---- The recurrent model: the long-range system

    //! The pooled sum of the rectified simple cells.
    Kernel<void(const Planes& luminance, const Taps& pool, const Planes& target)> complexCellsEnergy;
    //! finerEnergy is the energy of the next finer level, and may be empty.
    Kernel<void(const Planes& luminance, const Planes& energy, const Planes& finerEnergy,
                const ComplexCells& settings, const Planes& cells)>
        complexCells;
    //! Writes the SeedMap maps of the forward and then of the backward direction of time.
    Kernel<void(const SearchInput& forward, const SearchInput& backward, const Search& settings,
                const Planes& seeds)>
        search;
    //! Writes the VoteMap maps of the forward direction, and of the backward one if votes has room for them.
    Kernel<void(const Planes& seeds, Size level, const Agreement& settings, const Planes& votes)> agreement;
    //! Writes the InterpolationMap maps for the same directions. pooledVotes has the layout of votes.
    Kernel<void(const Planes& seeds, const Planes& votes, const Planes& pooledVotes,
                const Interpolation& settings, const Planes& interpolated)>
        interpolation;

    // ---- The recurrent model: turns and zooms

    //! A column for each spiral, which is a complex factor on places about the middle. Its rows are the
    //! reference's pixels as seen there, or 0 outside.
    Kernel<void(const Planes& reference, const Planes& spirals, const Planes& templates)> turnTemplates;
    //! Each template's product with the next frame, over its norm, with a row for each shift. next has a
    //! margin of SPIRAL_SHIFTS / 2.
    Kernel<void(const Planes& templates, const Planes& next, const Planes& responses)> turnResponses;
    //! The whole way along the path. flow may be empty.
    Kernel<void(const Planes& flow, const TurnPath& path, const Planes& target)> turnFlow;
    //! Writes the mark, in place, where the flow leaves the frame or meets a missing pixel. present may be
    //! empty.
    Kernel<void(const Planes& flow, const Planes& present, float mark, const Planes& target)> turnMarkLost;

    // ---- The recurrent model: the doubt and the competition

    //! Adds the mean, the deviation and the contrast to the exposure of both frames. votes has the VoteMap
    //! maps.
    Kernel<void(const Planes& reference, const Planes& next, const Planes& flow, const Planes& votes,
                const Planes& referenceExposure, const Planes& nextExposure)>
        coloursExposure;
    //! Writes the first of the COLOUR_PHASES maps, or all. chroma may be empty.
    Kernel<void(const Planes& luminance, const Planes& chroma, const Planes& exposure, const Taps& surround,
                const Planes& target)>
        colours;
    //! These write pair.symptoms and pair.claims. The second needs the first, which may clear the claims for
    //! it.
    Kernel<void(const PairEvidence& pair)> doubtSymptoms;
    Kernel<void(const PairEvidence& pair)> doubtClaims;
    //! Writes pair.probes. They also search around the initial flow, which may be empty.
    Kernel<void(const PairEvidence& pair, const Planes& initial)> probes;
    //! Writes pair.offers. The CPU gives the features to the trainer in record, which is otherwise empty.
    Kernel<void(const PairEvidence& pair, const Network& network, const Planes& record)> doubt;
    //! Writes the flow that wins, and the record in the same way.
    Kernel<void(const PairEvidence& pair, const Competition& settings, const Network& network,
                const Planes& target, const Planes& record)>
        competition;

    // ---- The recurrent model: the short-range system

    //! V1, opponent energy and pooling over orientations.
    Kernel<void(const MotionTensorInput& input, const QuadratureBank& bank, const Planes& tensor)>
        motionTensor;
    Kernel<void(const RelaxationInput& input, const Relaxation& settings, const Planes& target)> relaxation;
    //! Runs both kernels above. Of input.tensor, only J_TT need be written, and only in moving blocks.
    Kernel<void(const MotionTensorInput& motion, const QuadratureBank& bank, const RelaxationInput& input,
                const Relaxation& settings, const Planes& target)>
        motionTensorAndRelaxation;
    //! The median of five rows, then of five columns. In still blocks, the target of either median must
    //! already equal its source, as the buffer that the last kernel read does.
    Kernel<void(const Planes& source, const StillBlocks& still, const Planes& target)> median;
    //! The flow's gradient, faded out at motion edges, and then the weight that fades it.
    Kernel<void(const Planes& flow, float edge, const Planes& target)> trendGradient;
    //! Divides each map but the last by the last one plus epsilon.
    Kernel<void(const Planes& source, float epsilon, const Planes& target)> trendNormalize;
    Kernel<void(const WeightedMedianInput& input, const WeightedMedian& settings, const Planes& target)>
        weightedMedian;

    // ---- The recurrent model: stillness

    //! Writes STIRS, REPEATS or 0 for each block.
    Kernel<void(const Planes& reference, const Planes& next, const Planes& flow, float tolerance,
                const Planes& target)>
        stillnessEvidence;
    //! Writes the RunMap maps, for blocks that stir where the evidence is positive. It stops the flow in
    //! those that repeat, unless it is empty. False only if all are moving; the maps are then undefined.
    Kernel<bool(const Planes& evidence, const Planes& runs, const Planes& flow)> stillness;

    // ---- The recurrent model: the third frame

    //! Writes 0 where the two frames are equal, and about 1 where they are unrelated. change and
    //! presence may be empty.
    Kernel<void(const Planes& reference, const Planes& warped, const CoarseMap& change,
                const CoarseMap& presence, float semiSaturation, const Planes& target)>
        thirdFrameMismatch;
    //! The ArrivalMap maps of the next frame: of the pixels that land within one pixel, the one of least
    //! cost.
    Kernel<void(const Planes& flow, const Planes& cost, const Planes& arrivals)> thirdFrameArrivals;
    //! Writes the SightMap maps. past is the arrivals of the previous pair.
    Kernel<void(const Planes& flow, const Planes& cost, const Planes& arrivals, const Planes& past,
                const ThirdFrameSight& settings, const Planes& target)>
        thirdFrameSight;
    //! A hidden pixel keeps its past velocity, and speeds up as those visible samples do that moved like it.
    Kernel<void(const Planes& flow, const Planes& past, const Planes& sight, const StillBlocks& still,
                const std::vector<Point>& samples, const ThirdFrameFill& settings, const Planes& target)>
        thirdFrameFill;

    // ---- The recurrent model: the dominant motion, bars and outlines

    //! Writes the first BLOCK_MOMENTS maps. warped is the next frame, warped by the own flow.
    Kernel<void(const Planes& reference, const Planes& warped, const Planes& blocks)> dominantMotionBlocks;
    //! Starts the scene's values, adds each block's signal and reliability, and takes the gain out of its
    //! residual.
    Kernel<void(const Planes& blocks, const Planes& scene)> dominantMotionSurvey;
    //! target has BAR_SIDES rows, as long as the longer side of the frames.
    Kernel<void(const Planes& reference, const Planes& next, const Planes& scene, const Planes& target)> bars;
    //! Fits the homography to the blocks' flow, and sets SCENE_TRUST.
    Kernel<void(const Planes& blocks, const Planes& bars, const BlockGrid& grid, const Planes& scene)>
        dominantMotionFit;
    //! Puts the slowest shift in its place, if the frames leave the motion open and that shift fits.
    Kernel<void(const Planes& reference, const Planes& next, const WarpKernel& kernel, const Planes& flow,
                const Planes& warped, int reduction, const Planes& scene)>
        aperture;
    //! Warps the finest level by the homography, and reduces it. At rest it takes unmoved, which is the
    //! reduced level. This and the next two act only while the scene is unsettled.
    Kernel<void(const Planes& unmoved, const Planes& source, const WarpKernel& kernel, const BlockGrid& grid,
                const Planes& scene, const Planes& target)>
        dominantMotionWarp;
    //! Without a dominant motion, it writes the maps as if every block left the frame.
    Kernel<void(const Planes& reference, const Planes& warped, const Planes& blocks, const BlockGrid& grid,
                const Planes& scene, const Planes& residuals)>
        dominantMotionResiduals;
    //! Writes the scene as reversedValue() gives it, without padding.
    Kernel<void(const Planes& scene, const Planes& target)> dominantMotionReversed;
    //! Corrects the homography by the residuals.
    Kernel<void(const Planes& blocks, const Planes& residuals, const BlockGrid& grid, const Planes& scene)>
        dominantMotionRefine;
    //! pooled has the ResidualMap maps.
    Kernel<void(const Planes& blocks, const Planes& pooled, const BlockGrid& grid, const Planes& scene,
                const Planes& verdicts)>
        dominantMotionVerdicts;
    //! Also lowers SCENE_TRUST if much of the frame dissents.
    Kernel<void(const Planes& verdicts, const Planes& against, const Planes& rays, const Planes& scene)>
        outlineRays;
    //! Writes the BlendMap maps. pooled has the ResidualMap maps, and against the first verdict, pooled.
    Kernel<void(const Planes& blocks, const Planes& pooled, const Planes& verdicts, const Planes& against,
                const Planes& rays, const BlockGrid& grid, const Planes& scene, const Planes& weights)>
        outlineWeights;
    //! Blends the finest flow in place, and stops it within the bars.
    Kernel<void(const Planes& weights, const BlockGrid& grid, const Planes& bars, const Planes& flow)>
        outlineBlend;

    // ---- The recurrent model: adaptive pooling

    //! Writes the DetailMap maps of blocks of these pixels.
    Kernel<void(const Planes& reference, const Planes& warped, const Planes& target)> poolingDetail;
    //! Writes the CellMap maps.
    Kernel<void(const PoolingInput& input, const Planes& cells)> poolingEvidence;
    //! Writes the PoolMap maps.
    Kernel<void(const Planes& cells, const Planes& surrounds, const Network& network, const Planes& pools)>
        poolingTrust;
    //! parents has the BeliefMap maps at this level's size. The target gets those too, or on the finest
    //! level, where cells is not empty, the OutcomeMap maps or the first REVISION_MAPS of them.
    Kernel<void(const Planes& pools, const Planes& parents, const Planes& cells, const Network& network,
                const Planes& target)>
        poolingBlend;

    // ---- The recurrent model: the backward flow, the uncertainty and the occlusion

    //! Writes the InversionMap maps. guess is a rough backward flow.
    Kernel<void(const Planes& forward, const Planes& guess, const Planes& target)> backwardFlow;
    //! Counts the pixels that land on each one, as ints without padding.
    Kernel<void(const Planes& backward, const Planes& target)> uncertaintyCoverage;
    //! Writes the ClueMap maps. measured is the flow as it was measured backwards.
    Kernel<void(const Planes& reference, const Planes& warped, const Planes& flow, const Planes& measured,
                const Planes& coverage, const Planes& target)>
        uncertaintyClues;
    //! One value for each square of the luminance.
    Kernel<void(const Planes& luminance, const Planes& target)> uncertaintyRepetition;
    //! Writes the UncertaintyMap maps. The CPU gives the features to the trainer in record, which is
    //! otherwise empty.
    Kernel<void(const UncertaintyInput& input, const Network& network, const Planes& target,
                const Planes& record)>
        uncertainty;

    // ---- Confidence

    Kernel<void(const Planes& reference, const Planes& warped, const Planes& flow, const Planes& target)>
        confidenceEvidence;
    Kernel<void(const Planes& pooledEvidence, const Planes& target)> confidence;

    // ---- The published models

    Kernel<void(const Planes& luminance, const GaborBank& bank, const Planes& responses)> gabor;
    //! Warps the responses of bank.frames frames by the flow. reliable is 1 or 0.
    Kernel<void(const Planes* responses, const Planes& flow, const EnergyBank& bank, EnergyOutput output,
                const Planes& target, const Planes& reliable)>
        motionEnergy;
    //! amplitudes has one map per orientation.
    Kernel<void(const Planes& responses, float threshold, const Planes& amplitudes, const Planes& maps)> v2;
    Kernel<void(const Planes& opponent, const Planes& amplitudes, const Planes& structure,
                const EnergyBank& bank, const AdaptivePooling& settings, const Planes& drive)>
        v2Pooling;
    //! Without a confidence map this is the trilateral filter, and nextConfidence is not written.
    Kernel<void(const Planes& source, const Planes& luminance, const Planes& confidence,
                const Diffusion& settings, const Planes& target, const Planes& nextConfidence)>
        diffusion;
    //! Adds the decoded velocity to the flow, in place, where it is reliable.
    Kernel<void(const Planes& drive, const Planes& reliable, const Readout& readout, const Planes& flow)>
        decoder;
    Kernel<void(const Planes& flow, const Planes& reliable, const Planes& luminance,
                const FillingIn& settings, const Planes& target)>
        fillingIn;

    // ---- The layers of the neural decoder, which only the CPU has

    //! target[j] += sum over i of weights(j, i) * source[i]
    Kernel<void(const Mat& weights, const Planes& source, const Planes& target)> denseProduct;
    //! In place.
    Kernel<void(const Planes& maps)> denseSigmoid;
};

//! A kernel's target, as a rule.
template <typename... Arguments>
const Planes& lastOf(const Arguments&... arguments)
{
    return std::get<sizeof...(Arguments) - 1>(std::tie(arguments...));
}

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
CV_EXPORTS std::unique_ptr<Backend> createCpuBackend(InstructionSet set);
//! The widest one available.
CV_EXPORTS std::unique_ptr<Backend> createCpuBackend();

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
