// SPDX-License-Identifier: Apache-2.0

// The OpenCL back end: the arguments and launch shapes of the kernels in src/opencl.

#include "../precomp.hpp"
#include "../stages/dominant_motion/homography.hpp"
#include "device.hpp"

namespace cv {
namespace bioflow {

namespace {

float gaussianRate(float width)
{
    return -1 / (width * width);
}

Vec4f packed(const Resampling& resampling)
{
    return {resampling.step.x, resampling.step.y, resampling.gain.x, resampling.gain.y};
}

Stage weightedMedianStage(int radius)
{
    return {"weighted_median", format("-D MEDIAN_RADIUS=%d", radius)};
}
Stage motionEnergyStage(int speeds, int frames)
{
    return {"motion_energy", format("-D SPEEDS=%d -D FRAMES=%d", speeds, frames)};
}
Stage v2Stage(int speeds, int radius)
{
    return {"v2", format("-D SPEEDS=%d -D POOL_RADIUS=%d", speeds, radius)};
}

Stage scalar(Stage stage)
{
    stage.lanes = 1;
    stage.group = Size(32, 4);
    return stage;
}

Stage withHomography(const char* file)
{
    Stage stage(file);
    stage.shared = {"homography.hpp", "homography.cl"};
    return scalar(stage);
}

Stage onBlocks(const char* file)
{
    Stage stage = withHomography(file);
    stage.shared.push_back("blocks.cl");
    return stage;
}

Stage poolingStage()
{
    Stage stage = onBlocks("pooling");
    stage.shared.push_back("network.cl");
    return stage;
}

Stage inArena(const char* file)
{
    Stage stage(file);
    stage.shared = {"arena.cl", "network.cl"};
    return stage;
}

class OpenCLBackend final : public Backend
{
public:
    explicit OpenCLBackend(const DeviceTraits& traits) : device_(traits), statistics_(1, 16, CV_32S) {}

    Memory memory() const override { return Memory::Device; }

    void inputGrey(InputArray frame, const InputSettings& settings, const Planes& target) override
    {
        const UMat image = onDevice(frame);
        each(scalar("input"), "reduceFrame", target, ocl::KernelArg::ReadOnly(image), int(image.elemSize1()),
             image.channels(), settings.reduction, int(settings.limitsSpecks));
    }

    void adaptationGlobal(const Planes& grey, bool integerPixels, const Planes& luminance) override
    {
        const Size size = grey.size();
        const int rowStep = FrameStatistics::rowStep(size.height);
        device_.run("adaptation", "resetStatistics", Size(1, 1), 1, statistics_);
        device_.run("adaptation", "measureRange", size, 1, grey, statistics_);
        for (int pass = 0; pass < 2; pass++)
            device_.run("adaptation", "sumLevels", Size(size.width, divUp(size.height, rowStep)), 1, grey,
                        rowStep, pass, statistics_);
        each("adaptation", "adaptationGlobal", luminance, grey, statistics_, int(integerPixels));
    }

    void adaptationRobust(const Planes& grey, const RobustAdaptation& settings, const Planes& luminance,
                          const Planes& exposure) override
    {
        if (contrasts_.empty())
        {
            contrasts_.create(statistics_.size(), CV_32S);
            nextContrasts_.create(statistics_.size(), CV_32S);
            device_.run("adaptation", "resetStatistics", Size(1, 1), 1, contrasts_);
        }
        for (int pass = 0; pass < 2; pass++)
            device_.run("adaptation", "measureContrast",
                        Size(grey.width(), divUp(grey.height(), settings.rows)), 1, grey, settings.distance,
                        settings.rows, pass, contrasts_);
        each("adaptation", "adaptationRobust", luminance, grey, contrasts_, nextContrasts_, settings.contrast,
             exposure);
        std::swap(contrasts_, nextContrasts_);
    }

