// SPDX-License-Identifier: Apache-2.0

// The CPU back end. This file is compiled once for each instruction set.

#include "../backend.hpp"

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY
#include "competition.hpp"
#include "decoder.hpp"
#include "dense.hpp"
#include "diffusion.hpp"
#include "energy.hpp"
#include "gabor.hpp"
#include "ingest.hpp"
#include "median.hpp"
#include "relax.hpp"
#include "tensor.hpp"
#include "v2.hpp"
#endif

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

std::unique_ptr<CpuBackend> createKernels();

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

namespace kernels = CV_CPU_OPTIMIZATION_NAMESPACE;

class SimdBackend final : public CpuBackend
{
public:
    Memory memory() const override { return Memory::Host; }

    void ingest(InputArray frame, int reduction, const Planes& luminance) override
    {
        raw_.create(luminance.size(), 1, Memory::Host);
        kernels::ingest(stripes_, frame.getMat(), reduction, raw_, luminance);
    }
    void load(InputArray image, const Planes& target) override
    {
        kernels::loadImage(stripes_, image.getMat(), target);
    }
    void emit(const Planes& source, const Resampling& resampling, OutputArray image) override
    {
        kernels::emit(stripes_, source, resampling, image.getMat());
    }
    void clear(const Planes& target) override { kernels::clear(stripes_, target); }
    void blur(const Planes& source, const Taps& taps, const Planes& target) override
    {
        kernels::blur(stripes_, source, taps, target);
    }
    void resample(const Planes& source, const Resampling& resampling, const Planes& target) override
    {
        kernels::resample(stripes_, source, resampling, target);
    }
    void warp(const Planes& source, const Planes& flow, float time, const Planes& target) override
    {
        kernels::warp(stripes_, source, flow, time, target);
    }
    void bandPass(const Planes& luminance, const Planes& surround, const BandPass& settings,
                  const Planes& target) override
    {
        kernels::bandPass(stripes_, luminance, surround, settings, target);
    }
    void compete(const FrameTriple& frames, const Planes& flow, const Planes& rivals,
                 const Competition& settings, const Planes& target) override
    {
        kernels::compete(stripes_, frames, flow, rivals, settings, target);
    }
    void search(const FrameTriple& frames, const Matching& settings, Size range,
                const Planes& target) override
    {
        kernels::search(stripes_, frames, settings, range, target);
    }
    void motionTensor(const Planes& reference, const Planes& warped, const Planes& flow, float time,
                      const QuadratureBank& bank, const Planes& tensor) override
    {
        kernels::motionTensor(stripes_, reference, warped, flow, time, bank, tensor);
    }
    void mixTensors(const Planes& past, const Planes& residuals, const Planes& visibility, float bias,
                    const Planes& future) override
    {
        kernels::mixTensors(stripes_, past, residuals, visibility, bias, future);
    }
    void relax(const RelaxationInput& input, const Relaxation& settings, const Planes& target) override
    {
        kernels::relax(stripes_, input, settings, target);
    }
    void median(const Planes& source, const Planes& target) override
    {
        kernels::median(stripes_, source, target);
    }
    void flowGradient(const Planes& flow, const Planes& visibility, float edge, const Planes& target) override
    {
        kernels::flowGradient(stripes_, flow, visibility, edge, target);
    }
    void normalize(const Planes& source, float epsilon, const Planes& target) override
    {
        kernels::normalize(stripes_, source, epsilon, target);
    }
    void visibility(const Planes& forward, const Planes& backward, const Consistency& settings,
                    const Planes& target) override
    {
        kernels::visibility(stripes_, forward, backward, settings, target);
    }
    void weighFlow(const Planes& flow, const Planes& visibility, const Planes& target) override
    {
        kernels::weighFlow(stripes_, flow, visibility, target);
    }
    void blendFlow(const Planes& pooled, const Planes& visibility, float resistance,
                   const Planes& flow) override
    {
        kernels::blendFlow(stripes_, pooled, visibility, resistance, flow);
    }
    void reliability(const Planes& residual, const Planes& flow, const Planes& visibility,
                     const Reliability& settings, const Planes& target) override
    {
        kernels::reliability(stripes_, residual, flow, visibility, settings, target);
    }
    void weightedMedian(const Planes& flow, const Planes& luminance, const Planes& reliability,
                        const WeightedMedian& settings, const Planes& target) override
    {
        kernels::weightedMedian(stripes_, flow, luminance, reliability, settings, target);
    }
    void evidence(const Planes& reference, const Planes& warped, const Planes& flow,
                  const Planes& target) override
    {
        kernels::evidence(stripes_, reference, warped, flow, target);
    }
    void confidence(const Planes& pooledEvidence, const Planes& target) override
    {
        kernels::confidence(stripes_, pooledEvidence, target);
    }
    void gabor(const Planes& luminance, const GaborBank& bank, const Planes& responses) override
    {
        kernels::gabor(stripes_, luminance, bank, responses);
    }
    void motionEnergy(const Planes* responses, const Planes& flow, const EnergyBank& bank,
                      EnergyOutput output, const Planes& target, const Planes& reliable) override
    {
        kernels::motionEnergy(stripes_, responses, flow, bank, output, target, reliable);
    }
    void v2(const Planes& responses, float threshold, const Planes& amplitudes, const Planes& maps) override
    {
        kernels::v2(stripes_, responses, threshold, amplitudes, maps);
    }
    void poolAdaptively(const Planes& opponent, const Planes& amplitudes, const Planes& structure,
                        const EnergyBank& bank, const AdaptivePooling& settings, const Planes& drive) override
    {
        kernels::poolAdaptively(stripes_, opponent, amplitudes, structure, bank, settings, drive);
    }
    void diffuse(const Planes& source, const Planes& luminance, const Planes& confidence,
                 const Diffusion& settings, const Planes& target, const Planes& nextConfidence) override
    {
        kernels::diffuse(stripes_, source, luminance, confidence, settings, target, nextConfidence);
    }
    void decode(const Planes& drive, const Planes& reliable, const Readout& readout,
                const Planes& flow) override
    {
        kernels::decode(stripes_, drive, reliable, readout, flow);
    }
    void fillIn(const Planes& flow, const Planes& reliable, const Planes& luminance,
                const FillingIn& settings, const Planes& target) override
    {
        kernels::fillIn(stripes_, flow, reliable, luminance, settings, target);
    }
    void addProduct(const Mat& weights, const Planes& source, const Planes& target) override
    {
        kernels::addProduct(stripes_, weights, source, target);
    }
    void sigmoid(const Planes& maps) override { kernels::sigmoid(stripes_, maps); }

private:
    Stripes stripes_;
    Planes raw_;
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
