// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "random.hpp"

namespace cv {
namespace bioflow {

Mat randomTexture(RNG& rng, Size size)
{
    Mat image(size, CV_32F, Scalar(rng.uniform(60.f, 190.f))), noise, octave;
    const float patchContrast = rng.uniform(5.f, 70.f);
    const int patches = rng.uniform(0, 2 + size.area() / 300);
    const double base = image.at<float>(0);
    for (int i = 0; i < patches; i++)
    {
        const int x = rng.uniform(0, size.width), y = rng.uniform(0, size.height);
        const Point corner(x, y), extent(skewedVector(rng, 60.f));
        const Scalar grey(base + symmetric(rng, patchContrast));
        if (i % 3 == 2)
            line(image, corner - extent, corner + extent, grey, 1 + i % 4);
        else if (i % 2)
            rectangle(image, corner, corner + extent, grey, FILLED);
        else
            circle(image, corner, std::abs(extent.x) / 2, grey, FILLED);
    }
    float amplitude = std::exp(rng.uniform(-0.5f, 2.6f));
    const float growth = rng.uniform(0.9f, 1.5f);
    const int stretch = std::max(1, rng.uniform(-4, 6));
    for (int cell = 1; cell <= 64; cell *= 2)
    {
        noise.create(size.height / cell + 2, size.width / cell / stretch + 2, CV_32F);
        rng.fill(noise, RNG::NORMAL, 0, std::min(amplitude, 16.f));
        resize(noise, octave, Size(), cell * stretch, cell, cell > 2 ? INTER_CUBIC : INTER_LINEAR);
        image += octave(Rect(Point(), size));
        amplitude *= growth;
    }
    GaussianBlur(image, image, Size(), 0.6);
    return image;
}

} // namespace bioflow
} // namespace cv