    bool missingPixelsMayExist(const Planes&) override { return true; }
    void missingPixelsMask(const Planes& grey, const Planes& luminance, const Planes& target) override
    {
        each("missing_pixels", "missingPixelsMask", target, grey, luminance);
    }
    void missingPixelsFill(const Planes& level, const Planes& coarser, const Planes& target) override
    {
        each("missing_pixels", "missingPixelsFill", target, level, coarser,
             packed(Resampling::between(coarser.size(), target.size())));
    }

    void load(InputArray image, const Planes& target) override
    {
        const UMat source = onDevice(image);
        each(scalar("input"), "loadImage", target, ocl::KernelArg::ReadOnly(source), target.count());
    }

    void emit(const Planes& source, const Resampling& resampling, OutputArray image) override
    {
        const UMat target = image.isUMat() ? image.getUMat() : UMat(image.size(), image.type());
        // Read-write, since the rest of a view's parent must reach the device too.
        device_.run("resample", "emit", target.size(), 1, source, packed(resampling), source.count(),
                    ocl::KernelArg::ReadWrite(target));
        if (!image.isUMat())
            target.copyTo(image);
    }

    void clear(const Planes& target) override { eachMap("resample", "clear", target); }
    void blur(const Planes& source, const Taps& taps, const Planes& target) override
    {
        eachMap("blur", "blur", target, source, device_.constants(taps));
    }
    void resample(const Planes& source, const Resampling& resampling, const Planes& target) override
    {
        eachMap("resample", "resample", target, source, packed(resampling));
    }
    void shrink(const Planes& source, const Taps& taps, const Planes& target) override
    {
        each("blur", "shrink", target, source, device_.constants(taps),
             packed(Resampling::between(source.size(), target.size())));
    }
    void warp(const Planes& source, const WarpKernel& kernel, const Planes& flow,
              const Planes& target) override
    {
        each("warp", "warp", target, source, device_.constants(kernel), flow);
    }
    void scale(const Planes& factor, const Resampling& resampling, const Planes& maps) override
    {
        each("resample", "scaleMaps", maps, factor, packed(resampling), maps.count());
    }

    void hueOpponents(InputArray frame, int rowStep, const Planes& target) override
    {
        const UMat image = onDevice(frame);
        each(scalar("input"), "hueOpponents", target, ocl::KernelArg::ReadOnly(image), int(image.elemSize1()),
             image.channels(), rowStep);
    }
    void hueEdges(const Planes& opponents, const Planes& edges) override
    {
        each("hue", "hueEdges", edges, opponents);
    }
    void hueResponse(const Planes& pooled, const Planes& exposure, const Hue& settings,
                     const Planes& edge) override
    {
        each("hue", "hueResponse", edge, pooled, exposure, device_.constants(settings));
    }
    void hueAdd(const Planes& response, const Planes& luminance) override
    {
        each("hue", "hueAdd", luminance, response);
    }
    void complexCellsEnergy(const Planes& luminance, const Taps& pool, const Planes& target) override
    {
        each("complex_cells", "complexCellsEnergy", target, luminance, device_.constants(pool));
    }
    void complexCells(const Planes& luminance, const Planes& energy, const Planes& finerEnergy,
                      const ComplexCells& settings, const Planes& cells) override
    {
        device_.run("complex_cells", "complexCells", Size(luminance.width(), cells.height()), 1, luminance,
                    energy, finerEnergy, packed(Resampling::between(finerEnergy.size(), energy.size())),
                    settings.semiSaturation, settings.finerWeight, cells);
    }

    void search(const SearchInput& forward, const SearchInput& backward, const Search& settings,
                const Planes& seeds) override
    {
        const UMat search = device_.constants(settings);
        const int items = device_.build(searchStage(), "searchStart").group.width;
        runOnSeeds("searchStart", divUp(seeds.size().area(), items), forward, backward, search, seeds,
                   forward.coarserSeeds, backward.coarserSeeds, forward.coarserInterpolated,
                   backward.coarserInterpolated, forward.coarserLevel.width, forward.coarserLevel.height);
        runOnSeeds("searchRows", seeds.height(), forward, backward, search, seeds);
        runOnSeeds("searchColumns", seeds.width(), forward, backward, search, seeds, forward.luminance,
                   backward.luminance, forward.energy, backward.energy);
    }

