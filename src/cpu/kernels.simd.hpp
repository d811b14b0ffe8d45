// SPDX-License-Identifier: Apache-2.0

// The CPU back end. This file is compiled once for each instruction set.

#include "../kernels/backend.hpp"

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY
#include "../stages/adaptation/cpu.hpp"
#include "../stages/agreement/shared.hpp"
#include "../stages/aperture/shared.hpp"
#include "../stages/backward_flow/shared.hpp"
#include "../stages/bars/cpu.hpp"
#include "../stages/blur/cpu.hpp"
#include "../stages/colours/cpu.hpp"
#include "../stages/competition/cpu.hpp"
#include "../stages/complex_cells/cpu.hpp"
#include "../stages/confidence/shared.hpp"
#include "../stages/decoder/shared.hpp"
#include "../stages/dense/cpu.hpp"
#include "../stages/diffusion/shared.hpp"
#include "../stages/dominant_motion/cpu.hpp"
#include "../stages/doubt/cpu.hpp"
#include "../stages/filling_in/shared.hpp"
#include "../stages/gabor/cpu.hpp"
#include "../stages/hue/cpu.hpp"
#include "../stages/input/cpu.hpp"
#include "../stages/interpolation/cpu.hpp"
#include "../stages/median/cpu.hpp"
#include "../stages/missing_pixels/shared.hpp"
#include "../stages/motion_energy/cpu.hpp"
#include "../stages/motion_tensor/cpu.hpp"
#include "../stages/outline/cpu.hpp"
#include "../stages/pooling/shared.hpp"
#include "../stages/probes/cpu.hpp"
#include "../stages/relaxation/cpu.hpp"
#include "../stages/resample/cpu.hpp"
#include "../stages/search/cpu.hpp"
#include "../stages/stillness/cpu.hpp"
#include "../stages/third_frame/cpu.hpp"
#include "../stages/trend/shared.hpp"
#include "../stages/turn/cpu.hpp"
#include "../stages/uncertainty/cpu.hpp"
#include "../stages/v2/cpu.hpp"
#include "../stages/warp/shared.hpp"
#include "../stages/weighted_median/cpu.hpp"
#endif

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

std::unique_ptr<Backend> createKernels();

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

