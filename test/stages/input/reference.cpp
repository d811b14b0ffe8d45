// SPDX-License-Identifier: Apache-2.0

// From the caller's pixels to maps.

#include "../../kernels/reference.hpp"

#include <opencv2/imgproc.hpp>

namespace opencv_test {
namespace reference {

namespace {

double limitedPixel(const Planes& pixels, int x, int y)
{
    std::vector<double> around;
    for (int i : {0, 1, 2, 3, 5, 6, 7, 8})
        around.push_back(at(pixels, x + i % 3 - 1, y + i / 3 - 1));
    const double value = at(pixels, x, y);
    if (!(norm(around, NORM_L1) + std::abs(value) <= LARGEST_PIXEL))
        return value;
    std::sort(around.begin(), around.end());
    const double allowed = SPECK_RANGES * (around.back() - around.front());
    return allowed > 0 ? clamped(value, around.front() - allowed, around.back() + allowed) : value;
}

} // namespace

void inputGrey(InputArray frame, const InputSettings& settings, const Planes& target)
{
    Mat grey;
    frame.getMat().convertTo(grey, CV_32F);
    if (grey.channels() > 1 && frame.depth() == CV_8U && settings.reduction > 1)
    {
        Mat1f whole(grey.size());
        whole.forEach([&](float& value, const int* place) {
            const float* pixel = grey.ptr<float>(place);
            value = std::floor((29 * pixel[0] + 150 * pixel[1] + 77 * pixel[2]) / 256 + 0.5f);
        });
        grey = whole;
    }
    else if (grey.channels() > 1)
        cvtColor(grey, grey, COLOR_BGR2GRAY);
    const Planes pixels = hostMaps(grey.size(), 1), limited = hostMaps(grey.size(), 1);
    subtract(grey, settings.limitsSpecks && frame.depth() == CV_16U ? *frame.getMat().ptr<ushort>() : 0,
             pixels.mat());
    define(limited, [&](int x, int y, int) {
        return settings.limitsSpecks ? limitedPixel(pixels, x, y) : at(pixels, x, y);
    });
    const int reduction = settings.reduction;
    define(target, [&](int x, int y, int) {
        const auto tent = [&](int pixel, int centre) {
            return 1 - std::abs((pixel + 0.5) / reduction - centre - 0.5);
        };
        double sum = 0, presentSum = 0, presentWeight = 0;
        for (int row = (y - 1) * reduction; row < (y + 2) * reduction; row++)
            for (int column = (x - 1) * reduction; column < (x + 2) * reduction; column++)
                if (tent(row, y) > 0 && tent(column, x) > 0)
                {
                    const double weight = tent(row, y) * tent(column, x) / squared(reduction),
                                 pixel = at(pixels, column, row);
                    sum += weight * at(limited, column, row);
                    presentSum += isPresent(pixel) ? weight * pixel : 0;
                    presentWeight += isPresent(pixel) ? weight : 0;
                }
        return isPresent(sum) ? sum : presentWeight >= 0.5 ? presentSum / presentWeight : NAN;
    });
}

void load(InputArray image, const Planes& target)
{
    const Mat values = image.getMat();
    define(target, [&](int x, int y, int plane) {
        const float value = values.ptr<float>(y, x)[plane];
        return std::abs(value) <= LARGEST_FLOW ? value : 0;
    });
}

} // namespace reference
} // namespace opencv_test