    void agreement(const Planes& seeds, Size level, const Agreement& settings, const Planes& votes) override
    {
        const int directions = votes.count() / VOTE_MAPS;
        confirmed_.create(seeds.size(), directions, Memory::Device);
        eachMap("agreement", "agreementConfirm", confirmed_, seeds, level.width, level.height,
                device_.constants(settings));
        device_.run("agreement", "agreement", seeds.size(), directions, seeds, confirmed_,
                    device_.constants(settings), votes);
    }

    void interpolation(const Planes& seeds, const Planes& votes, const Planes& pooledVotes,
                       const Interpolation& settings, const Planes& interpolated) override
    {
        const int twoSetsOfMomentsAndALink = 25, directions = interpolated.count() / INTERPOLATION_MAPS;
        moments_[0].create(seeds.size(), directions * twoSetsOfMomentsAndALink, Memory::Device);
        moments_[1].create(Size(seeds.height(), seeds.width()), moments_[0].count(), Memory::Device);
        const Stage stage = inGroups("interpolation", 256);
        const int items = device_.build(stage, "interpolation").group.width, phases = 2 * settings.rounds + 2;
        const auto run = [&](int groups, int firstPass, int passes) {
            device_.runGroups(stage, "interpolation", Size(groups, 1), directions, seeds, votes, pooledVotes,
                              device_.constants(settings), firstPass, passes, moments_[0], moments_[1],
                              interpolated);
        };
        // For few seeds, a launch for each phase would take longer than one group.
        if (items == 1 || seeds.size().area() <= 8 * items)
            return run(1, 0, settings.fits * phases);
        for (int pass = 0; pass < settings.fits * phases; pass++)
            run(divUp(seeds.size().area(), items), pass, 1);
    }

    void turnTemplates(const Planes& reference, const Planes& spirals, const Planes& templates) override
    {
        each("turn", "turnTemplates", templates, reference, spirals);
    }
    void turnResponses(const Planes& templates, const Planes& next, const Planes& responses) override
    {
        each("turn", "turnResponses", responses, templates, next);
    }
    void turnFlow(const Planes& flow, const TurnPath& path, const Planes& target) override
    {
        each("turn", "turnFlow", target, flow, path);
    }
    void turnMarkLost(const Planes& flow, const Planes& present, float mark, const Planes& target) override
    {
        each("turn", "turnMarkLost", target, flow, present, mark);
    }
    void coloursExposure(const Planes& reference, const Planes& next, const Planes& flow, const Planes& votes,
                         const Planes& referenceExposure, const Planes& nextExposure) override
    {
        device_.runGroups(inArena("colours"), "coloursExposure", Size(1, 1), 1, reference, next, flow, votes,
                          referenceExposure, nextExposure);
    }
    void colours(const Planes& luminance, const Planes& chroma, const Planes& exposure, const Taps& surround,
                 const Planes& target) override
    {
        each(inArena("colours"), "colours", target, luminance, chroma, exposure, device_.constants(surround));
        forItems(inArena("colours"), "coloursPhases", target.size(), target, target.count());
    }
    void doubtSymptoms(const PairEvidence& pair) override
    {
        withEvidence(scalar(inArena("doubt")), "doubtSymptoms", pair.symptoms.size(), pair);
    }
    void doubtClaims(const PairEvidence& pair) override
    {
        withEvidence(scalar(inArena("doubt")), "doubtClaims", pair.pooled.size(), pair);
    }
    void probes(const PairEvidence& pair, const Planes& initial) override
    {
        const Stage stage = inGroups(inArena("probes"), 32);
        const int items = device_.build(stage, "probes").group.width;
        withEvidence(stage, "probes", Size(pair.probes.width() * items, pair.probes.height()), pair, initial);
    }
    void doubt(const PairEvidence& pair, const Network& network, const Planes&) override
    {
        withEvidence(scalar(inArena("doubt")), "doubt", pair.offers.size(), pair,
                     device_.constants(network.shape), network.weights, pair.still.runs, pair.still.shift);
    }
    void competition(const PairEvidence& pair, const Competition& settings, const Network& network,
                     const Planes& target, const Planes&) override
    {
        withEvidence(scalar(inArena("competition")), "competition", pair.offers.size(), pair,
                     device_.constants(settings), device_.constants(network.shape), network.weights, target);
        if (pair.arena.rowStep > 1 && target.height() > 1)
            forItems(scalar(inArena("competition")), "competitionFollow",
                     Size(target.width(), target.height() / 2), pair.reference, pair.flow, target);
    }

