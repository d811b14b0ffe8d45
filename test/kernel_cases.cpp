// SPDX-License-Identifier: Apache-2.0

// The inputs and options with which each kernel is compared with its plain form.

#include "kernel_rig.hpp"
#include "../src/models/published/readout.hpp"
#include "../src/models/published/filter_bank.hpp"

namespace opencv_test {

namespace {

Planes picture(Rig& rig)
{
    return rig.noise(1, -40, 40);
}
Planes share(Rig& rig)
{
    return rig.noise(1, 0.05f, 1);
}

//! kernel(target) writes count maps.
void checkOutput(Rig& rig, int count, const std::function<void(const Planes&)>& kernel)
{
    const Planes target = rig.target(count);
    kernel(target);
    rig.check(target);
}

Resampling someResampling(const Rig& rig)
{
    const float steps[] = {1.f, 0.5f, 2.f, 0.25f, 1.37f};
    Resampling resampling;
    resampling.step = Point2f(steps[rig.variant % 5], steps[rig.variant % 3]);
    resampling.gain = Point2f(2.f, -0.7f);
    return resampling;
}

Size resampledSize(const Rig& rig)
{
    const Point2f step = someResampling(rig).step;
    return Size(cvCeil(float(rig.size.width) / step.x), cvCeil(float(rig.size.height) / step.y));
}

void adaptationCase(Rig& rig, const std::function<void(const Planes&, bool, const Planes&)>& adapt)
{
    const int depths[] = {CV_8U, CV_32F, CV_16U}, channels[] = {1, 3, 1, 4},
              reduction = 1 << (rig.variant + rig.variant / 3) % 3;
    Mat frame(rig.size * reduction - Size(1, 1) * (rig.variant % reduction),
              CV_MAKETYPE(depths[rig.variant % 3], channels[rig.variant % 4]));
    rig.rng.fill(frame, RNG::UNIFORM, frame.depth() == CV_32F ? -100 : 0, 256);
    for (int i = 0; frame.depth() == CV_32F && i < rig.size.area() / 10; i++)
    {
        const int y = rig.rng.uniform(0, frame.rows), x = rig.rng.uniform(0, frame.cols);
        *frame.ptr<float>(y, x) = i % 3 == 2 ? 1e6f : i % 2 ? NAN : INFINITY;
    }
    const Planes grey = rig.target(1);
    rig.kernels.inputGrey(rig.view(frame), {reduction, reduction > 1 || rig.variant % 2 == 0}, grey);
    checkOutput(rig, 1, [&](const Planes& target) { adapt(grey, frame.depth() != CV_32F, target); });
}

//! Wide enough for the 8-bit form, and faint enough that its specks stand out.
void speckCase(Rig& rig)
{
    const int reduction = 1 << rig.variant % 3;
    Mat frame(rig.size.height, rig.size.width + 60, CV_8U), chance(frame.size(), CV_8U);
    rig.rng.fill(frame, RNG::UNIFORM, 100, 101 + rig.variant % 4 * 9);
    rig.rng.fill(chance, RNG::UNIFORM, 0, 30);
    frame.setTo(255, chance == 0).setTo(0, chance == 1);
    const Planes grey = rig.target(1, Size(divUp(frame.cols, reduction), divUp(frame.rows, reduction)));
    rig.kernels.inputGrey(rig.view(frame), {reduction, true}, grey);
    rig.check(grey);
}

void globalAdaptationCase(Rig& rig)
{
    adaptationCase(rig, [&](const Planes& grey, bool integers, const Planes& target) {
        rig.kernels.adaptationGlobal(grey, integers, target);
    });
}

void robustAdaptationCase(Rig& rig)
{
    adaptationCase(rig, [&](const Planes& grey, bool, const Planes& target) {
        const Planes exposure = rig.target(1, Size(EXPOSURE_VALUES, 1));
        rig.kernels.adaptationRobust(grey, {1 << rig.variant % 3, 15.f, 1 + rig.variant % 4}, target,
                                     exposure);
        rig.check(exposure, EXPOSURE_GAIN + 1);
    });
}

void missingPixelsMaskCase(Rig& rig)
{
    Mat1f frame(rig.size, 7.f);
    for (int i = 0; i < rig.size.area() / 4; i++)
        frame(rig.rng.uniform(0, rig.size.area())) = i % 2 ? -INFINITY : NAN;
    const Planes grey = rig.target(1), luminance = picture(rig);
    rig.kernels.inputGrey(rig.view(frame), {1, false}, grey);
    EXPECT_EQ(rig.size.area() >= 4 || rig.kernels.memory() == Memory::Device,
              rig.kernels.missingPixelsMayExist(grey));
    checkOutput(rig, FILL_MAPS,
                [&](const Planes& target) { rig.kernels.missingPixelsMask(grey, luminance, target); });
}

void missingPixelsFillCase(Rig& rig)
{
    const Planes level = rig.noise(FILL_MAPS, 0, 1),
                 coarser = rig.noise(1, 0, 9, Size(divUp(rig.size.width, 2), divUp(rig.size.height, 2)));
    checkOutput(rig, 1, [&](const Planes& target) { rig.kernels.missingPixelsFill(level, coarser, target); });
}

void loadCase(Rig& rig)
{
    Mat image(rig.size, CV_32FC(1 + rig.variant % 2));
    rig.rng.fill(image, RNG::UNIFORM, -9, 9);
    *image.ptr<float>() = rig.variant % 3 ? NAN : 1e10f;
    checkOutput(rig, image.channels(),
                [&](const Planes& target) { rig.kernels.load(rig.view(image), target); });
}

void emitCase(Rig& rig)
{
    const Planes source = rig.noise(1 + rig.variant % 2, -1, 1);
    rig.kernels.emit(source, someResampling(rig),
                     rig.view(Mat::zeros(resampledSize(rig), CV_32FC(source.count()))));
    rig.checkViewParent();
}

void resampleCase(Rig& rig)
{
    const Planes target = rig.target(3, resampledSize(rig));
    rig.kernels.resample(rig.noise(3, -1, 1), someResampling(rig), target);
    rig.check(target);
}

//! The order in which arguments are made is unspecified, so each case makes its maps first.
struct Inputs
{
    explicit Inputs(Rig& rig)
        : first(picture(rig)), second(picture(rig)), flow(rig.flow()), other(rig.flow()), weight(share(rig)),
          optional(rig.sometimes(share(rig), 3))
    {
    }

