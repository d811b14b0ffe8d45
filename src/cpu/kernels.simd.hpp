// SPDX-License-Identifier: Apache-2.0

// The CPU back end. This file is compiled once for each instruction set.

#include "../kernels/backend.hpp"

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY
#include "../stages/adaptation/cpu.hpp"
#include "../stages/agreement/cpu.hpp"
#include "../stages/aperture/cpu.hpp"
#include "../stages/backward_flow/cpu.hpp"
#include "../stages/bars/cpu.hpp"
#include "../stages/blur/cpu.hpp"
#include "../stages/colours/cpu.hpp"
#include "../stages/competition/cpu.hpp"
#include "../stages/complex_cells/cpu.hpp"
#include "../stages/confidence/cpu.hpp"
#include "../stages/decoder/cpu.hpp"
#include "../stages/dense/cpu.hpp"
#include "../stages/diffusion/cpu.hpp"
#include "../stages/dominant_motion/cpu.hpp"
#include "../stages/doubt/cpu.hpp"
#include "../stages/filling_in/cpu.hpp"
#include "../stages/gabor/cpu.hpp"
#include "../stages/hue/cpu.hpp"
#include "../stages/input/cpu.hpp"
#include "../stages/interpolation/cpu.hpp"
#include "../stages/median/cpu.hpp"
#include "../stages/missing_pixels/cpu.hpp"
#include "../stages/motion_energy/cpu.hpp"
#include "../stages/motion_tensor/cpu.hpp"
#include "../stages/outline/cpu.hpp"
#include "../stages/pooling/cpu.hpp"
#include "../stages/probes/cpu.hpp"
#include "../stages/relaxation/cpu.hpp"
#include "../stages/resample/cpu.hpp"
#include "../stages/search/cpu.hpp"
#include "../stages/stillness/cpu.hpp"
#include "../stages/third_frame/cpu.hpp"
#include "../stages/trend/cpu.hpp"
#include "../stages/turn/cpu.hpp"
#include "../stages/uncertainty/cpu.hpp"
#include "../stages/v2/cpu.hpp"
#include "../stages/warp/cpu.hpp"
#include "../stages/weighted_median/cpu.hpp"
#endif

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

std::unique_ptr<CpuBackend> createKernels();

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

namespace kernels = CV_CPU_OPTIMIZATION_NAMESPACE;

class KernelClock
{
public:
    KernelClock(const KernelObserver* observer, const char* kernel)
        : observer_(observer), kernel_(kernel), start_(observer ? getCPUTickCount() : 0)
    {
    }
    ~KernelClock()
    {
        if (observer_)
            (*observer_)(kernel_, getCPUTickCount() - start_);
    }

private:
    const KernelObserver* const observer_;
    const char* const kernel_;
    const int64 start_;
};

class SimdBackend final : public CpuBackend
{
public:
    Memory memory() const override { return Memory::Host; }
    void inSeries(const std::function<void()>& series) override { stripes_.inSeries(series); }

