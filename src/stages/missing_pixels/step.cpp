// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"

namespace cv {
namespace bioflow {

namespace {

//! A pixel counts as partly missing as far around a gap as V1's filters reach.
const double REACH_SIGMA = 1.2;

} // namespace

void MissingPixels::fill(const Planes& grey, bool integerPixels, const Planes& luminance)
{
    Backend& kernels = workspace_.kernels();
    found_ = !integerPixels && kernels.missingPixelsMayExist(grey);
    if (!found_)
        return;
    int coarsest = 1;
    while (std::max(grey.width(), grey.height()) > 1 << coarsest)
        coarsest++;
    pulled_.resize(std::max<size_t>(pulled_.size(), coarsest + 1));
    filled_.resize(pulled_.size());
    for (int level = 0; level <= coarsest; level++)
    {
        pulled_[level].create(Size(divUp(grey.width(), 1U << level), divUp(grey.height(), 1U << level)),
                              FILL_MAPS, workspace_.memory());
        if (level == 0)
            kernels.missingPixelsMask(grey, luminance, pulled_[0]);
        else
            workspace_.resize(pulled_[level - 1], pulled_[level]);
    }
    // The coarsest level is one pixel.
    Planes coarser = pulled_[coarsest].slice(FILL_LIGHT);
    for (int level = coarsest - 1; level > 0; level--)
    {
        filled_[level].create(pulled_[level].size(), 1, workspace_.memory());
        kernels.missingPixelsFill(pulled_[level], coarser, filled_[level]);
        coarser = filled_[level];
    }
    kernels.missingPixelsFill(pulled_[0], coarser, luminance);
}

void MissingPixels::mark(Pyramid& pyramid)
{
    for (size_t index = 0; index < pyramid.size(); index++)
    {
        Planes& present = pyramid[index].present;
        present.forget();
        if (!found_)
            continue;
        present.create(pyramid[index].luminance.size(), 1, workspace_.memory());
        if (index == 0)
            workspace_.kernels().blur(pulled_[0].slice(FILL_PRESENT), Taps::gaussian(REACH_SIGMA), present);
        else
            workspace_.kernels().shrink(pyramid[index - 1].present, Taps::gaussian(REACH_SIGMA), present);
    }
}

Planes MissingPixels::presentInBoth(const LevelPair& pair, const Planes& flow)
{
    if (pair.next.present.empty())
        return pair.reference.present;
    Backend& kernels = workspace_.kernels();
    kernels.warp(pair.next.present, WarpKernel::spline(1.f / 6), flow,
                 workspace_.sized(both_, flow.size(), 1));
    if (!pair.reference.present.empty())
        kernels.scale(pair.reference.present, Resampling(), both_);
    return both_;
}

} // namespace bioflow
} // namespace cv