    Planes first, second, flow, other, weight, optional;
};

#define SIMPLE_CASE(name, maps, call)                                                                        \
    KernelCase                                                                                               \
    {                                                                                                        \
#name, [](Rig& rig) { \
        const Inputs in(rig); \
        checkOutput(rig, maps, [&](const Planes& target) { rig.kernels.name call; }); \
    }, 1e-3, 0                                                                                      \
    }

const QuadratureBank BANK{0.2f, 0.4f, 1.5f};

Planes someTensor(Rig& rig)
{
    const Inputs in(rig);
    Planes tensor = rig.target(TENSOR_MAPS);
    rig.kernels.motionTensor({in.first, in.second, in.flow, {}, Planes(), 1}, BANK, tensor);
    return tensor;
}

int someRowStep(const Rig& rig)
{
    return 1 + rig.variant / 2 % 2;
}

MotionTensorInput someMotion(Rig& rig)
{
    const Inputs in(rig);
    return {
        in.first,        in.second, in.flow, rig.sometimesCoarse(0.05f, 1, 3), rig.sometimes(in.weight, 2),
        someRowStep(rig)};
}

void motionTensorCase(Rig& rig)
{
    const Planes tensor = rig.target(TENSOR_MAPS);
    rig.kernels.motionTensor(someMotion(rig), BANK, tensor);
    if (someRowStep(rig) == 1)
        rig.check(tensor);
    else
        rig.checkPart(tensor, 2, {});
}

void relaxationCase(Rig& rig)
{
    const Inputs in(rig);
    const RelaxationInput input{someTensor(rig),
                                rig.sometimes(in.other, 2),
                                in.flow,
                                in.first,
                                rig.sometimes(rig.noise(4, -0.1f, 0.1f), 4),
                                rig.stillBlocks()};
    const int sweeps[] = {5, 1, 2, 11};
    const Relaxation settings{sweeps[rig.variant % 4], 1.7f, 0.5f, 0.1f, 0.05f, 3.f, 10.f, 0.1f, 0.05f,
                              1 + rig.variant / 5 % 2};
    checkOutput(rig, 2, [&](const Planes& target) { rig.kernels.relaxation(input, settings, target); });
}

void fusedCase(Rig& rig)
{
    const MotionTensorInput motion = someMotion(rig);
    const RelaxationInput input{rig.target(TENSOR_MAPS), Planes(), motion.flow,
                                motion.reference,        Planes(), rig.stillBlocks()};
    const Relaxation settings{1 + rig.variant % 3, 1.7f, 0.5f, 0.1f, 0.05f, 3.f, 10.f, 0.1f, 0.05f,
                              motion.rowStep};
    checkOutput(rig, 2, [&](const Planes& target) {
        rig.kernels.motionTensorAndRelaxation(motion, BANK, input, settings, target);
    });
    rig.checkPart(input.tensor.slice(J_TT), motion.rowStep, input.still);
}

void shrinkCase(Rig& rig)
{
    const int eighths = rig.variant % 3 ? 4 : 6;
    const Planes target =
        rig.target(1, Size(divUp(rig.size.width * eighths, 8), divUp(rig.size.height * eighths, 8)));
    rig.kernels.shrink(picture(rig), Taps::gaussian(2, rig.variant * 5 % 16), target);
    rig.check(target);
}

void scaleCase(Rig& rig)
{
    const Inputs in(rig);
    // The CPU skips the rows whose factors are all 1.
    Mat1f factors(divUp(rig.size.height, 2), divUp(rig.size.width, 4), 1.f);
    Resampling resampling;
    resampling.step = Point2f(0.25f, 0.5f);
    rig.rng.fill(factors.row(rig.variant % factors.rows), RNG::UNIFORM, 0, 1);
    rig.kernels.scale(rig.upload({factors}), resampling, in.flow);
    rig.check(in.flow);
}

//! In still blocks, the target of a median must start as a copy of its source.
void checkMedian(Rig& rig, const Planes& flow, const StillBlocks& still,
                 const std::function<void(const Planes&)>& kernel)
{
    checkOutput(rig, 2, [&](const Planes& target) {
        if (!still.runs.empty())
            rig.kernels.resample(flow, Resampling(), target);
        kernel(target);
    });
}

void medianCase(Rig& rig)
{
    const Planes flow = rig.flow();
    const StillBlocks still = rig.stillBlocks();
    checkMedian(rig, flow, still, [&](const Planes& target) { rig.kernels.median(flow, still, target); });
}

void weightedMedianCase(Rig& rig)
{
    const WeightedMedianInput input{rig.flow(), picture(rig), share(rig), 1 + rig.variant / 5 % 2,
                                    rig.stillBlocks()};
    const WeightedMedian settings{rig.variant % 2 ? 2 : 5,      1 + rig.variant % 3, 8.f, 0.7f, 0.2f, 0.2f,
                                  float(32 << rig.variant % 5), someRowStep(rig)};
    checkMedian(rig, input.flow, input.still,
                [&](const Planes& target) { rig.kernels.weightedMedian(input, settings, target); });
}

Parameters someBank(const Rig& rig)
{
    Parameters parameters = presetParameters(BioInspiredFlow::PRESET_AMPD);
    const int orientations[] = {8, 8, 4, 6, 8, 12, 16};
    parameters.numOrientations = orientations[rig.variant % 7];
    parameters.gaborRadius = rig.variant % 5 ? 2 : 5;
    parameters.energyRoots = 2 - rig.variant / 3 % 3;
    parameters.normalizationEpsilon = 1.f;
    parameters.reliabilityThreshold = 3.f;
    parameters.borderWidth = rig.variant % 2;
    return parameters;
}

Planes someResponses(Rig& rig)
{
    const GaborBank bank = gaborBank(someBank(rig));
    Planes responses = rig.target(1, bank.storageSize(rig.size));
    rig.kernels.gabor(picture(rig), bank, responses);
    return responses;
}

void gaborCase(Rig& rig)
{
    rig.check(someResponses(rig), 2 * someBank(rig).numOrientations * rig.size.width);
}

void energyCase(Rig& rig)
{
    const int frames = rig.variant % 2 ? 2 : 5;
    const EnergyBank bank = energyBank(someBank(rig), frames, (frames - 1) / 2);
    Planes responses[MAX_WINDOW];
    std::generate_n(responses, frames, [&] { return someResponses(rig); });
    const Planes flow = rig.flow(), reliable = rig.target(1);
    const auto output = EnergyOutput(rig.variant % 3);
    checkOutput(rig, bank.maps(output), [&](const Planes& target) {
        rig.kernels.motionEnergy(responses, flow, bank, output, target, reliable);
    });
    rig.check(reliable);
}

void v2Case(Rig& rig)
{
    const Planes responses = someResponses(rig), amplitudes = rig.target(someBank(rig).numOrientations);
    // A single pixel has no contrast but rounding errors, which V2 would scale up to 1.
    const Planes maps = rig.target(V2_MAPS);
    rig.kernels.v2(responses, 3.f, amplitudes, maps);
    rig.check(amplitudes);
    rig.check(rig.size.area() > 1 ? maps : maps.slice(V2_CONFIDENCE));
}

void poolCase(Rig& rig)
{
    const EnergyBank bank = energyBank(someBank(rig), 2, 0);
    const Planes opponent = rig.noise(bank.maps(EnergyOutput::Opponent), -1, 1),
                 amplitudes = rig.noise(bank.orientations, 0, 2), structure = share(rig);
    const AdaptivePooling settings{3, 2.5f, 2.f, 1.5f, 0.4f, 0.3f};
    checkOutput(rig, 2 * bank.speeds, [&](const Planes& target) {
        rig.kernels.v2Pooling(opponent, amplitudes, structure, bank, settings, target);
    });
}

void diffusionCase(Rig& rig)
{
    const Inputs in(rig);
    const Planes source = rig.noise(4, -1, 1), next = rig.target(1);
    const Diffusion settings{2, 1 + rig.variant % 4, 4.f, 0.7f, 30.f, 0.3f};
    checkOutput(rig, 4, [&](const Planes& target) {
        rig.kernels.diffusion(source, in.first, in.optional, settings, target, next);
    });
    if (!in.optional.empty())
        rig.check(next);
}

void decoderCase(Rig& rig)
{
    Parameters parameters = presetParameters(BioInspiredFlow::PRESET_FFV1MT);
    parameters.decoder = rig.variant % 3;
    const Planes drive = rig.noise(6, -0.2f, 0.2f), reliable = rig.mask(), flow = rig.flow();
    rig.kernels.decoder(drive, reliable, makeReadout(parameters, 5), flow);
    rig.check(flow);
}

void productCase(Rig& rig)
{
    Mat weights(7 + rig.variant % 5, 9, CV_32F);
    rig.rng.fill(weights, RNG::UNIFORM, -1, 1);
    const Planes source = rig.noise(weights.cols, -1, 1), target = rig.noise(weights.rows, -1, 1);
    dynamic_cast<CpuBackend&>(rig.kernels).denseProduct(weights, source, target);
    rig.check(target);
}

void sigmoidCase(Rig& rig)
{
    const Planes maps = rig.noise(2, -100, 100);
    dynamic_cast<CpuBackend&>(rig.kernels).denseSigmoid(maps);
    rig.check(maps);
}

} // namespace

