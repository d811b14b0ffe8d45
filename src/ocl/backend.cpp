// SPDX-License-Identifier: Apache-2.0

// The OpenCL back end: the arguments and launch shapes of the kernels in src/opencl.

#include "../precomp.hpp"
#include "../adaptation.hpp"
#include "device.hpp"

namespace cv {
namespace bioflow {

namespace {

const int SEARCH_ROWS = 5;

float gaussianRate(float width)
{
    return -1 / (width * width);
}

Vec4f packed(const Resampling& resampling)
{
    return {resampling.step.x, resampling.step.y, resampling.gain.x, resampling.gain.y};
}

Stage medianStage(int radius)
{
    return {"median", format("-D MEDIAN_RADIUS=%d", radius)};
}
Stage v1Stage(int speeds, int frames)
{
    return {"v1", format("-D SPEEDS=%d -D FRAMES=%d", speeds, frames)};
}
Stage v2Stage(int speeds, int radius)
{
    return {"v2", format("-D SPEEDS=%d -D POOL_RADIUS=%d", speeds, radius)};
}

class OpenCLBackend final : public Backend
{
public:
    explicit OpenCLBackend(int lanes) : device_(lanes), statistics_(1, 16, CV_32S) {}

    Memory memory() const override { return Memory::Device; }

    void ingest(InputArray frame, int reduction, const Planes& luminance) override
    {
        const Size size = luminance.size();
        const int rowStep = FrameStatistics::rowStep(size.height);
        raw_.create(size, 1, Memory::Device);
        const UMat image = onDevice(frame);
        device_.run("input", "resetStatistics", Size(1, 1), 1, statistics_);
        device_.run("input", "reduceFrame", size, 1, ocl::KernelArg::ReadOnly(image), int(image.elemSize1()),
                    image.channels(), reduction, raw_, statistics_);
        for (int pass = 0; pass < 2; pass++)
            device_.run("input", "sumLevels", Size(size.width, divUp(size.height, rowStep)), 1, raw_, rowStep,
                        pass, statistics_);
        each("input", "adaptFrame", luminance, raw_, statistics_, reduction, int(image.depth() != CV_32F));
    }

    void load(InputArray image, const Planes& target) override
    {
        const UMat source = onDevice(image);
        each("input", "loadImage", target, ocl::KernelArg::ReadOnly(source), target.count());
    }

    void emit(const Planes& source, const Resampling& resampling, OutputArray image) override
    {
        const UMat target = image.isUMat() ? image.getUMat() : UMat(image.size(), image.type());
        // Read-write, since the rest of a view's parent must reach the device too.
        device_.run("pyramid", "emit", target.size(), 1, source, packed(resampling), source.count(),
                    ocl::KernelArg::ReadWrite(target));
        if (!image.isUMat())
            target.copyTo(image);
    }

    void clear(const Planes& target) override { eachMap("pyramid", "clear", target); }
    void blur(const Planes& source, const Taps& taps, const Planes& target) override
    {
        eachMap("pyramid", "blur", target, source, device_.constants(taps));
    }
    void resample(const Planes& source, const Resampling& resampling, const Planes& target) override
    {
        eachMap("pyramid", "resample", target, source, packed(resampling));
    }
    void warp(const Planes& source, const Planes& flow, float time, const Planes& target) override
    {
        each("pyramid", "warp", target, source, flow, time);
    }

    void bandPass(const Planes& luminance, const Planes& surround, const BandPass& settings,
                  const Planes& target) override
    {
        each(competitionStage(), "bandPass", target, luminance, surround, settings.saturation,
             settings.luminanceWeight);
    }

    void compete(const FrameTriple& frames, const Planes& flow, const Planes& rivals,
                 const Competition& settings, const Planes& target) override
    {
        std::vector<Vec3f> candidates;
        candidates.reserve(settings.offsets.size());
        for (const Point& offset : settings.offsets)
            candidates.emplace_back(float(offset.x), float(offset.y), settings.jumpAt(offset));
        each(competitionStage(), "compete", target, frames.previous, frames.reference, frames.next, flow,
             rivals, device_.constants(settings.matching),
             device_.constants(candidates.data(), candidates.size() * sizeof(Vec3f)), int(candidates.size()),
             settings.ratio, settings.margin);
    }

