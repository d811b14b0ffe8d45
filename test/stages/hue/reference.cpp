// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

void hueOpponents(InputArray frame, int rowStep, const Planes& target)
{
    Mat pixels;
    frame.getMat().convertTo(pixels, CV_64F);
    define(target, [&](int x, int y, int map) {
        double mean = 0;
        for (int i = 0; i < 4; i++)
        {
            const double* bgr =
                pixels.ptr<double>(std::min(rowStep * y + rowStep / 2 - 1 + i / 2, pixels.rows - 1),
                                   std::min(2 * x + i % 2, pixels.cols - 1));
            const double values[OPPONENT_MAPS] = {bgr[0] - bgr[1], bgr[2] - bgr[1],
                                                  0.114 * bgr[0] + 0.587 * bgr[1] + 0.299 * bgr[2]};
            mean += values[map] / 4;
        }
        return isPresent(mean) ? mean : 0;
    });
}

void hueEdges(const Planes& opponents, const Planes& edges)
{
    define(edges, [&](int x, int y, int map) {
        const auto edge = [&](int of) { return sumOfAbs(slopeAt(opponents, x, y, of)); };
        return map == EDGE_OF_GREY ? edge(OPPONENT_GREY) : edge(OPPONENT_BLUE) + edge(OPPONENT_RED);
    });
}

void hueResponse(const Planes& pooled, const Planes& exposure, const Hue& settings, const Planes& edge)
{
    const double gain = at(exposure, EXPOSURE_GAIN, 0);
    define(edge, [&](int x, int y, int) {
        const double hue = at(pooled, x, y, EDGE_OF_HUE),
                     threshold = at(pooled, x, y, EDGE_OF_GREY) * settings.greyWeight +
                                 (gain > 0 ? settings.floor / gain : 0);
        return hue > threshold ? std::min(hue / threshold - 1, 1.) * settings.height * at(edge, x, y) / hue
                               : 0;
    });
}

void hueAdd(const Planes& response, const Planes& luminance)
{
    define(luminance, [&](int x, int y, int) {
        return at(luminance, x, y) + bilinear(response, {x / 2. - 0.25, y / 2. - 0.25});
    });
}

} // namespace reference
} // namespace opencv_test