std::vector<KernelCase> kernelCases()
{
    // relax and the fourth root of motionEnergy use approximations, which the looser tolerances admit.
    std::vector<KernelCase> cases = {
        {"inputGrey", speckCase, 0, 0},
        {"adaptationGlobal", globalAdaptationCase, 2e-3, 0},
        {"adaptationRobust", robustAdaptationCase, 2e-3, 0},
        {"missingPixelsMask", missingPixelsMaskCase, 0, 0},
        {"missingPixelsFill", missingPixelsFillCase, 1e-4, 0},
        {"load", loadCase, 0, 0},
        {"emit", emitCase, 2e-4, 0},
        {"resample", resampleCase, 2e-4, 0},
        SIMPLE_CASE(clear, 3, (target)),
        SIMPLE_CASE(blur, 2, (in.flow, Taps::gaussian(2, rig.variant * 5 % 16), target)),
        {"shrink", shrinkCase, 1e-3, 0},
        SIMPLE_CASE(warp, 1,
                    (in.weight,
                     rig.variant % 3 ? WarpKernel::spline(0.1f * float(rig.variant % 2)) : WarpKernel::keys(),
                     in.flow, target)),
        SIMPLE_CASE(complexCellsEnergy, 1, (in.first, Taps::gaussian(0.5 + rig.variant % 6), target)),
        {"motionTensor", motionTensorCase, 1e-3, 0},
        {"motionTensorAndRelaxation", fusedCase, 1e-2, 0},
        {"relaxation", relaxationCase, 1e-2, 0},
        {"median", medianCase, 0, 0},
        SIMPLE_CASE(trendGradient, 5, (in.flow, 0.2f, target)),
        SIMPLE_CASE(trendNormalize, 4, (rig.noise(5, 0, 1), 0.05f, target)),
        {"scale", scaleCase, 1e-6, 0},
        {"weightedMedian", weightedMedianCase, 1e-5, 1e-3},
        SIMPLE_CASE(confidenceEvidence, EVIDENCE_MAPS, (in.first, in.second, in.flow, target)),
        SIMPLE_CASE(confidence, 1, (rig.noise(EVIDENCE_MAPS, 0, 1), target)),
        {"gabor", gaborCase, 1e-4, 0},
        {"motionEnergy", energyCase, 2e-3, 0},
        {"v2", v2Case, 1e-4, 0},
        {"v2Pooling", poolCase, 1e-4, 0},
        {"diffusion", diffusionCase, 1e-4, 0},
        {"decoder", decoderCase, 1e-3, 0},
        SIMPLE_CASE(fillingIn, 2,
                    (in.flow, rig.mask(), in.first, {1 + rig.variant % 7, 2.5f, 40.f}, target))};
    for (const std::vector<KernelCase>& more :
         {longRangeCases(), stillnessCases(), competitionCases(), dominantMotionCases()})
        cases.insert(cases.end(), more.begin(), more.end());
    return cases;
}

std::vector<KernelCase> hostKernelCases()
{
    std::vector<KernelCase> cases = kernelCases();
    cases.push_back({"denseProduct", productCase, 1e-5, 0});
    cases.push_back({"denseSigmoid", sigmoidCase, 1e-5, 0});
    return cases;
}

} // namespace opencv_test