    void search(const FrameTriple& frames, const Matching& settings, Size range,
                const Planes& target) override
    {
        Stage stage = competitionStage();
        stage.group.height = device_.lanes() == 16 ? 1 : 4;
        device_.run(stage, "search", Size(target.width(), divUp(target.height(), SEARCH_ROWS)), 1,
                    frames.previous, frames.reference, frames.next, device_.constants(settings), range.width,
                    range.height, target);
    }

    void motionTensor(const Planes& reference, const Planes& warped, const Planes& flow, float time,
                      const QuadratureBank& bank, const Planes& tensor) override
    {
        each(tensorStage(), "motionTensor", tensor, reference, warped, flow, time, bank.side, bank.evenGain,
             bank.lowPassWeight, bank.semiSaturation);
    }

    void mixTensors(const Planes& past, const Planes& residuals, const Planes& visibility, float bias,
                    const Planes& future) override
    {
        each(tensorStage(), "mixTensors", future, past, residuals, visibility, bias);
    }

    void relax(const RelaxationInput& input, const Relaxation& settings, const Planes& target) override
    {
        const Size size = target.size();
        const int termsOfBothParities = 14, lanes = device_.lanes();
        equations_.create(Size(divUp(size.width, 2), size.height), termsOfBothParities, Memory::Device);
        each("relax", "makeEquations", equations_, input.tensor, input.origin, input.flow, input.luminance,
             input.visibility, input.trend, device_.constants(settings));
        Planes before;
        for (int left = 2 * settings.sweeps; left > 0; left -= lanes)
        {
            const int halfSweeps = std::min(left, lanes);
            const bool last = left == halfSweeps;
            std::swap(changes_[0], changes_[1]);
            if (!last)
                changes_[0].create(size, 2, Memory::Device);
            const Size tiles(divUp(size.width, 14 * lanes),
                             divUp(size.height, device_.relaxRows() - 2 * halfSweeps));
            device_.runGroups(relaxStage(), "sweep", tiles, 1, equations_, before,
                              last ? input.flow : Planes(), halfSweeps, 1 - settings.overRelaxation,
                              last ? target : changes_[0]);
            before = changes_[0];
        }
    }

    void median(const Planes& source, const Planes& target) override
    {
        eachMap(medianStage(1), "median", target, source);
    }
    void flowGradient(const Planes& flow, const Planes& visibility, float edge, const Planes& target) override
    {
        each("gates", "flowGradient", target, flow, visibility, edge);
    }
    void normalize(const Planes& source, float epsilon, const Planes& target) override
    {
        each("gates", "normalizeMaps", target, source, target.count(), epsilon);
    }
    void visibility(const Planes& forward, const Planes& backward, const Consistency& settings,
                    const Planes& target) override
    {
        each("gates", "visibility", target, forward, backward, settings.tolerance,
             settings.relativeTolerance);
    }
    void weighFlow(const Planes& flow, const Planes& visibility, const Planes& target) override
    {
        each("gates", "weighFlow", target, flow, visibility);
    }
    void blendFlow(const Planes& pooled, const Planes& visibility, float resistance,
                   const Planes& flow) override
    {
        each("gates", "blendFlow", flow, pooled, visibility, resistance);
    }
    void reliability(const Planes& residual, const Planes& flow, const Planes& visibility,
                     const Reliability& settings, const Planes& target) override
    {
        each("gates", "reliability", target, residual, flow, visibility, settings.residual,
             settings.compression);
    }
    void weightedMedian(const Planes& flow, const Planes& luminance, const Planes& reliability,
                        const WeightedMedian& settings, const Planes& target) override
    {
        each(medianStage(settings.radius), "weightedMedian", target, flow, luminance, reliability,
             settings.spacing, settings.edgeContrast, settings.minJump);
    }
    void evidence(const Planes& reference, const Planes& warped, const Planes& flow,
                  const Planes& target) override
    {
        each("gates", "evidence", target, reference, warped, flow);
    }
    void confidence(const Planes& pooledEvidence, const Planes& target) override
    {
        each("gates", "confidence", target, pooledEvidence);
    }