    void motionTensor(const MotionTensorInput& input, const QuadratureBank& bank,
                      const Planes& tensor) override
    {
        each(motionTensorStage(), "motionTensor", tensor, input.reference, input.warped, input.flow,
             input.change.map, packed(input.change.resampling), input.present, bank.relativeSide(),
             bank.relativeEvenGain(), bank.relativeSaturation());
    }

    void relaxation(const RelaxationInput& input, const Relaxation& settings, const Planes& target) override
    {
        const Size size = target.size();
        const int pairsOfBothParities = 10, lanes = device_.lanes(),
                  tileRows = device_.build(relaxationStage(), "relaxationSweep").tileRows;
        equations_.create(Size(divUp(size.width, 2), size.height), pairsOfBothParities, Memory::Device);
        Stage equations("relaxation");
        equations.tileRows = tileRows;
        each(equations, "relaxationEquations", equations_, input.tensor, input.origin, input.flow,
             input.luminance, input.trend, input.still.runs, input.still.shift, device_.constants(settings));
        Planes before;
        for (int left = 2 * settings.sweeps; left > 0; left -= lanes)
        {
            const int halfSweeps = std::min(left, lanes);
            const bool last = left == halfSweeps;
            std::swap(changes_[0], changes_[1]);
            if (!last)
                changes_[0].create(size, 2, Memory::Device);
            const Size tiles(divUp(size.width, 14 * lanes), divUp(size.height, tileRows - 2 * halfSweeps));
            device_.runGroups(relaxationStage(), "relaxationSweep", tiles, 1, equations_, before,
                              last ? input.flow : Planes(), halfSweeps, settings.keptShare(),
                              last ? target : changes_[0]);
            before = changes_[0];
        }
    }

    void median(const Planes& source, const StillBlocks& still, const Planes& target) override
    {
        eachMap("median", "median", target, source, still.runs, still.shift);
    }
    void trendGradient(const Planes& flow, float edge, const Planes& target) override
    {
        each("trend", "trendGradient", target, flow, edge);
    }
    void trendNormalize(const Planes& source, float epsilon, const Planes& target) override
    {
        each("trend", "trendNormalize", target, source, target.count(), epsilon);
    }
    void weightedMedian(const WeightedMedianInput& in, const WeightedMedian& settings,
                        const Planes& target) override
    {
        const Stage stage = weightedMedianStage(settings.radius);
        samples_.create(target.size(), 2, Memory::Device);
        each(stage, "weightedMedianSamples", samples_, in.flow, in.luminance, in.residual, in.residualRowStep,
             in.still.runs, in.still.shift, settings.edgeContrast, settings.residual, settings.compression,
             settings.largestWeight(), settings.steps);
        device_.run(stage, "weightedMedian", Size(target.width(), divUp(target.height(), settings.rowStep)),
                    1, in.flow, in.luminance, samples_, in.still.runs, in.still.shift, settings.spacing,
                    settings.minJumpSteps(), settings.steps, settings.rowStep, target);
    }

