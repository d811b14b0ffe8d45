// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "model.hpp"
#include "feedforward.hpp"
#include "multigrid.hpp"
#include "neural.hpp"
#include "recurrent.hpp"

namespace cv {
namespace bioflow {

bool Window::centred(int length, Window& part) const
{
    const int before = (length - 1) / 2, first = reference - before;
    if (first < 0 || first + length > count)
        return false;
    part = Window{{}, length, before};
    std::copy_n(frames + first, length, part.frames);
    return true;
}

std::unique_ptr<Model> Model::create(const Parameters& parameters, bool onDevice)
{
    const bool neural = parameters.decoder == BioInspiredFlow::DECODER_NEURAL;
    if (onDevice && (neural || (parameters.models & MULTIGRID)))
        throw DeviceFailure(neural ? "the neural decoder has no OpenCL kernels"
                                   : "the multiscale network has no OpenCL kernels");
    if (neural)
        return std::unique_ptr<Model>(new NeuralModel(parameters));
    if (parameters.models & MULTIGRID)
        return std::unique_ptr<Model>(new MultigridModel(parameters));
    std::unique_ptr<Backend> backend =
        onDevice ? createOpenCLBackend() : std::unique_ptr<Backend>(createCpuBackend());
    if (parameters.models & RECURRENT)
        return std::unique_ptr<Model>(new RecurrentModel(parameters, std::move(backend)));
    return std::unique_ptr<Model>(new FeedforwardModel(parameters, std::move(backend)));
}

Model::Model(Parameters parameters, std::unique_ptr<Backend> backend, const Geometry& geometry)
    : parameters_(std::move(parameters)), backend_(std::move(backend)), geometry_(geometry)
{
}

void Model::setFrameSize(Size size)
{
    frameSize_ = size;
    finestSize_ =
        Size(divUp(frameSize_.width, geometry_.reduction), divUp(frameSize_.height, geometry_.reduction));
}

void Model::prepare(InputArray frame, Pyramid& pyramid)
{
    const auto sizeAt = [&](int level) {
        const double scale = std::pow(geometry_.step, level);
        return Size(cvCeil(finestSize_.width * scale), cvCeil(finestSize_.height * scale));
    };
    int levels = 1;
    while (levels < parameters_.numScales && std::min(sizeAt(levels).width, sizeAt(levels).height) >=
                                                 (geometry_.fixedLevels ? 1 : parameters_.smallestSide))
        levels++;
    pyramid.resize(levels);

    for (int level = 0; level < levels; level++)
    {
        Planes& luminance = pyramid[level].luminance;
        luminance.create(sizeAt(level), 1, memory());
        if (level > 0)
        {
            const Planes& finer = pyramid[level - 1].luminance;
            backend_->blur(finer, Taps::gaussian(parameters_.pyramidSigma), sized(blurred_, finer.size(), 1));
            resize(blurred_, luminance);
        }
        else if (geometry_.inputSigma > 0)
        {
            backend_->ingest(frame, geometry_.reduction, sized(blurred_, finestSize_, 1));
            backend_->blur(blurred_, Taps::gaussian(geometry_.inputSigma), luminance);
        }
        else
            backend_->ingest(frame, geometry_.reduction, luminance);
        filter(level, pyramid[level]);
    }
}

void Model::estimate(const Window& window, InputArray initial, Inspection& inspection, OutputArray flow)
{
    const int coarsest = window.levels() - 1;
    if (inspection.scale > coarsest)
        CV_Error_(Error::StsOutOfRange, ("inspectionScale is %d; frames of %dx%d have the scales 0 to %d",
                                         inspection.scale, frameSize_.width, frameSize_.height, coarsest));
    inspection_ = &inspection;

    sized(flow_, window.at(0, coarsest).luminance.size(), 2);
    initial_ = Planes();
    if (initial.empty())
        backend_->clear(flow_);
    else
    {
        given_.create(frameSize_, 2, memory());
        backend_->load(initial, given_);
        initial_ = given_;
        resize(initial_, flow_, true);
    }
    for (int level = coarsest; level >= 0; level--)
    {
        if (level < coarsest)
            carry(flow_, window.at(0, level).luminance.size());
        refine(window, level);
    }

    reference_ = window.at(0, 0).luminance;
    next_ = window.at(1, 0).luminance;
    flow.create(frameSize_, CV_32FC2);
    backend_->emit(flow_, toFrameSize(float(geometry_.reduction)), flow);
}

void Model::confidence(OutputArray confidence)
{
    const Size size = flow_.size();
    backend_->warp(next_, flow_, 1.f, sized(blurred_, size, 1));
    backend_->evidence(reference_, blurred_, flow_, sized(evidence_, size, EVIDENCE_MAPS));
    backend_->blur(evidence_, Taps::gaussian(std::max(6. / geometry_.reduction, 2.)),
                   sized(pooledEvidence_, size, EVIDENCE_MAPS));
    backend_->confidence(pooledEvidence_, blurred_);
    confidence.create(frameSize_, CV_32F);
    backend_->emit(blurred_, toFrameSize(1.f), confidence);
}

Resampling Model::toFrameSize(float gain) const
{
    Resampling resampling;
    resampling.step = Point2f(1, 1) / geometry_.reduction;
    resampling.gain = Point2f(gain, gain);
    return resampling;
}

const Planes& Model::sized(Planes& planes, Size size, int count)
{
    planes.create(finestSize_, count, memory());
    planes.create(size, count, memory());
    return planes;
}

void Model::resize(const Planes& source, const Planes& target, bool isFlow)
{
    Resampling resampling;
    resampling.step = Point2f(float(source.width()) / float(target.width()),
                              float(source.height()) / float(target.height()));
    if (isFlow)
        resampling.gain = Point2f(1 / resampling.step.x, 1 / resampling.step.y);
    backend_->resample(source, resampling, target);
}

void Model::carry(Planes& flow, Size size)
{
    resize(flow, sized(spare_, size, 2), true);
    std::swap(flow, spare_);
}

Mat Model::download(const Planes& planes, int plane)
{
    Mat map(planes.size(), CV_32F);
    backend_->emit(planes.slice(plane), Resampling(), map);
    return map;
}

} // namespace bioflow
} // namespace cv
