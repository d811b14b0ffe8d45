// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"

namespace cv {
namespace bioflow {

namespace {

//! In pixels of the cells, which have half the finest level's resolution.
const double EDGE_SIGMA = 2;
//! With a lower threshold, the colour noise and the blocks of compressed video make the flow worse.
const Hue HUE = {4.f, 8.f, 60.f};

} // namespace

void HueStage::apply(InputArray frame, const Planes& exposure, const Planes& luminance)
{
    opponents_.forget();
    if (frame.channels() == 1)
        return;
    Backend& kernels = workspace_.kernels();
    // Colour changes slowly, so a coarse level needs only some of the frame's rows.
    const int step = 2 << parameters_.finestScale;
    const Size size(divUp(luminance.width(), 2), divUp(luminance.height(), 2));
    kernels.hueOpponents(
        frame, step,
        workspace_.created(opponents_, Size(divUp(frame.cols(), 2), size.height), OPPONENT_MAPS));
    if (step > 2)
    {
        Resampling narrowing;
        narrowing.step.x = float(step) / 2;
        kernels.resample(opponents_, narrowing, workspace_.created(reduced_, size, OPPONENT_MAPS));
    }
    kernels.hueEdges(step > 2 ? reduced_ : opponents_, workspace_.created(edges_, size, EDGE_MAPS));
    kernels.blur(edges_, Taps::gaussian(EDGE_SIGMA), workspace_.created(pooled_, size, EDGE_MAPS));
    kernels.hueResponse(pooled_, exposure, HUE, edges_.slice(EDGE_OF_HUE));
    kernels.hueAdd(edges_.slice(EDGE_OF_HUE), luminance);
}

} // namespace bioflow
} // namespace cv
