// SPDX-License-Identifier: Apache-2.0

// The OpenCL back end: the program, the arguments and the launch shape of each kernel.

#include "../precomp.hpp"
#include "../stages/dominant_motion/homography.hpp"
#include "device.hpp"

namespace cv {
namespace bioflow {

namespace {

//! The device's own kernels of a stage, with the shared ones that they include.
Stage own(const String& stage, const String& defines = String())
{
    return Stage("opencl/" + stage + ".cl", defines);
}

Stage shared(const String& stage, const String& file = "shared")
{
    return Stage("stages/" + stage + "/" + file + ".hpp");
}

Stage scalar(Stage stage)
{
    stage.lanes = 1;
    stage.group = Size(32, 4);
    return stage;
}

Stage v2Stage(int speeds, int radius)
{
    return own("v2", format("-D SPEEDS=%d -D POOL_RADIUS=%d", speeds, radius));
}

//! A copy, since a kernel on borrowed host memory would make OpenCV wait for it.
UMat onDevice(InputArray image)
{
    if (image.isUMat())
        return image.getUMat();
    UMat copy;
    image.copyTo(copy);
    return copy;
}

#define NAMED(kernel) kernel, #kernel

class OpenCLBackend final : public Backend
{
public:
    explicit OpenCLBackend(const DeviceTraits& traits) : device_(traits), statistics_(1, 16, CV_32S)
    {
        enterInput();
        enterPyramid();
        enterLongRange();
        enterCompetition();
        enterShortRange();
        enterThirdFrame();
        enterDominantMotion();
        enterPoolingAndOutputs();
        enterPublished();
    }

    Memory memory() const override { return Memory::Device; }

private:
    void enterInput()
    {
        const Stage input = scalar(own("input")), adaptation = own("adaptation");
        inputGrey = [=](InputArray frame, const InputSettings& settings, const Planes& target) {
            const UMat image = onDevice(frame);
            each(input, "reduceFrame", ocl::KernelArg::ReadOnly(image), int(image.elemSize1()),
                 image.channels(), settings.reduction, int(settings.limitsSpecks), target);
        };
        hueOpponents = [=](InputArray frame, int rowStep, const Planes& target) {
            const UMat image = onDevice(frame);
            each(input, "hueOpponents", ocl::KernelArg::ReadOnly(image), int(image.elemSize1()),
                 image.channels(), rowStep, target);
        };
        load = [=](InputArray image, const Planes& target) {
            each(input, "loadImage", ocl::KernelArg::ReadOnly(onDevice(image)), target.count(), target);
        };
        adaptationGlobal = [=](const Planes& grey, bool integerPixels, const Planes& luminance) {
            const int rowStep = statisticsRowStep(grey.height());
            device_.run(adaptation, "resetStatistics", Size(1, 1), 1, statistics_);
            device_.run(adaptation, "measureRange", grey.size(), 1, grey, statistics_);
            for (int pass = 0; pass < 2; pass++)
                device_.run(adaptation, "sumLevels", Size(grey.width(), divUp(grey.height(), rowStep)), 1,
                            grey, rowStep, pass, statistics_);
            each(adaptation, "adaptationGlobal", grey, statistics_, int(integerPixels), luminance);
        };
        adaptationRobust = [=](const Planes& grey, const RobustAdaptation& s, const Planes& luminance,
                               const Planes& exposure) {
            if (contrasts_.empty())
            {
                contrasts_.create(statistics_.size(), CV_32S);
                nextContrasts_.create(statistics_.size(), CV_32S);
                device_.run(adaptation, "resetStatistics", Size(1, 1), 1, contrasts_);
            }
            for (int pass = 0; pass < 2; pass++)
                device_.run(adaptation, "measureContrast", Size(grey.width(), divUp(grey.height(), s.rows)),
                            1, grey, s, pass, contrasts_);
            each(adaptation, "adaptationRobust", grey, contrasts_, nextContrasts_, s, exposure, luminance);
            std::swap(contrasts_, nextContrasts_);
        };
        missingPixelsMayExist = [](const Planes&) { return true; };
        pixelwise(NAMED(missingPixelsMask), shared("missing_pixels"));
        pixelwise(NAMED(missingPixelsFill), shared("missing_pixels"));
        pixelwise(NAMED(hueEdges), own("hue"));
        pixelwise(NAMED(hueResponse), own("hue"));
        pixelwise(NAMED(hueAdd), own("hue"));
    }

