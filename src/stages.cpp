// SPDX-License-Identifier: Apache-2.0

#include "precomp.hpp"
#include "stages.hpp"

namespace cv {
namespace bioflow {

Taps Taps::gaussian(double sigma, int radius)
{
    CV_Assert(sigma > 0 && radius >= 0 && radius <= MAX_RADIUS);
    double weights[MAX_RADIUS + 1], sum = -1;
    for (int i = 0; i <= radius; i++)
    {
        weights[i] = std::exp(-i * i / (2 * sigma * sigma));
        sum += 2 * weights[i];
    }
    Taps taps;
    taps.radius = radius;
    for (int i = 0; i <= radius; i++)
        taps.weight[i] = float(weights[i] / sum);
    return taps;
}

Taps Taps::gaussian(double sigma)
{
    return gaussian(sigma, std::min<int>(MAX_RADIUS, std::max(1, cvRound(2.5 * sigma))));
}

} // namespace bioflow
} // namespace cv
