// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_APERTURE_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_APERTURE_SHARED_HPP

// The slowest shift that fits the whole frame. Its time does not depend on the frame's size.

#include "../../lanes/shared_sums.hpp"
#include "../warp/cpu.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! next is read with the taps, and warped is that frame as the own flow warped it.
KERNEL void aperture(Maps reference, Maps next, WarpKernel taps, Maps flow, Maps warped, int reduction,
                     Maps scene, Maps columnSums)
{
    const float gain = 1 + scene.data[SCENE_GAIN], middle = 1 - 2 * APERTURE_SIDE;
    SlowestShift shift = {0.f, 0.f, 0.f, 0, !hasAperture(reference.width, reference.height), 0};
    for (int pass = 0; pass < APERTURE_ROUNDS && !maySkip(shift.isDone); pass++)
    {
        const int width = shift.isDone ? 0 : APERTURE_COLUMNS;
        FOR_COLUMNS(width)
        {
            Vec sums[APERTURE_SUMS];
            cleared(sums, APERTURE_SUMS);
            for (int row = 0; row < APERTURE_ROWS; row++)
            {
                const int run = (row * APERTURE_COLUMNS + x) / APERTURE_RUN,
                          i = apertureStart(run, 0, reference.width) + x % APERTURE_RUN,
                          j = apertureStart(run, 1, reference.height);
                const Vec besideX = slopeX(reference, 0, i, j - 1) + slopeX(reference, 0, i, j + 1),
                          besideY = slopeY(reference, 0, i - 1, j) + slopeY(reference, 0, i + 1, j),
                          dx = vfma(besideX, APERTURE_SIDE, slopeX(reference, 0, i, j) * middle) * gain,
                          dy = vfma(besideY, APERTURE_SIDE, slopeY(reference, 0, i, j) * middle) * gain;
                const Vec expected = at(reference, 0, i, j) * gain, own = at(warped, 0, i, j) - expected,
                          t = bicubic(next, taps, columns(i) + shift.u, (float)j + shift.v) - expected,
                          speed = sqrt(norm2(at(flow, 0, i, j), at(flow, 1, i, j))) * norm2(dx, dy);
                const Vec values[APERTURE_SUMS] = {dx,      dy,     t,      own,   dx * dx,   dx * dy,
                                                   dy * dy, dx * t, dy * t, t * t, own * own, speed};
                for (int sum = 0; sum < APERTURE_SUMS; sum++)
                    sums[sum] += values[sum];
            }
            keepColumns(columnSums, x, sums, APERTURE_SUMS);
        }
        float totals[APERTURE_SUMS];
        addColumns(columnSums, width, APERTURE_SUMS, totals);
        if (!shift.isDone)
            shift = advanced(shift, totals);
    }
    for (int value = 0; ITEM == 0 && shift.wins && value < SCENE_VALUES; value++)
        scene.data[value] =
            shiftedValue(value, scene.data[value], shift.u / (float)reduction, shift.v / (float)reduction);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
