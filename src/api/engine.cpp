// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "engine.hpp"
#include "../published/feedforward.hpp"
#include "../published/multigrid.hpp"
#include "../published/neural.hpp"

#include <opencv2/core/ocl.hpp>
#include <opencv2/core/utils/logger.hpp>

namespace cv {
namespace bioflow {

namespace {

std::unique_ptr<Model> createModel(const Parameters& parameters, bool onDevice)
{
    const bool neural = parameters.decoder == BioInspiredFlow::DECODER_NEURAL;
    if (onDevice && (neural || (parameters.models & MULTIGRID)))
        throw DeviceFailure(neural ? "the neural decoder has no OpenCL kernels"
                                   : "the multiscale network has no OpenCL kernels");
    if (neural)
        return std::unique_ptr<Model>(new NeuralModel(parameters));
    if (parameters.models & MULTIGRID)
        return std::unique_ptr<Model>(new MultigridModel(parameters));
    std::unique_ptr<Backend> backend = onDevice ? createOpenCLBackend() : createCpuBackend();
    if (parameters.models & RECURRENT)
        return std::unique_ptr<Model>(new RecurrentModel(parameters, std::move(backend)));
    return std::unique_ptr<Model>(new FeedforwardModel(parameters, std::move(backend)));
}

//! A result that lies on the device stays readable after the caller has switched OpenCL off.
class OpenCLSwitchedOn
{
public:
    OpenCLSwitchedOn() : wasOn_(ocl::useOpenCL()) { ocl::setUseOpenCL(true); }
    OpenCLSwitchedOn(const OpenCLSwitchedOn&) = delete;
    OpenCLSwitchedOn& operator=(const OpenCLSwitchedOn&) = delete;
    ~OpenCLSwitchedOn() { ocl::setUseOpenCL(wasOn_); }

private:
    const bool wasOn_;
};

} // namespace

void Engine::compute(const Parameters& parameters, Frame* const* frames, int count, int reference,
                     bool streaming, OutputArray flow)
{
    const Size size = frames[0]->image.size();
    checkOutput(flow, "flow", CV_32FC2, size);
    const bool hasInitial = parameters.useInitialFlow && !flow.empty();
    if (hasInitial)
    {
        checkFlow(flow, "the initial flow", size);
        // A copy, so that the CPU can still start from it after the device has failed half way.
        initial_.copyFrom(Image(flow));
    }
    const _InputArray initial = hasInitial ? initial_.array() : _InputArray();
    const Window window{{}, count, reference, streaming};

    deviceFailed_ = deviceFailed_ && !stale_;
    if (flow.isUMat() && !deviceFailed_)
    {
        try
        {
            if (!ocl::useOpenCL())
                throw DeviceFailure("there is no OpenCL device, or OpenCL is switched off");
            return run(parameters, true, frames, window, initial, flow);
        }
        catch (const DeviceFailure& failure)
        {
            deviceFailed_ = ocl::useOpenCL();
            if (loggedReason_ != failure.what())
            {
                CV_LOG_WARNING(nullptr, "bioflow: computing on the CPU, because " << failure.what());
            }
            loggedReason_ = failure.what();
        }
    }
    run(parameters, false, frames, window, initial, flow);
}

void Engine::run(const Parameters& parameters, bool onDevice, Frame* const* frames, Window window,
                 InputArray initial, OutputArray flow)
{
    hasResult_ = wasWarped_ = false;
    if (stale_ || (model_->memory() == Memory::Device) != onDevice || isOtherContext(context_))
    {
        model_ = createModel(parameters, onDevice);
        context_ = onDevice ? ocl::OpenCLExecutionContext::getCurrent() : ocl::OpenCLExecutionContext();
        serial_++;
        stale_ = false;
    }
    model_->setFrameSize(frames[0]->image.size());
    model_->inSeries([&] {
        for (int i = 0; i < window.count; i++)
        {
            Frame& frame = *frames[i];
            if (frame.preparedBy != serial_)
            {
                // An earlier model's maps may lie in another OpenCL context.
                if (frame.builtBy != serial_)
                    frame.pyramid.clear();
                frame.builtBy = serial_;
                frame.preparedBy = 0;
                frame.image.leaveOtherContext();
                model_->prepare(frame.image.readable(converted_).array(), frame.pyramid);
                frame.preparedBy = serial_;
            }
            window.frames[i] = &frame.pyramid;
        }
        inspection_ = Inspection();
        inspection_.scale = inspectionScale;
        model_->estimate(window, initial, inspection_, flow);
    });
    hasResult_ = true;
}

Model& Engine::finished(const char* wanted) const
{
    if (!hasResult_)
        CV_Error_(Error::StsError, ("there is no %s before a flow field has been computed", wanted));
    return *model_;
}

RecurrentModel& Engine::recurrent(const char* wanted, bool needsRealFrame) const
{
    auto* const model = dynamic_cast<RecurrentModel*>(&finished(wanted));
    if (!model)
        CV_Error_(Error::StsNotImplemented,
                  ("the preset %s gives no %s; ultrafast, fast, medium and accurate do",
                   presetName(model_->preset()), wanted));
    if (needsRealFrame && wasWarped_)
        CV_Error_(Error::StsError, ("there is no %s after calcFromReference()", wanted));
    return *model;
}

bool Engine::isOutOfReach() const
{
    return !context_.empty() && (isOtherContext(context_) || !ocl::useOpenCL());
}

void Engine::withModel(const std::function<void()>& work) const
{
    try
    {
        if (!isOutOfReach())
            return model_->inSeries(work);
        const ocl::OpenCLExecutionContextScope scope(context_);
        const OpenCLSwitchedOn switchedOn;
        work();
    }
    catch (const DeviceFailure& failure)
    {
        CV_Error(Error::OpenCLApiCallError, failure.what());
    }
}

void Engine::readMap(const char* name, int type, OutputArray target,
                     const std::function<void(OutputArray)>& read) const
{
    checkOutput(target, name, type, model_->frameSize());
    if (!isOutOfReach())
        return withModel([&] { read(target); });
    Mat map;
    withModel([&] { read(map); });
    map.copyTo(target);
}

void Engine::confidence(OutputArray confidence) const
{
    Model& model = finished("confidence");
    readMap("confidence", CV_32FC1, confidence, [&](OutputArray map) { model.confidence(map); });
}

void Engine::backwardFlow(OutputArray flow) const
{
    RecurrentModel& model = recurrent("backward flow", true);
    readMap("flow", CV_32FC2, flow, [&](OutputArray map) { model.backwardFlow(map); });
}

void Engine::occlusion(OutputArray mask) const
{
    RecurrentModel& model = recurrent("occlusion", true);
    readMap("mask", CV_8UC1, mask, [&](OutputArray map) { model.occlusion(map); });
}

void Engine::uncertainty(OutputArray pixels) const
{
    RecurrentModel& model = recurrent("uncertainty", false);
    readMap("pixels", CV_32FC1, pixels, [&](OutputArray map) { model.uncertainty(map); });
}

Matx33d Engine::cameraMotion() const
{
    RecurrentModel& model = recurrent("camera motion", true);
    Matx33d motion;
    withModel([&] { motion = model.cameraMotion(); });
    return motion;
}

Mat Engine::flowForMask(const char* wanted, OutputArray mask) const
{
    RecurrentModel& model = recurrent(wanted, true);
    checkOutput(mask, "mask", CV_8UC1, model.frameSize());
    Mat flow;
    withModel([&] { model.emitFlow(flow); });
    return flow;
}

const Inspection& Engine::inspection() const
{
    if (!hasResult_ || inspection_.scale < 0)
        CV_Error(Error::StsError,
                 "nothing was recorded; call setInspectionScale() before computing the flow");
    return inspection_;
}

void Engine::release()
{
    model_.reset();
    stale_ = true;
    hasResult_ = false;
    converted_ = initial_ = Image();
    inspection_ = Inspection();
}

} // namespace bioflow
} // namespace cv