    void stillnessEvidence(const Planes& reference, const Planes& next, const Planes& flow, float tolerance,
                           const Planes& target) override
    {
        forItems(scalar(inArena("stillness")), "stillnessEvidence", target.size(), reference, next, flow,
                 tolerance, target);
    }
    bool stillness(const Planes& evidence, const Planes& runs, const Planes& flow) override
    {
        around_.create(runs.size(), RUN_MAPS, Memory::Device);
        device_.runGroups(inGroups(inArena("stillness"), 256), "stillness", Size(runs.height(), 1), 1,
                          evidence, around_, runs, flow);
        return true;
    }

    void thirdFrameMismatch(const Planes& reference, const Planes& warped, const CoarseMap& change,
                            const CoarseMap& presence, float semiSaturation, const Planes& target) override
    {
        each("third_frame", "thirdFrameMismatch", target, reference, warped, change.map,
             packed(change.resampling), presence.map, packed(presence.resampling), semiSaturation);
    }
    void thirdFrameArrivals(const Planes& flow, const Planes& cost, const Planes& arrivals) override
    {
        const ArrivalKey key(flow.size());
        keys_.create(flow.size() + Size(1, 1), 1, Memory::Device);
        clear(keys_);
        device_.run("third_frame", "thirdFrameLand", flow.size(), 1, flow, cost, key.indexBits, key.levels,
                    keys_);
        each("third_frame", "thirdFrameArrivals", arrivals, flow, cost, key.indexBits, keys_);
    }
    void thirdFrameSight(const Planes& flow, const Planes& cost, const Planes& arrivals, const Planes& past,
                         const ThirdFrameSight& settings, const Planes& target) override
    {
        each("third_frame", "thirdFrameSight", target, flow, cost, arrivals, past,
             device_.constants(settings));
    }
    void thirdFrameFill(const Planes& flow, const Planes& past, const Planes& sight, const StillBlocks& still,
                        const std::vector<Point>& samples, const ThirdFrameFill& settings,
                        const Planes& target) override
    {
        each("third_frame", "thirdFrameFill", target, flow, past, sight, still.runs, still.shift,
             device_.constants(samples.data(), samples.size() * sizeof(Point)), int(samples.size()),
             device_.constants(settings));
    }