    void enterPyramid()
    {
        mapwise(NAMED(clear), own("resample"));
        mapwise(NAMED(resample), own("resample"));
        pixelwise(scale, "scaleMaps", own("resample"));
        emit = [=](const Planes& source, const Resampling& resampling, OutputArray image) {
            const UMat target = image.isUMat() ? image.getUMat() : UMat(image.size(), image.type());
            // Read-write, since the rest of a view's parent must reach the device too.
            device_.run(own("resample"), "emit", target.size(), 1, source, resampling, source.count(),
                        ocl::KernelArg::ReadWrite(target));
            if (!image.isUMat())
                target.copyTo(image);
        };
        mapwise(NAMED(blur), own("blur"));
        shrink = [=](const Planes& source, const Taps& taps, const Planes& target) {
            each(own("blur"), "shrink", source, taps, Resampling::between(source.size(), target.size()),
                 target);
        };
        pixelwise(NAMED(warp), shared("warp"));
    }

    void enterLongRange()
    {
        pixelwise(NAMED(complexCellsEnergy), own("complex_cells"));
        complexCells = [=](const Planes& luminance, const Planes& energy, const Planes& finer,
                           const ComplexCells& s, const Planes& cells) {
            device_.run(own("complex_cells"), "complexCells", Size(luminance.width(), cells.height()), 1,
                        luminance, energy, finer, Resampling::between(finer.size(), energy.size()),
                        s.semiSaturation, s.finerWeight, cells);
        };
        search = [=](const SearchInput& forward, const SearchInput& backward, const Search& settings,
                     const Planes& seeds) {
            const UMat s = device_.constants(settings);
            runOnSeeds("searchStart", divUp(seeds.size().area(), itemsOf(searchStage(), "searchStart")),
                       forward, backward, s, seeds, forward.coarserSeeds, backward.coarserSeeds,
                       forward.coarserInterpolated, backward.coarserInterpolated, forward.coarserLevel.width,
                       forward.coarserLevel.height);
            runOnSeeds("searchRows", seeds.height(), forward, backward, s, seeds);
            runOnSeeds("searchColumns", seeds.width(), forward, backward, s, seeds, forward.luminance,
                       backward.luminance, forward.energy, backward.energy);
        };
        agreement = [=](const Planes& seeds, Size level, const Agreement& s, const Planes& votes) {
            const int directions = votes.count() / VOTE_MAPS;
            const Planes& confirmed = spare(seeds.size(), directions);
            device_.run(shared("agreement"), "agreementConfirm", seeds.size(), directions, seeds, level.width,
                        level.height, s, confirmed);
            device_.run(shared("agreement"), "agreementVotes", seeds.size(), directions, seeds, confirmed, s,
                        votes);
        };
        interpolation = [=](const Planes& seeds, const Planes& votes, const Planes& pooledVotes,
                            const Interpolation& s, const Planes& interpolated) {
            const int twoSetsOfMomentsAndALink = 25, directions = interpolated.count() / INTERPOLATION_MAPS;
            const Planes &upright = spare(seeds.size(), directions * twoSetsOfMomentsAndALink),
                         &sideways = spare(Size(seeds.height(), seeds.width()), upright.count(), 1);
            const Stage stage = inGroups(own("interpolation"), 256);
            const int items = itemsOf(stage, "interpolation"), passes = s.fits * (2 * s.rounds + 2);
            // For few seeds, a launch for each pass would take longer than one group.
            const bool atOnce = items == 1 || seeds.size().area() <= 8 * items;
            for (int pass = 0; pass < (atOnce ? 1 : passes); pass++)
                device_.runGroups(stage, "interpolation",
                                  Size(atOnce ? 1 : divUp(seeds.size().area(), items), 1), directions, seeds,
                                  votes, pooledVotes, s, pass, atOnce ? passes : 1, upright, sideways,
                                  interpolated);
        };
        pixelwise(NAMED(turnTemplates), own("turn"));
        pixelwise(NAMED(turnResponses), own("turn"));
        pixelwise(NAMED(turnFlow), own("turn"));
        pixelwise(NAMED(turnMarkLost), own("turn"));
    }

    void enterCompetition()
    {
        const Stage doubting = scalar(own("doubt")), competing = scalar(own("competition"));
        inOneGroup(NAMED(coloursExposure), own("colours"));
        colours = [=](const Planes& luminance, const Planes& chroma, const Planes& exposure,
                      const Taps& surround, const Planes& target) {
            each(own("colours"), "colours", luminance, chroma, exposure, surround, target);
            forItems(own("colours"), "coloursPhases", target.size(), target);
        };
        doubtSymptoms = [=](const PairEvidence& pair) {
            forItems(doubting, "doubtSymptoms", pair.symptoms.size(), pair);
        };
        doubtClaims = [=](const PairEvidence& pair) {
            forItems(doubting, "doubtClaims", pair.pooled.size(), pair);
        };
        probes = [=](const PairEvidence& pair, const Planes& initial) {
            device_.runGroups(inGroups(own("probes"), 32), "probes", pair.probes.size(), 1, pair, initial);
        };
        doubt = [=](const PairEvidence& pair, const Network& network, const Planes&) {
            forItems(doubting, "doubt", pair.offers.size(), pair, network, pair.still);
        };
        competition = [=](const PairEvidence& pair, const Competition& s, const Network& network,
                          const Planes& target, const Planes&) {
            forItems(competing, "competition", pair.offers.size(), pair, device_.constants(s), network,
                     target);
            if (pair.arena.rowStep > 1 && target.height() > 1)
                forItems(competing, "competitionFollow", Size(target.width(), target.height() / 2),
                         pair.reference, pair.flow, target);
        };
    }

    void enterShortRange()
    {
        Stage tensorStage = own("motion_tensor");
        tensorStage.group = Size(8, 16);
        motionTensor = [=](const MotionTensorInput& in, const QuadratureBank& bank, const Planes& tensor) {
            each(tensorStage, "motionTensor", in.reference, in.warped, in.flow, in.change, in.present,
                 bank.relativeSide(), bank.relativeEvenGain(), bank.relativeSaturation(), tensor);
        };
        relaxation = [=](const RelaxationInput& in, const Relaxation& s, const Planes& target) {
            relax(in, s, target);
        };
        motionTensorAndRelaxation = [=](const MotionTensorInput& motion, const QuadratureBank& bank,
                                        const RelaxationInput& in, const Relaxation& s,
                                        const Planes& target) {
            motionTensor(motion, bank, in.tensor);
            relax(in, s, target);
        };
        mapwise(NAMED(median), own("median"));
        pixelwise(NAMED(trendGradient), shared("trend"));
        pixelwise(NAMED(trendNormalize), shared("trend"));
        weightedMedian = [=](const WeightedMedianInput& in, const WeightedMedian& s, const Planes& target) {
            const Stage stage = own("weighted_median", format("-D MEDIAN_RADIUS=%d", s.radius));
            const Planes& samples = spare(target.size(), 2);
            each(stage, "weightedMedianSamples", in.flow, in.luminance, in.residual, in.residualRowStep,
                 in.still, s.edgeContrast, s.residual, s.compression, s.largestWeight(), s.steps, samples);
            device_.run(stage, "weightedMedian", Size(target.width(), divUp(target.height(), s.rowStep)), 1,
                        in.flow, in.luminance, samples, in.still, s.spacing, s.minJumpSteps(), s.steps,
                        s.rowStep, target);
        };
        pixelwise(NAMED(stillnessEvidence), scalar(own("stillness")));
        stillness = [=](const Planes& evidence, const Planes& runs, const Planes& flow) {
            device_.runGroups(inGroups(own("stillness"), 256), "stillness", Size(runs.height(), 1), 1,
                              evidence, spare(runs.size(), RUN_MAPS), runs, flow);
            return true;
        };
    }

