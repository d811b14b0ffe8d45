// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "settings.hpp"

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

Taps Taps::lowPass(double sigma)
{
    // A sinc under a wide Gaussian window.
    Taps taps = gaussian(3 * sigma, std::min<int>(MAX_RADIUS, std::max(1, cvRound(5 * sigma))));
    float sum = taps.weight[0];
    for (int i = 1; i <= taps.radius; i++)
    {
        const double phase = 1.18 * i / sigma;
        taps.weight[i] *= float(std::sin(phase) / phase);
        sum += 2 * taps.weight[i];
    }
    for (float& weight : taps.weight)
        weight /= sum;
    return taps;
}

} // namespace bioflow
} // namespace cv