    void dominantMotionBlocks(const Planes& reference, const Planes& warped, const Planes& blocks) override
    {
        each(onBlocks("dominant_motion"), "dominantMotionBlocks", blocks, reference, warped);
    }
    void dominantMotionSurvey(const Planes& blocks, const Planes& scene) override
    {
        inOneGroup("dominantMotionSurvey", blocks, sumsFor(blocks), scene);
    }
    void bars(const Planes& reference, const Planes& next, const Planes& scene, const Planes& target) override
    {
        device_.runGroups(inGroups("bars", 1024), "bars", Size(1, 1), BAR_SIDES, reference, next, scene,
                          target);
    }
    void dominantMotionFit(const Planes& blocks, const Planes& bars, const BlockGrid& grid,
                           const Planes& scene) override
    {
        const int spacing = sampleSpacing(blocks.width(), blocks.height());
        lattice_.create(Size(divUp(blocks.width(), spacing), divUp(blocks.height(), spacing)), SAMPLE_MAPS,
                        Memory::Device);
        inOneGroup("dominantMotionFit", blocks, bars, device_.constants(grid), lattice_, sumsFor(blocks),
                   scene);
    }
    void aperture(const ApertureInput& input, const BlockGrid& grid, const Planes& scene) override
    {
        const Stage stage = inGroups(withHomography("aperture"), APERTURE_COLUMNS);
        columnSums_.create(Size(APERTURE_COLUMNS, APERTURE_SUMS), 1, Memory::Device);
        device_.runGroups(stage, "aperture", Size(1, 1), 1, input.reference, input.next,
                          device_.constants(input.kernel), input.flow, input.warped, grid.reduction,
                          columnSums_, scene);
    }
    void dominantMotionWarp(const Planes& unmoved, const Planes& source, const WarpKernel& kernel,
                            const BlockGrid& grid, const Planes& scene, const Planes& target) override
    {
        each(onBlocks("dominant_motion"), "dominantMotionWarp", target, unmoved, source,
             device_.constants(kernel), device_.constants(grid), scene);
    }
    void dominantMotionResiduals(const Planes& reference, const Planes& warped, const Planes& blocks,
                                 const BlockGrid& grid, const Planes& scene, const Planes& residuals) override
    {
        bands_.create(Size(2, grid.height), 1, Memory::Device);
        forItems(onBlocks("dominant_motion"), "dominantMotionBands", Size(grid.height, 1), reference, warped,
                 scene, bands_);
        each(onBlocks("dominant_motion"), "dominantMotionResiduals", residuals, reference, warped, bands_,
             blocks, device_.constants(grid), scene);
    }
    void dominantMotionReversed(const Planes& scene, const Planes& target) override
    {
        each(onBlocks("dominant_motion"), "dominantMotionReversed", target, scene);
    }
    void dominantMotionRefine(const Planes& blocks, const Planes& residuals, const BlockGrid& grid,
                              const Planes& scene) override
    {
        inOneGroup("dominantMotionRefine", blocks, residuals, device_.constants(grid), sumsFor(blocks),
                   scene);
    }
    void dominantMotionVerdicts(const Planes& blocks, const Planes& pooled, const BlockGrid& grid,
                                const Planes& scene, const Planes& verdicts) override
    {
        each(onBlocks("dominant_motion"), "dominantMotionVerdicts", verdicts, blocks, pooled,
             device_.constants(grid), scene);
    }
    void outlineRays(const Planes& verdicts, const Planes& against, const Planes& rays,
                     const Planes& scene) override
    {
        const Stage stage = inGroups(withHomography("outline"), 64);
        const int items = device_.build(stage, "outlineRays").group.width, sidesAndSum = 5;
        device_.runGroups(stage, "outlineRays", Size(divUp(std::max(rays.width(), rays.height()), items), 1),
                          sidesAndSum, verdicts, against, sumsFor(rays), rays, scene);
    }
    void outlineWeights(const OutlineInput& input, const BlockGrid& grid, const Planes& scene,
                        const Planes& weights) override
    {
        each(withHomography("outline"), "outlineWeights", weights, input.blocks, input.pooled, input.verdicts,
             input.against, input.rays, device_.constants(grid), scene);
    }
    void outlineBlend(const Planes& weights, const BlockGrid& grid, const Planes& bars,
                      const Planes& flow) override
    {
        each(withHomography("outline"), "outlineBlend", flow, weights, grid.reduction, bars);
    }

    void poolingDetail(const Planes& reference, const Planes& warped, const Planes& target) override
    {
        each(poolingStage(), "poolingDetail", target, reference, warped);
    }
    void poolingEvidence(const PoolingInput& input, const Planes& cells) override
    {
        each(poolingStage(), "poolingEvidence", cells, input.blocks, input.blend, input.residuals,
             input.pastResiduals, input.present, input.detail, input.scene, device_.constants(input.grid));
    }
    void poolingTrust(const Planes& cells, const Planes& surrounds, const Network& network,
                      const Planes& pools) override
    {
        each(poolingStage(), "poolingTrust", pools, cells, surrounds, device_.constants(network.shape),
             network.weights);
    }
    void poolingBlend(const Planes& pools, const Planes& parents, const Planes& cells, const Network& network,
                      const Planes& target) override
    {
        each(poolingStage(), "poolingBlend", target, pools, parents, cells, device_.constants(network.shape),
             network.weights, target.count());
    }