class SimdBackend final : public Backend
{
public:
    SimdBackend()
    {
#define NAMED(kernel) kernel, #kernel, kernels::kernel
        striped(NAMED(inputGrey));
        striped(NAMED(adaptationGlobal));
        striped(NAMED(adaptationRobust));
        striped(NAMED(missingPixelsMayExist));
        pixelwise(NAMED(missingPixelsMask), 8);
        pixelwise(NAMED(missingPixelsFill), 20);
        striped(load, "load", loadImage);
        striped(NAMED(emit));
        striped(NAMED(clear));
        striped(NAMED(blur));
        striped(NAMED(resample));
        striped(NAMED(shrink));
        pixelwise(NAMED(warp), 120);
        striped(NAMED(scale));
        striped(NAMED(hueOpponents));
        pixelwise(NAMED(hueEdges), 30);
        pixelwise(NAMED(hueResponse), 20);
        striped(NAMED(hueAdd));
        striped(NAMED(complexCellsEnergy));
        striped(NAMED(complexCells));
        striped(NAMED(search));
        striped(NAMED(agreement));
        striped(NAMED(interpolation));
        pixelwise(NAMED(turnTemplates), 100);
        striped(NAMED(turnResponses));
        pixelwise(NAMED(turnFlow), 80);
        pixelwise(NAMED(turnMarkLost), 30);
        enter(NAMED(coloursExposure));
        striped(NAMED(colours));
        striped(NAMED(doubtSymptoms));
        striped(NAMED(doubtClaims));
        striped(NAMED(probes));
        striped(NAMED(doubt));
        striped(NAMED(competition));
        striped(NAMED(motionTensor));
        striped(NAMED(relaxation));
        striped(NAMED(motionTensorAndRelaxation));
        striped(NAMED(median));
        pixelwise(NAMED(trendGradient), 40);
        pixelwise(NAMED(trendNormalize), 32);
        striped(NAMED(weightedMedian));
        pixelwise(NAMED(stillnessEvidence), 400);
        striped(NAMED(stillness));
        striped(NAMED(thirdFrameMismatch));
        striped(NAMED(thirdFrameArrivals));
        pixelwise(NAMED(thirdFrameSight), 100);
        striped(NAMED(thirdFrameFill));
        pixelwise(NAMED(dominantMotionBlocks), 400);
        summing(NAMED(dominantMotionSurvey));
        striped(NAMED(bars));
        summing(NAMED(dominantMotionFit));
        summing(NAMED(aperture), APERTURE_COLUMNS);
        striped(NAMED(dominantMotionWarp));
        striped(NAMED(dominantMotionResiduals));
        enter(NAMED(dominantMotionReversed));
        summing(NAMED(dominantMotionRefine));
        pixelwise(NAMED(dominantMotionVerdicts), 150);
        striped(NAMED(outlineRays));
        pixelwise(NAMED(outlineWeights), 100);
        striped(NAMED(outlineBlend));
        pixelwise(NAMED(poolingDetail), 200);
        striped(NAMED(poolingEvidence));
        pixelwise(NAMED(poolingTrust), 400);
        pixelwise(NAMED(poolingBlend), 800, Stripes::UNEVEN_WITH_HALO);
        pixelwise(NAMED(backwardFlow), 60);
        striped(NAMED(uncertaintyCoverage));
        pixelwise(NAMED(uncertaintyClues), 150);
        striped(NAMED(uncertaintyRepetition));
        striped(NAMED(uncertainty));
        pixelwise(NAMED(confidenceEvidence), 50);
        pixelwise(NAMED(confidence), 20);
        striped(NAMED(gabor));
        striped(NAMED(motionEnergy));
        striped(NAMED(v2));
        striped(NAMED(v2Pooling));
        striped(NAMED(diffusion));
        striped(NAMED(decoder));
        pixelwise(NAMED(fillingIn), 500, Stripes::UNEVEN);
        striped(NAMED(denseProduct));
        striped(NAMED(denseSigmoid));
#undef NAMED
    }

    Memory memory() const override
    {
        return Memory::Host;
    }
    void inSeries(const std::function<void()>& series) override
    {
        stripes_.inSeries(series);
    }

private:
    template <typename Result, typename... Arguments, typename Function>
    void enter(Kernel<Result(Arguments...)>& entry, const char* name, Function function)
    {
        entry = [=](Arguments... arguments) {
            const KernelClock clock(observer_, name);
            return function(arguments...);
        };
    }

    //! For the CPU's own kernels, which divide their work themselves.
    template <typename Result, typename... Arguments>
    void striped(Kernel<Result(Arguments...)>& entry, const char* name,
                 Result (*kernel)(Stripes&, Arguments...))
    {
        enter(entry, name, [=](Arguments... arguments) { return kernel(stripes_, arguments...); });
    }

    //! For shared kernels whose last argument is their target.
    template <typename... Arguments, typename Function>
    void pixelwise(Kernel<void(Arguments...)>& entry, const char* name, Function kernel, int cost,
                   Stripes::Balance balance = Stripes::EVEN)
    {
        enter(entry, name, [=](Arguments... arguments) {
            stripes_.forPixels(lastOf(arguments...).size(), 1, cost, balance, kernel, arguments...);
        });
    }

    //! For shared kernels that sum over so many columns, or over those of their first argument.
    template <typename... Arguments, typename Function>
    void summing(Kernel<void(const Planes&, Arguments...)>& entry, const char* name, Function kernel,
                 int width = 0)
    {
        enter(entry, name, [=](const Planes& first, Arguments... arguments) {
            kernel(first, arguments..., stripes_.spare(Size(width ? width : first.width(), GROUP_ROWS), 1));
        });
    }

    const KernelObserver* const observer_ = cpuOptions().observer;
    Stripes stripes_;
};

// NOLINTNEXTLINE(misc-definitions-in-headers): each unit that includes this has its own namespace.
std::unique_ptr<Backend> createKernels()
{
    return std::unique_ptr<Backend>(new SimdBackend());
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv
