// SPDX-License-Identifier: Apache-2.0

// Bilinear resampling, and the kernels that only copy or scale maps.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

void emit(const Planes& source, const Resampling& resampling, OutputArray image)
{
    const Planes maps = hostMaps(image.size(), source.count());
    resample(source, resampling, maps);
    for (int plane = 0; plane < maps.count(); plane++)
        insertChannel(maps.mat(plane), image.getMat(), plane);
}

void clear(const Planes& target)
{
    define(target, [](int, int, int) { return 0; });
}

void resample(const Planes& source, const Resampling& resampling, const Planes& target)
{
    define(target, [&](int x, int y, int plane) {
        const Vec2d position((x + 0.5) * resampling.step.x - 0.5, (y + 0.5) * resampling.step.y - 0.5);
        return bilinear(source, position, plane) * (plane % 2 ? resampling.gain.y : resampling.gain.x);
    });
}

void scale(const Planes& factor, const Resampling& resampling, const Planes& maps)
{
    const Planes gain = hostMaps(maps.size(), 1);
    resample(factor, resampling, gain);
    define(maps, [&](int x, int y, int plane) { return at(maps, x, y, plane) * at(gain, x, y); });
}

} // namespace reference
} // namespace opencv_test