    void backwardFlow(const Planes& forward, const Planes& guess, const Planes& target) override
    {
        each("backward_flow", "backwardFlow", target, forward, guess);
    }
    void uncertaintyCoverage(const Planes& backward, const Planes& target) override
    {
        clear(target);
        each(inArena("uncertainty"), "uncertaintyCoverage", target, backward);
    }
    void uncertaintyClues(const ClueInput& input, const Planes& target) override
    {
        each(inArena("uncertainty"), "uncertaintyClues", target, input.reference, input.warped, input.flow,
             input.measured, input.coverage);
    }
    void uncertaintyRepetition(const Planes& luminance, const Planes& target) override
    {
        forItems(inArena("uncertainty"), "uncertaintyRepetition", target.size(), luminance, target);
    }
    void uncertainty(const UncertaintyInput& input, const Network& network, const Planes& target,
                     const Planes&) override
    {
        forItems(inArena("uncertainty"), "uncertainty", target.size(), input.flow, input.clues, input.narrow,
                 input.wide, input.repetition, input.findings, input.presence, device_.constants(input.model),
                 device_.constants(network.shape), network.weights, target);
    }

    void confidenceEvidence(const Planes& reference, const Planes& warped, const Planes& flow,
                            const Planes& target) override
    {
        each("confidence", "confidenceEvidence", target, reference, warped, flow);
    }
    void confidence(const Planes& pooledEvidence, const Planes& target) override
    {
        each("confidence", "confidence", target, pooledEvidence);
    }

    void gabor(const Planes& luminance, const GaborBank& bank, const Planes& responses) override
    {
        device_.run("gabor", "gabor", luminance.size(), 1, luminance, device_.constants(bank), responses);
    }

    void motionEnergy(const Planes* responses, const Planes& flow, const EnergyBank& bank,
                      EnergyOutput output, const Planes& target, const Planes& reliable) override
    {
        const auto frame = [&](int t) { return t < bank.frames ? responses[t] : Planes(); };
        device_.run(motionEnergyStage(bank.speeds, bank.frames), "motionEnergy", target.size(), 1, frame(0),
                    frame(1), frame(2), frame(3), frame(4), flow, device_.constants(bank), int(output),
                    target, reliable);
    }

    void v2(const Planes& responses, float threshold, const Planes& amplitudes, const Planes& maps) override
    {
        const Stage stage = v2Stage(3, 3);
        device_.run(stage, "v2Reset", Size(1, 1), 1, statistics_);
        device_.run(stage, "v2Contrast", maps.size(), 1, responses, amplitudes.count(), threshold, amplitudes,
                    maps, statistics_);
        each(stage, "v2Normalize", maps, statistics_);
    }

    void v2Pooling(const Planes& opponent, const Planes& amplitudes, const Planes& structure,
                   const EnergyBank& bank, const AdaptivePooling& settings, const Planes& drive) override
    {
        each(v2Stage(bank.speeds, settings.radius), "v2Pooling", drive, opponent, amplitudes, structure,
             device_.constants(bank), settings.maxSigma, settings.eta, settings.slope,
             std::exp(settings.slope * settings.shift), settings.gradientThreshold);
    }

    void diffusion(const Planes& source, const Planes& luminance, const Planes& confidence,
                   const Diffusion& settings, const Planes& target, const Planes& nextConfidence) override
    {
        device_.run("diffusion", "diffusion", target.size(), target.count() / 2, source, luminance,
                    confidence, settings.radius, settings.spacing, gaussianRate(settings.alpha),
                    gaussianRate(settings.beta), gaussianRate(settings.gamma), settings.confidenceRate,
                    target, nextConfidence);
    }

    void decoder(const Planes& drive, const Planes& reliable, const Readout& readout,
                 const Planes& flow) override
    {
        each("decoder", "decoder", flow, drive, reliable, readout.directions, readout.speeds,
             device_.constants(readout.cosD), device_.constants(readout.sinD),
             device_.constants(readout.weights.data(), readout.weights.size() * sizeof(float)),
             readout.fitVariance);
    }

    void fillingIn(const Planes& flow, const Planes& reliable, const Planes& luminance,
                   const FillingIn& settings, const Planes& target) override
    {
        each("filling_in", "fillingIn", target, flow, reliable, luminance, settings.radius,
             gaussianRate(settings.alpha), gaussianRate(settings.gamma));
    }

private:
    //! For the kernels whose last argument is their target.
    template <typename... Arguments>
    void each(const Stage& stage, const char* name, const Planes& target, const Arguments&... arguments)
    {
        device_.run(stage, name, target.size(), 1, arguments..., target);
    }

    template <typename... Arguments>
    void eachMap(const Stage& stage, const char* name, const Planes& target, const Arguments&... arguments)
    {
        device_.run(stage, name, target.size(), target.count(), arguments..., target);
    }

    //! For the kernels whose items work together. A CPU runs a group's items one after the other, so it gets
    //! one.
    Stage inGroups(Stage stage, int items) const
    {
        stage.lanes = 1;
        stage.group = Size(device_.lanes() == 16 ? 1 : items, 1);
        return stage;
    }

    Stage searchStage() const { return inGroups("search", 128); }

    //! So many groups in each direction of time.
    template <typename... Arguments>
    void runOnSeeds(const char* name, int groups, const SearchInput& forward, const SearchInput& backward,
                    const Arguments&... arguments)
    {
        device_.runGroups(searchStage(), name, Size(groups, 1), 2, forward.cells, backward.cells,
                          forward.luminance.width(), forward.luminance.height(), arguments...);
    }

    template <typename... Arguments>
    void inOneGroup(const char* name, const Arguments&... arguments)
    {
        device_.runGroups(inGroups(withHomography("dominant_motion_fit"), 256), name, Size(1, 1), 1,
                          arguments...);
    }

    //! Room for the sums of each column.
    const Planes& sumsFor(const Planes& blocks)
    {
        columnSums_.create(Size(blocks.width(), REFINING_SUMS), 1, Memory::Device);
        return columnSums_;
    }

    //! One work-item for each of the items, whatever the lanes.
    template <typename... Arguments>
    void forItems(const Stage& stage, const char* name, Size items, const Arguments&... arguments)
    {
        const Size group = device_.build(stage, name).group;
        device_.runGroups(stage, name,
                          Size(divUp(items.width, group.width), divUp(items.height, group.height)), 1,
                          arguments...);
    }

    template <typename... Arguments>
    void withEvidence(const Stage& stage, const char* name, Size items, const PairEvidence& e,
                      const Arguments&... arguments)
    {
        forItems(stage, name, items, device_.constants(e.arena), e.reference, e.next, e.flow, e.seeds,
                 e.votes, e.symptoms, e.pooled, e.claims, e.probes, e.offers, arguments...);
    }

    //! A CPU runs a group's items one after the other, so a single item walks a tile in memory order.
    Stage relaxationStage() const
    {
        Stage stage("relaxation");
        if (device_.lanes() == 16)
            stage.group = Size(1, 1);
        const size_t rowBytes = sizeof(int) * 4 * 9 * device_.lanes();
        stage.tileRows =
            int(std::min<size_t>(device_.lanes() == 16 ? 80 : 40, device_.localBytes() / rowBytes - 1));
        return stage;
    }

    static Stage motionTensorStage()
    {
        Stage stage("motion_tensor");
        stage.group = Size(8, 16);
        return stage;
    }

    //! A copy, since a kernel on borrowed host memory would make OpenCV wait for it.
    UMat onDevice(InputArray image)
    {
        if (image.isUMat())
            return image.getUMat();
        image.copyTo(uploaded_);
        return uploaded_;
    }

    Device device_;
    UMat statistics_, uploaded_;
    UMat contrasts_,
        nextContrasts_; //!< statistics too; each frame resets those of the next, which saves a launch
    Planes around_, confirmed_, moments_[2], lattice_, bands_, columnSums_, keys_, samples_, equations_,
        changes_[2];
};

} // namespace

std::unique_ptr<Backend> createOpenCLBackend(const DeviceTraits& traits)
{
    return std::unique_ptr<Backend>(new OpenCLBackend(traits));
}

} // namespace bioflow
} // namespace cv
