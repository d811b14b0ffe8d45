// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "stream.hpp"

namespace cv {
namespace bioflow {

bool FrameStream::push(Engine& engine, const Parameters& parameters, const Image& image, OutputArray flow)
{
    checkFrame(image, "frame");
    if (active())
        checkAlike(image, "frame", at(pushed_ - 1).image, "the stream",
                   "; call flush() for the remaining flow fields, then reset()");
    else
        ringSize_ = parameters.framesBefore() + 1 + parameters.framesAfter();

    // The slot belongs to a frame that no remaining flow field depends on, so a failure below loses nothing.
    Frame& frame = at(pushed_);
    frame.preparedBy = 0;
    frame.image.copyFrom(image);
    const bool ready = pushed_ - emitted_ >= parameters.framesAfter();
    if (ready)
        emit(engine, parameters, pushed_, flow);
    pushed_++;
    return ready;
}

bool FrameStream::flush(Engine& engine, const Parameters& parameters, OutputArray flow)
{
    const bool pending = emitted_ < pushed_ - 1;
    if (pending)
        emit(engine, parameters, pushed_ - 1, flow);
    if (emitted_ >= pushed_ - 1)
        reset();
    return pending;
}

void FrameStream::emit(Engine& engine, const Parameters& parameters, int64 last, OutputArray flow)
{
    const int64 first = std::max<int64>(0, emitted_ - parameters.framesBefore());
    Frame* frames[MAX_WINDOW] = {};
    for (int64 index = first; index <= last; index++)
        frames[index - first] = &at(index);
    engine.compute(parameters, frames, int(last - first + 1), int(emitted_ - first), true, flow);
    emitted_++;
}

void FrameStream::release()
{
    for (Frame& frame : ring_)
    {
        frame.pyramid.clear();
        frame.preparedBy = 0;
        if (!active())
            frame.image = Image();
    }
}

} // namespace bioflow
} // namespace cv
