// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"

namespace cv {
namespace bioflow {

Planes Trend::of(const Planes& flow)
{
    if (parameters_.trendSigma == 0)
        return Planes();
    // A gradient is the same at any scale, so it is pooled on a grid of a quarter of the size.
    Backend& kernels = workspace_.kernels();
    const Size reducedSize(divUp(flow.width(), 4), divUp(flow.height(), 4));
    workspace_.resize(flow, workspace_.sized(smallFlow_, reducedSize, 2), true);
    kernels.trendGradient(smallFlow_, parameters_.trendEdge, workspace_.sized(gradient_, reducedSize, 5));
    kernels.blur(gradient_, Taps::gaussian(parameters_.trendSigma),
                 workspace_.sized(pooledGradient_, reducedSize, 5));
    kernels.trendNormalize(pooledGradient_, parameters_.trendEpsilon,
                           workspace_.sized(smallTrend_, reducedSize, 4));
    workspace_.resize(smallTrend_, workspace_.sized(trend_, flow.size(), 4));
    return trend_;
}

} // namespace bioflow
} // namespace cv