    void relax(const RelaxationInput& in, const Relaxation& s, const Planes& target)
    {
        const Size size = target.size();
        const int pairsOfBothParities = 10, lanes = device_.lanes();
        const size_t rowBytes = sizeof(int) * 4 * 9 * lanes;
        Stage sweeping = own("relaxation"), building = sweeping;
        // A CPU runs a group's items one after the other, so a single item walks a tile in memory order.
        if (lanes == 16)
            sweeping.group = Size(1, 1);
        sweeping.tileRows = int(std::min<size_t>(lanes == 16 ? 80 : 40, device_.localBytes() / rowBytes - 1));
        building.tileRows = device_.build(sweeping, "relaxationSweep").tileRows;
        const Planes& equations = spare(Size(divUp(size.width, 2), size.height), pairsOfBothParities);
        each(building, "relaxationEquations", in.tensor, in.origin, in.flow, in.luminance, in.trend, in.still,
             device_.constants(s), equations);
        Planes before;
        for (int left = 2 * s.sweeps, turn = 0; left > 0; left -= lanes, turn++)
        {
            const int halfSweeps = std::min(left, lanes);
            const bool last = left == halfSweeps;
            const Planes& after = last ? target : spare(size, 2, 1 + turn % 2);
            const Size tiles(divUp(size.width, 14 * lanes),
                             divUp(size.height, building.tileRows - 2 * halfSweeps));
            device_.runGroups(sweeping, "relaxationSweep", tiles, 1, equations, before,
                              last ? in.flow : Planes(), halfSweeps, s.keptShare(), after);
            before = after;
        }
    }

    void enterThirdFrame()
    {
        const Stage stage = own("third_frame");
        pixelwise(NAMED(thirdFrameMismatch), stage);
        thirdFrameArrivals = [=](const Planes& flow, const Planes& cost, const Planes& arrivals) {
            const ArrivalKey key(flow.size());
            const Planes& keys = spare(flow.size() + Size(1, 1), 1);
            clear(keys);
            device_.run(stage, "thirdFrameLand", flow.size(), 1, flow, cost, key.indexBits, key.levels, keys);
            each(stage, "thirdFrameWinners", flow, cost, key.indexBits, keys, arrivals);
        };
        pixelwise(NAMED(thirdFrameSight), stage);
        thirdFrameFill = [=](const Planes& flow, const Planes& past, const Planes& sight,
                             const StillBlocks& still, const std::vector<Point>& samples,
                             const ThirdFrameFill& s, const Planes& target) {
            each(stage, "thirdFrameFillHidden", flow, past, sight, still,
                 device_.constants(samples.data(), samples.size() * sizeof(Point)), int(samples.size()), s,
                 target);
        };
    }

    void enterDominantMotion()
    {
        const Stage onBlocks = scalar(own("dominant_motion")),
                    fitting = inGroups(shared("dominant_motion", "shared_fit"), 256);
        pixelwise(NAMED(dominantMotionBlocks), onBlocks);
        summing(NAMED(dominantMotionSurvey), fitting);
        bars = [=](const Planes& reference, const Planes& next, const Planes& scene, const Planes& target) {
            device_.runGroups(inGroups(own("bars"), 1024), "bars", Size(1, 1), BAR_SIDES, reference, next,
                              scene, target);
        };
        summing(NAMED(dominantMotionFit), fitting);
        summing(NAMED(aperture), inGroups(shared("aperture"), APERTURE_COLUMNS), APERTURE_COLUMNS);
        pixelwise(NAMED(dominantMotionWarp), onBlocks);
        dominantMotionResiduals = [=](const Planes& reference, const Planes& warped, const Planes& blocks,
                                      const BlockGrid& grid, const Planes& scene, const Planes& residuals) {
            const Planes& bands = spare(Size(1, grid.height), 2);
            each(onBlocks, "dominantMotionBands", reference, warped, scene, bands);
            each(onBlocks, "dominantMotionResidualsOfBlocks", reference, warped, bands, blocks, grid, scene,
                 residuals);
        };
        inOneGroup(NAMED(dominantMotionReversed), onBlocks);
        summing(NAMED(dominantMotionRefine), fitting);
        pixelwise(NAMED(dominantMotionVerdicts), onBlocks);
        outlineRays = [=](const Planes& verdicts, const Planes& against, const Planes& rays,
                          const Planes& scene) {
            const Stage stage = inGroups(own("outline"), 64);
            const int groups = divUp(std::max(rays.width(), rays.height()), itemsOf(stage, "outlineRays")),
                      sidesAndSum = 5;
            device_.runGroups(stage, "outlineRays", Size(groups, 1), sidesAndSum, verdicts, against, rays,
                              scene, spare(Size(rays.width(), 1), 1));
        };
        pixelwise(NAMED(outlineWeights), scalar(own("outline")));
        pixelwise(NAMED(outlineBlend), scalar(own("outline")));
    }

    void enterPoolingAndOutputs()
    {
        const Stage pooling = scalar(shared("pooling")), clues = own("uncertainty");
        pixelwise(NAMED(poolingDetail), pooling);
        poolingEvidence = [=](const PoolingInput& in, const Planes& cells) {
            each(pooling, "poolingEvidenceOfBlocks", in.blocks, in.blend, in.residuals, in.pastResiduals,
                 in.present, in.detail, in.scene, in.grid, cells);
        };
        pixelwise(NAMED(poolingTrust), pooling);
        pixelwise(NAMED(poolingBlend), pooling);
        pixelwise(NAMED(backwardFlow), shared("backward_flow"));
        uncertaintyCoverage = [=](const Planes& backward, const Planes& target) {
            clear(target);
            each(clues, "uncertaintyCoverage", backward, target);
        };
        pixelwise(NAMED(uncertaintyClues), clues);
        uncertaintyRepetition = [=](const Planes& luminance, const Planes& target) {
            forItems(clues, "uncertaintyRepetition", target.size(), luminance, target);
        };
        uncertainty = [=](const UncertaintyInput& in, const Network& network, const Planes& target,
                          const Planes&) {
            device_.run(scalar(shared("uncertainty")), "uncertaintyOfPixels", target.size(), 1, in.flow,
                        in.clues, in.narrow, in.wide, in.repetition, in.findings, in.presence,
                        device_.constants(in.model), network, target, Planes());
        };
        pixelwise(NAMED(confidenceEvidence), shared("confidence"));
        pixelwise(NAMED(confidence), shared("confidence"));
    }

    void enterPublished()
    {
        gabor = [=](const Planes& luminance, const GaborBank& bank, const Planes& responses) {
            device_.run(own("gabor"), "gabor", luminance.size(), 1, luminance, bank, responses);
        };
        motionEnergy = [=](const Planes* responses, const Planes& flow, const EnergyBank& bank,
                           EnergyOutput output, const Planes& target, const Planes& reliable) {
            const auto frame = [&](int t) { return t < bank.frames ? responses[t] : Planes(); };
            each(own("motion_energy", format("-D SPEEDS=%d -D FRAMES=%d", bank.speeds, bank.frames)),
                 "motionEnergy", frame(0), frame(1), frame(2), frame(3), frame(4), flow, bank, int(output),
                 target, reliable);
        };
        v2 = [=](const Planes& responses, float threshold, const Planes& amplitudes, const Planes& maps) {
            const Stage stage = v2Stage(3, 3);
            device_.run(stage, "v2Reset", Size(1, 1), 1, statistics_);
            device_.run(stage, "v2Contrast", maps.size(), 1, responses, amplitudes.count(), threshold,
                        amplitudes, maps, statistics_);
            each(stage, "v2Normalize", statistics_, maps);
        };
        v2Pooling = [=](const Planes& opponent, const Planes& amplitudes, const Planes& structure,
                        const EnergyBank& bank, const AdaptivePooling& s, const Planes& drive) {
            each(v2Stage(bank.speeds, s.radius), "v2Pooling", opponent, amplitudes, structure, bank,
                 s.maxSigma, s.eta, s.slope, std::exp(s.slope * s.shift), s.gradientThreshold, drive);
        };
        diffusion = [=](const Planes& source, const Planes& luminance, const Planes& trust,
                        const Diffusion& s, const Planes& target, const Planes& nextTrust) {
            device_.run(shared("diffusion"), "diffusionOfPairs", target.size(), target.count() / 2, source,
                        luminance, trust, s, target, nextTrust);
        };
        decoder = [=](const Planes& drive, const Planes& reliable, const Readout& r, const Planes& flow) {
            each(shared("decoder"), "decoderOfCells", drive, reliable, r.directions, r.speeds,
                 device_.constants(r.cosD), device_.constants(r.sinD),
                 device_.constants(r.weights.data(), r.weights.size() * sizeof(float)), r.fitVariance, flow);
        };
        pixelwise(NAMED(fillingIn), shared("filling_in"));
    }

    // These four enter a kernel that takes the same arguments as its entry.

    template <typename... Arguments>
    void pixelwise(Kernel<void(Arguments...)>& entry, const char* name, const Stage& stage)
    {
        entry = [=](Arguments... arguments) { each(stage, name, arguments...); };
    }

    //! Each map of the target is a part of the launch.
    template <typename... Arguments>
    void mapwise(Kernel<void(Arguments...)>& entry, const char* name, const Stage& stage)
    {
        entry = [=](Arguments... arguments) {
            device_.run(stage, name, lastOf(arguments...).size(), lastOf(arguments...).count(), arguments...);
        };
    }

    template <typename... Arguments>
    void inOneGroup(Kernel<void(Arguments...)>& entry, const char* name, const Stage& stage)
    {
        entry = [=](Arguments... arguments) { device_.runGroups(stage, name, Size(1, 1), 1, arguments...); };
    }

    //! One group sums over so many columns, or over those of the first argument.
    template <typename... Arguments>
    void summing(Kernel<void(const Planes&, Arguments...)>& entry, const char* name, const Stage& stage,
                 int width = 0)
    {
        entry = [=](const Planes& first, Arguments... arguments) {
            device_.runGroups(stage, name, Size(1, 1), 1, first, arguments...,
                              spare(Size(width ? width : first.width(), GROUP_ROWS), 1));
        };
    }

    //! For the pixels of the last argument.
    template <typename... Arguments>
    void each(const Stage& stage, const char* name, const Arguments&... arguments)
    {
        device_.run(stage, name, lastOf(arguments...).size(), 1, arguments...);
    }

    //! One work-item for each of the items, whatever the lanes.
    template <typename... Arguments>
    void forItems(const Stage& stage, const char* name, Size items, const Arguments&... arguments)
    {
        device_.run(stage, name, Size(items.width * device_.lanesOf(stage), items.height), 1, arguments...);
    }

    //! For the kernels whose items work together. A CPU runs a group's items one after the other, so it gets
    //! one.
    Stage inGroups(Stage stage, int items) const
    {
        stage.lanes = 1;
        stage.group = Size(device_.lanes() == 16 ? 1 : items, 1);
        return stage;
    }

    int itemsOf(const Stage& stage, const char* name) { return device_.build(stage, name).group.width; }
    Stage searchStage() const { return inGroups(own("search"), 128); }

    //! So many groups in each direction of time.
    template <typename... Arguments>
    void runOnSeeds(const char* name, int groups, const SearchInput& forward, const SearchInput& backward,
                    const Arguments&... arguments)
    {
        device_.runGroups(searchStage(), name, Size(groups, 1), 2, forward.cells, backward.cells,
                          forward.luminance.width(), forward.luminance.height(), arguments...);
    }

    //! Maps that last until the kernel ends. A kernel that needs several uses further slots.
    const Planes& spare(Size size, int count, int slot = 0)
    {
        spare_[slot].create(size, count, Memory::Device);
        return spare_[slot];
    }

    Device device_;
    UMat statistics_;
    //! Statistics too. Each frame resets those of the next, which saves a launch.
    UMat contrasts_, nextContrasts_;
    Planes spare_[3];
};

#undef NAMED

} // namespace

std::unique_ptr<Backend> createOpenCLBackend(const DeviceTraits& traits)
{
    return std::unique_ptr<Backend>(new OpenCLBackend(traits));
}

} // namespace bioflow
} // namespace cv
