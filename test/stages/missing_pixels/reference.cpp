// SPDX-License-Identifier: Apache-2.0

// Finds the missing pixels of a frame, and fills them in.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

bool missingPixelsMayExist(const Planes& grey)
{
    return !checkRange(grey.mat(), true, nullptr, -LARGEST_PIXEL, LARGEST_PIXEL);
}

void missingPixelsMask(const Planes& grey, const Planes& luminance, const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        return !isPresent(at(grey, x, y)) ? 0 : map == FILL_LIGHT ? at(luminance, x, y) : 1;
    });
}

void missingPixelsFill(const Planes& level, const Planes& coarser, const Planes& target)
{
    const Planes around = hostMaps(target.size(), 1);
    resample(coarser, Resampling::between(coarser.size(), target.size()), around);
    define(target, [&](int x, int y, int) {
        const double light = at(level, x, y, FILL_LIGHT), present = at(level, x, y, FILL_PRESENT);
        return present >= ENOUGH_PRESENT
                   ? light / present
                   : (light + (ENOUGH_PRESENT - present) * at(around, x, y)) / ENOUGH_PRESENT;
    });
}

} // namespace reference
} // namespace opencv_test