    void inputGrey(InputArray frame, const InputSettings& settings, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::inputGrey(stripes_, frame.getMat(), settings, target);
    }
    void adaptationGlobal(const Planes& grey, bool integerPixels, const Planes& luminance) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::adaptationGlobal(stripes_, grey, integerPixels, luminance);
    }
    void adaptationRobust(const Planes& grey, const RobustAdaptation& settings, const Planes& luminance,
                          const Planes& exposure) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::adaptationRobust(stripes_, grey, settings, luminance, exposure);
    }
    bool missingPixelsMayExist(const Planes& grey) override
    {
        const KernelClock clock(observer_, __func__);
        return kernels::missingPixelsMayExist(stripes_, grey);
    }
    void missingPixelsMask(const Planes& grey, const Planes& luminance, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::missingPixelsMask(stripes_, grey, luminance, target);
    }
    void missingPixelsFill(const Planes& level, const Planes& coarser, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::missingPixelsFill(stripes_, level, coarser, target);
    }
    void load(InputArray image, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::loadImage(stripes_, image.getMat(), target);
    }
    void emit(const Planes& source, const Resampling& resampling, OutputArray image) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::emit(stripes_, source, resampling, image.getMat());
    }
    void clear(const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::clear(stripes_, target);
    }
    void blur(const Planes& source, const Taps& taps, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::blur(stripes_, source, taps, target);
    }
    void resample(const Planes& source, const Resampling& resampling, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::resample(stripes_, source, resampling, target);
    }
    void shrink(const Planes& source, const Taps& taps, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::shrink(stripes_, source, taps, target);
    }
    void warp(const Planes& source, const WarpKernel& kernel, const Planes& flow,
              const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::warp(stripes_, source, kernel, flow, target);
    }
    void scale(const Planes& factor, const Resampling& resampling, const Planes& maps) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::scale(stripes_, factor, resampling, maps);
    }
    void hueOpponents(InputArray frame, int rowStep, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::hueOpponents(stripes_, frame.getMat(), rowStep, target);
    }
    void hueEdges(const Planes& opponents, const Planes& edges) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::hueEdges(stripes_, opponents, edges);
    }
    void hueResponse(const Planes& pooled, const Planes& exposure, const Hue& settings,
                     const Planes& edge) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::hueResponse(stripes_, pooled, exposure, settings, edge);
    }
    void hueAdd(const Planes& response, const Planes& luminance) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::hueAdd(stripes_, response, luminance);
    }
    void complexCellsEnergy(const Planes& luminance, const Taps& pool, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        energy_.create(target.size(), 1, Memory::Host);
        kernels::complexCellsEnergy(stripes_, luminance, energy_);
        kernels::blur(stripes_, energy_, pool, target);
    }
    void complexCells(const Planes& luminance, const Planes& energy, const Planes& finerEnergy,
                      const ComplexCells& settings, const Planes& cells) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::complexCells(stripes_, luminance, energy, finerEnergy, settings, cells);
    }
    void search(const SearchInput& forward, const SearchInput& backward, const Search& settings,
                const Planes& seeds) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::search(stripes_, forward, backward, settings, seeds);
    }
    void agreement(const Planes& seeds, Size level, const Agreement& settings, const Planes& votes) override
    {
        const KernelClock clock(observer_, __func__);
        confirmed_.create(seeds.size(), votes.count() / VOTE_MAPS, Memory::Host);
        kernels::agreement(stripes_, seeds, level, settings, confirmed_, votes);
    }
    void interpolation(const Planes& seeds, const Planes& votes, const Planes& pooledVotes,
                       const Interpolation& settings, const Planes& interpolated) override
    {
        const KernelClock clock(observer_, __func__);
        interpolator_.run(stripes_, seeds, votes, pooledVotes, settings, interpolated);
    }
    void turnTemplates(const Planes& reference, const Planes& spirals, const Planes& templates) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::turnTemplates(stripes_, reference, spirals, templates);
    }
    void turnResponses(const Planes& templates, const Planes& next, const Planes& responses) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::turnResponses(stripes_, templates, next, responses);
    }
    void turnFlow(const Planes& flow, const TurnPath& path, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::turnFlow(stripes_, flow, path, target);
    }
    void turnMarkLost(const Planes& flow, const Planes& present, float mark, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::turnMarkLost(stripes_, flow, present, mark, target);
    }
    void coloursExposure(const Planes& reference, const Planes& next, const Planes& flow, const Planes& votes,
                         const Planes& referenceExposure, const Planes& nextExposure) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::coloursExposure(reference, next, flow, votes, referenceExposure, nextExposure);
    }
    void colours(const Planes& luminance, const Planes& chroma, const Planes& exposure, const Taps& surround,
                 const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::colours(stripes_, luminance, chroma, exposure, surround, target);
    }
    void doubtSymptoms(const PairEvidence& pair) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::doubtSymptoms(stripes_, pair);
    }
    void doubtClaims(const PairEvidence& pair) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::doubtClaims(stripes_, pair);
    }
    void probes(const PairEvidence& pair, const Planes& initial) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::probes(stripes_, pair, initial);
    }
    void doubt(const PairEvidence& pair, const Network& network, const Planes& record) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::doubt(stripes_, pair, network, record);
    }
    void competition(const PairEvidence& pair, const Competition& settings, const Network& network,
                     const Planes& target, const Planes& record) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::competition(stripes_, {pair, settings, record}, network, target);
    }
    void motionTensor(const MotionTensorInput& input, const QuadratureBank& bank,
                      const Planes& tensor) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::motionTensor(stripes_, input, bank, tensor);
    }
    void relaxation(const RelaxationInput& input, const Relaxation& settings, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::relaxation(stripes_, input, settings, target);
    }
    void motionTensorAndRelaxation(const MotionTensorInput& motion, const QuadratureBank& bank,
                                   const RelaxationInput& input, const Relaxation& settings,
                                   const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::motionTensorAndRelaxation(stripes_, motion, bank, input, settings, target);
    }
    void median(const Planes& source, const StillBlocks& still, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::median(stripes_, source, still, target);
    }
    void trendGradient(const Planes& flow, float edge, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::trendGradient(stripes_, flow, edge, target);
    }
    void trendNormalize(const Planes& source, float epsilon, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::trendNormalize(stripes_, source, epsilon, target);
    }
    void weightedMedian(const WeightedMedianInput& input, const WeightedMedian& settings,
                        const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::weightedMedian(stripes_, input, settings, target);
    }
    void stillnessEvidence(const Planes& reference, const Planes& next, const Planes& flow, float tolerance,
                           const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::stillnessEvidence(stripes_, reference, next, flow, tolerance, target);
    }
    bool stillness(const Planes& evidence, const Planes& runs, const Planes& flow) override
    {
        const KernelClock clock(observer_, __func__);
        around_.create(runs.size(), 1, Memory::Host);
        return kernels::stillness(stripes_, evidence, around_, runs, flow);
    }
    void thirdFrameMismatch(const Planes& reference, const Planes& warped, const CoarseMap& change,
                            const CoarseMap& presence, float semiSaturation, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::thirdFrameMismatch(stripes_, reference, warped, change, presence, semiSaturation, target);
    }
    void thirdFrameArrivals(const Planes& flow, const Planes& cost, const Planes& arrivals) override
    {
        const KernelClock clock(observer_, __func__);
        keys_.create(flow.size() + Size(1, 1), 1, Memory::Host);
        kernels::thirdFrameArrivals(stripes_, flow, cost, keys_, arrivals);
    }
    void thirdFrameSight(const Planes& flow, const Planes& cost, const Planes& arrivals, const Planes& past,
                         const ThirdFrameSight& settings, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::thirdFrameSight(stripes_, flow, cost, arrivals, past, settings, target);
    }
    void thirdFrameFill(const Planes& flow, const Planes& past, const Planes& sight, const StillBlocks& still,
                        const std::vector<Point>& samples, const ThirdFrameFill& settings,
                        const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::thirdFrameFill(stripes_, flow, past, sight, still, samples, settings, target);
    }
    void dominantMotionBlocks(const Planes& reference, const Planes& warped, const Planes& blocks) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::dominantMotionBlocks(stripes_, reference, warped, blocks);
    }
    void dominantMotionSurvey(const Planes& blocks, const Planes& scene) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::dominantMotionSurvey(blocks, scene);
    }
    void bars(const Planes& reference, const Planes& next, const Planes& scene, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::bars(stripes_, reference, next, scene, target);
    }
    void dominantMotionFit(const Planes& blocks, const Planes& bars, const BlockGrid& grid,
                           const Planes& scene) override
    {
        const KernelClock clock(observer_, __func__);
        dominantMotionFit_.run(stripes_, blocks, bars, grid, scene);
    }
    void aperture(const ApertureInput& input, const BlockGrid& grid, const Planes& scene) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::aperture(input, grid, scene);
    }
    void dominantMotionWarp(const Planes& unmoved, const Planes& source, const WarpKernel& kernel,
                            const BlockGrid& grid, const Planes& scene, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::dominantMotionWarp(stripes_, unmoved, source, kernel, grid, scene, target);
    }
    void dominantMotionResiduals(const Planes& reference, const Planes& warped, const Planes& blocks,
                                 const BlockGrid& grid, const Planes& scene, const Planes& residuals) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::dominantMotionResiduals(stripes_, reference, warped, blocks, grid, scene, residuals);
    }
    void dominantMotionReversed(const Planes& scene, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::dominantMotionReversed(scene, target);
    }
    void dominantMotionRefine(const Planes& blocks, const Planes& residuals, const BlockGrid& grid,
                              const Planes& scene) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::dominantMotionRefine(blocks, residuals, grid, scene);
    }
    void dominantMotionVerdicts(const Planes& blocks, const Planes& pooled, const BlockGrid& grid,
                                const Planes& scene, const Planes& verdicts) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::dominantMotionVerdicts(stripes_, blocks, pooled, grid, scene, verdicts);
    }
    void outlineRays(const Planes& verdicts, const Planes& against, const Planes& rays,
                     const Planes& scene) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::outlineRays(stripes_, verdicts, against, rays, scene);
    }
    void outlineWeights(const OutlineInput& input, const BlockGrid& grid, const Planes& scene,
                        const Planes& weights) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::outlineWeights(stripes_, input, grid, scene, weights);
    }
    void outlineBlend(const Planes& weights, const BlockGrid& grid, const Planes& bars,
                      const Planes& flow) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::outlineBlend(stripes_, weights, grid, bars, flow);
    }
    void poolingDetail(const Planes& reference, const Planes& warped, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::poolingDetail(stripes_, reference, warped, target);
    }
    void poolingEvidence(const PoolingInput& input, const Planes& cells) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::poolingEvidence(stripes_, input, cells);
    }
    void poolingTrust(const Planes& cells, const Planes& surrounds, const Network& network,
                      const Planes& pools) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::poolingTrust(stripes_, cells, surrounds, network, pools);
    }
    void poolingBlend(const Planes& pools, const Planes& parents, const Planes& cells, const Network& network,
                      const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::poolingBlend(stripes_, pools, parents, cells, network, target);
    }
    void backwardFlow(const Planes& forward, const Planes& guess, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::backwardFlow(stripes_, forward, guess, target);
    }
    void uncertaintyCoverage(const Planes& backward, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::uncertaintyCoverage(stripes_, backward, target);
    }
    void uncertaintyClues(const ClueInput& input, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::uncertaintyClues(stripes_, input, target);
    }
    void uncertaintyRepetition(const Planes& luminance, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::uncertaintyRepetition(stripes_, luminance, target);
    }
    void uncertainty(const UncertaintyInput& input, const Network& network, const Planes& target,
                     const Planes& record) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::uncertainty(stripes_, input, network, target, record);
    }
    void confidenceEvidence(const Planes& reference, const Planes& warped, const Planes& flow,
                            const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::confidenceEvidence(stripes_, reference, warped, flow, target);
    }
    void confidence(const Planes& pooledEvidence, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::confidence(stripes_, pooledEvidence, target);
    }
    void gabor(const Planes& luminance, const GaborBank& bank, const Planes& responses) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::gabor(stripes_, luminance, bank, responses);
    }
    void motionEnergy(const Planes* responses, const Planes& flow, const EnergyBank& bank,
                      EnergyOutput output, const Planes& target, const Planes& reliable) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::motionEnergy(stripes_, responses, flow, bank, output, target, reliable);
    }
    void v2(const Planes& responses, float threshold, const Planes& amplitudes, const Planes& maps) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::v2(stripes_, responses, threshold, amplitudes, maps);
    }
    void v2Pooling(const Planes& opponent, const Planes& amplitudes, const Planes& structure,
                   const EnergyBank& bank, const AdaptivePooling& settings, const Planes& drive) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::v2Pooling(stripes_, opponent, amplitudes, structure, bank, settings, drive);
    }
    void diffusion(const Planes& source, const Planes& luminance, const Planes& confidence,
                   const Diffusion& settings, const Planes& target, const Planes& nextConfidence) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::diffusion(stripes_, source, luminance, confidence, settings, target, nextConfidence);
    }
    void decoder(const Planes& drive, const Planes& reliable, const Readout& readout,
                 const Planes& flow) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::decoder(stripes_, drive, reliable, readout, flow);
    }
    void fillingIn(const Planes& flow, const Planes& reliable, const Planes& luminance,
                   const FillingIn& settings, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::fillingIn(stripes_, flow, reliable, luminance, settings, target);
    }
    void denseProduct(const Mat& weights, const Planes& source, const Planes& target) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::denseProduct(stripes_, weights, source, target);
    }
    void denseSigmoid(const Planes& maps) override
    {
        const KernelClock clock(observer_, __func__);
        kernels::denseSigmoid(stripes_, maps);
    }

private:
    const KernelObserver* const observer_ = cpuOptions().observer;
    Stripes stripes_;
    Interpolator interpolator_;
    DominantMotionFit dominantMotionFit_;
    Planes energy_, confirmed_, keys_, around_;
};

// NOLINTNEXTLINE(misc-definitions-in-headers): each unit that includes this has its own namespace.
std::unique_ptr<CpuBackend> createKernels()
{
    return std::unique_ptr<CpuBackend>(new SimdBackend());
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv
