// SPDX-License-Identifier: Apache-2.0

// The spatial Gabor filters of the published models.

#include "reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

Complex tapOf(const Taps& cosine, const Taps& sine, int offset)
{
    return {cosine.weight[std::abs(offset)], offset < 0 ? -sine.weight[-offset] : sine.weight[offset]};
}

} // namespace

void gabor(const Planes& luminance, const GaborBank& bank, const Planes& responses)
{
    for (int theta = 0; theta < bank.orientations; theta++)
    {
        const int k = std::min(theta, bank.orientations - theta), mirror = k == theta ? 1 : -1;
        for (int y = 0; y < luminance.height(); y++)
            for (int x = 0; x < luminance.width(); x++)
            {
                Complex sum;
                for (int dy = -bank.radius; dy <= bank.radius; dy++)
                    for (int dx = -bank.radius; dx <= bank.radius; dx++)
                    {
                        const double dc = bank.dc[k] * bank.envelope.weight[std::abs(dx)] *
                                          bank.envelope.weight[std::abs(dy)];
                        sum += (tapOf(bank.cosX[k], bank.sinX[k], mirror * dx) *
                                    tapOf(bank.cosY[k], bank.sinY[k], dy) -
                                dc) *
                               at(luminance, x + dx, y + dy);
                    }
                responseAt(responses, bank.orientations, x, y, theta)[0] = float(sum.real());
                responseAt(responses, bank.orientations, x, y, theta)[1] = float(sum.imag());
            }
    }
}

} // namespace reference
} // namespace opencv_test
