// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_APERTURE_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_APERTURE_CPU_HPP

// The slowest shift that fits the whole frame. Its time does not depend on the frame's size.

#include "../dominant_motion/cpu_fit.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void aperture(const ApertureInput& in, const BlockGrid& grid, const Planes& scene)
{
    const Size size = in.reference.size();
    if (!hasAperture(size.width, size.height))
        return;
    const float gain = 1 + scene.row(0)[SCENE_GAIN];
    SlowestShift shift{};
    const auto terms = [&](int column, int row, Vec* sum) {
        const int run = (row * APERTURE_COLUMNS + column) / APERTURE_RUN,
                  x = apertureStart(run, 0, size.width) + column % APERTURE_RUN,
                  y = apertureStart(run, 1, size.height);
        const Slopes above(in.reference, 0, y - 1), light(in.reference, 0, y), below(in.reference, 0, y + 1);
        const Vec expected = load(light.centre + x) * gain,
                  dx = fma(above.dx(x) + below.dx(x), APERTURE_SIDE, light.dx(x) * (1 - 2 * APERTURE_SIDE)) *
                       gain,
                  dy = fma(light.dy(x - 1) + light.dy(x + 1), APERTURE_SIDE,
                           light.dy(x) * (1 - 2 * APERTURE_SIDE)) *
                       gain,
                  t = bicubic(MapView(in.next), in.kernel, columns(x) + shift.u, float(y) + shift.v) -
                      expected,
                  own = load(in.warped.row(y) + x) - expected,
                  speed =
                      sqrt(norm2(load(in.flow.row(y, 0) + x), load(in.flow.row(y, 1) + x))) * norm2(dx, dy);
        const Vec values[APERTURE_SUMS] = {dx,      dy,     t,      own,   dx * dx,   dx * dy,
                                           dy * dy, dx * t, dy * t, t * t, own * own, speed};
        for (int i = 0; i < APERTURE_SUMS; i++)
            sum[i] = sum[i] + values[i];
    };
    while (!shift.isDone)
    {
        float sums[APERTURE_SUMS];
        sumOver<APERTURE_SUMS>(Size(APERTURE_COLUMNS, APERTURE_ROWS), terms, sums);
        shift = advanced(shift, sums);
    }
    for (int value = 0; shift.wins && value < SCENE_VALUES; value++)
        scene.row(0)[value] = shiftedValue(value, scene.row(0)[value], shift.u / float(grid.reduction),
                                           shift.v / float(grid.reduction));
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
