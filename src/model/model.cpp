// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "level_pair.hpp"

namespace cv {
namespace bioflow {

namespace {

//! Of the three taps that a warp can blur by.
const float WIDEST_WARP_SIGMA = 0.7f;

} // namespace

bool Window::centred(int length, Window& part) const
{
    const int before = (length - 1) / 2, first = reference - before;
    if (first < 0 || first + length > count)
        return false;
    part = Window{{}, length, before, false};
    std::copy_n(frames + first, length, part.frames);
    return true;
}

Model::Model(Parameters parameters, std::unique_ptr<Backend> backend, const Geometry& geometry)
    : Workspace(std::move(backend)), parameters_(std::move(parameters)), geometry_(geometry)
{
}

void Model::setFrameSize(Size size)
{
    frameSize_ = size;
    finestSize_ = Size(divUp(frameSize_.width, geometry_.input.reduction),
                       divUp(frameSize_.height, geometry_.input.reduction));
}

void Model::prepare(InputArray frame, Pyramid& pyramid)
{
    // Once, though two kernels read a colour frame.
    if (memory() == Memory::Device && !frame.isUMat())
    {
        frame.copyTo(uploaded_);
        return prepare(uploaded_, pyramid);
    }
    const auto sizeAt = [&](int level) {
        const double scale = std::pow(geometry_.step, level);
        return Size(cvCeil(finestSize_.width * scale), cvCeil(finestSize_.height * scale));
    };
    int levels = 1;
    while (levels < parameters_.numScales && std::min(sizeAt(levels).width, sizeAt(levels).height) >=
                                                 (geometry_.fixedLevels ? 1 : parameters_.smallestSide))
        levels++;
    pyramid.resize(levels);

    prepareFinest(frame, pyramid[0]);
    for (int index = 1; index < levels; index++)
    {
        pyramid[index].luminance.create(sizeAt(index), 1, memory());
        pyramid[index].kernel = geometry_.warp;
    }
    shrink(pyramid, {1, levelsRead(pyramid)});
    filter(pyramid);
    keepColours(pyramid);
}

void Model::shrink(const Pyramid& pyramid, Range levels)
{
    for (int index = levels.start; index < levels.end; index++)
        backend_->shrink(pyramid[index - 1].luminance, geometry_.antiAlias, pyramid[index].luminance);
}

void Model::prepareFinest(InputArray frame, Level& level)
{
    level.luminance.create(finestSize_, 1, memory());
    level.kernel = geometry_.warp;
    const auto take = [&](const Planes& grey, const Planes& luminance) {
        backend_->inputGrey(frame, geometry_.input, grey);
        parameters_.showsRawInput ? resize(grey, luminance) : adapt(frame, grey, luminance);
    };
    if (geometry_.inputSigma == 0)
    {
        take(sized(grey_, finestSize_, 1), level.luminance);
        level.unblurred.forget();
        return;
    }
    level.unblurred.create(finestSize_, 1, memory());
    take(level.luminance, level.unblurred);
    // The warp's kernel does the blur of the next frame itself, which makes it more exact than any
    // interpolation of a blurred frame. What is too wide for its taps is done first.
    const float sigma = geometry_.inputSigma;
    if (sigma > WIDEST_WARP_SIGMA)
    {
        backend_->blur(level.unblurred,
                       Taps::gaussian(std::sqrt(sigma * sigma - WIDEST_WARP_SIGMA * WIDEST_WARP_SIGMA)),
                       level.luminance);
        std::swap(level.unblurred, level.luminance);
    }
    const Taps taps = Taps::gaussian(std::min(sigma, WIDEST_WARP_SIGMA), 1);
    backend_->blur(level.unblurred, taps, level.luminance);
    level.kernel = WarpKernel::spline(taps.weight[1]);
}

void Model::adapt(InputArray frame, const Planes& grey, const Planes& luminance)
{
    backend_->adaptationGlobal(grey, frame.depth() != CV_32F, luminance);
}

void Model::estimate(const Window& window, InputArray initial, Inspection& inspection, OutputArray flow)
{
    const int coarsest = window.levels() - 1;
    if (inspection.scale > coarsest)
        CV_Error_(Error::StsOutOfRange, ("inspectionScale is %d; frames of %dx%d have the scales 0 to %d",
                                         inspection.scale, frameSize_.width, frameSize_.height, coarsest));
    inspection_ = &inspection;

    initial_ = Planes();
    if (!initial.empty())
    {
        given_.create(frameSize_, 2, memory());
        backend_->load(initial, given_);
        initial_ = given_;
    }
    const LevelPair finest(descend(window, 0), 0);
    reference_ = finest.reference.luminance;
    next_ = finest.next;
    // Only now, so that an error leaves the caller's field as it was.
    emitFlow(flow);
}

void Model::emitFlow(OutputArray flow)
{
    flow.create(frameSize_, CV_32FC2);
    backend_->emit(result(), toFrameSize(float(geometry_.input.reduction)), flow);
}

int Model::start(Window& window)
{
    const int coarsest = window.levels() - 1;
    sized(flow_, window.at(0, coarsest).luminance.size(), 2);
    if (initial_.empty())
        backend_->clear(flow_);
    else
        resize(initial_, flow_, true);
    return coarsest;
}

Window Model::descend(Window window, int last)
{
    const int first = start(window);
    for (int level = first; level >= last; level--)
    {
        if (level < first)
            carry(flow_, window.at(0, level).luminance.size());
        refine(window, level);
    }
    return window;
}

void Model::descendUnseen(const Window& window, int last)
{
    Planes initial;
    Inspection* inspection = nullptr;
    std::swap(initial, initial_);
    std::swap(inspection, inspection_);
    descend(window, last);
    initial_ = initial;
    inspection_ = inspection;
}

void Model::confidence(OutputArray confidence)
{
    const Size size = flow_.size();
    backend_->warp(next_.warpSource(), next_.kernel, flow_, sized(warped_, size, 1));
    backend_->confidenceEvidence(reference_, warped_, flow_, sized(evidence_, size, EVIDENCE_MAPS));
    backend_->blur(evidence_, Taps::gaussian(std::max(6. / geometry_.input.reduction, 2.)),
                   sized(pooledEvidence_, size, EVIDENCE_MAPS));
    backend_->confidence(pooledEvidence_, sized(confidence_, size, 1));
    if (!presence_.map.empty())
        backend_->scale(presence_.map, presence_.resampling, confidence_);
    confidence.create(frameSize_, CV_32F);
    backend_->emit(confidence_, toFrameSize(1.f), confidence);
}

Resampling Model::toFrameSize(float gain) const
{
    Resampling resampling;
    resampling.step = Point2f(1, 1) / geometry_.input.reduction;
    resampling.gain = Point2f(gain, gain);
    return resampling;
}

} // namespace bioflow
} // namespace cv