    void gabor(const Planes& luminance, const GaborBank& bank, const Planes& responses) override
    {
        device_.run(v1Stage(3, MAX_WINDOW), "gabor", luminance.size(), 1, luminance, device_.constants(bank),
                    responses);
    }

    void motionEnergy(const Planes* responses, const Planes& flow, const EnergyBank& bank,
                      EnergyOutput output, const Planes& target, const Planes& reliable) override
    {
        const auto frame = [&](int t) { return t < bank.frames ? responses[t] : Planes(); };
        device_.run(v1Stage(bank.speeds, bank.frames), "motionEnergy", target.size(), 1, frame(0), frame(1),
                    frame(2), frame(3), frame(4), flow, device_.constants(bank), int(output), target,
                    reliable);
    }

    void v2(const Planes& responses, float threshold, const Planes& amplitudes, const Planes& maps) override
    {
        const Stage stage = v2Stage(3, 3);
        device_.run(stage, "resetPeaks", Size(1, 1), 1, statistics_);
        device_.run(stage, "orientedContrast", maps.size(), 1, responses, amplitudes.count(), threshold,
                    amplitudes, maps, statistics_);
        each(stage, "scaleContrast", maps, statistics_);
    }

    void poolAdaptively(const Planes& opponent, const Planes& amplitudes, const Planes& structure,
                        const EnergyBank& bank, const AdaptivePooling& settings, const Planes& drive) override
    {
        each(v2Stage(bank.speeds, settings.radius), "poolAdaptively", drive, opponent, amplitudes, structure,
             device_.constants(bank), settings.maxSigma, settings.eta, settings.slope,
             std::exp(settings.slope * settings.shift), settings.gradientThreshold);
    }

    void diffuse(const Planes& source, const Planes& luminance, const Planes& confidence,
                 const Diffusion& settings, const Planes& target, const Planes& nextConfidence) override
    {
        device_.run("diffusion", "diffuse", target.size(), target.count() / 2, source, luminance, confidence,
                    settings.radius, settings.spacing, gaussianRate(settings.alpha),
                    gaussianRate(settings.beta), gaussianRate(settings.gamma), settings.confidenceRate,
                    target, nextConfidence);
    }

    void decode(const Planes& drive, const Planes& reliable, const Readout& readout,
                const Planes& flow) override
    {
        each("decoder", "decode", flow, drive, reliable, readout.directions, readout.speeds,
             device_.constants(readout.cosD), device_.constants(readout.sinD),
             device_.constants(readout.weights.data(), readout.weights.size() * sizeof(float)),
             readout.fitVariance);
    }

    void fillIn(const Planes& flow, const Planes& reliable, const Planes& luminance,
                const FillingIn& settings, const Planes& target) override
    {
        each("diffusion", "fillIn", target, flow, reliable, luminance, settings.radius,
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

    //! Tall groups, since these tiles have a halo above and below.
    Stage competitionStage() const
    {
        Stage stage("competition", format("-D SEARCH_ROWS=%d", SEARCH_ROWS));
        stage.group = Size(device_.lanes() == 16 ? 5 : 8, 16);
        return stage;
    }

    //! A CPU runs a group's items one after the other, so a single item walks a tile in memory order.
    Stage relaxStage() const
    {
        Stage stage("relax");
        if (device_.lanes() == 16)
            stage.group = Size(1, 1);
        return stage;
    }

    static Stage tensorStage()
    {
        Stage stage("tensor");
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
    Planes raw_, equations_, changes_[2];
};

} // namespace

std::unique_ptr<Backend> createOpenCLBackend(int lanes)
{
    return std::unique_ptr<Backend>(new OpenCLBackend(lanes));
}

} // namespace bioflow
} // namespace cv
