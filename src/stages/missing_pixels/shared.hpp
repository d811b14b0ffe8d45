// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_MISSING_PIXELS_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_MISSING_PIXELS_SHARED_HPP

// Finds the missing pixels of a frame, and fills them in.

#include "../../cpu/stripes.hpp"
#include "../adaptation/shared.hpp"
#include "../resample/shared.hpp"

#include <atomic>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

KERNEL void missingPixelsMask(Maps grey, Maps luminance, Maps target)
{
    FOR_PIXELS(target)
    {
        const Mask present = isPresent(at(grey, 0, x, y));
        put(target, FILL_LIGHT, x, y, masked(present, at(luminance, 0, x, y)));
        put(target, FILL_PRESENT, x, y, masked(present, 1.f));
    }
}

KERNEL void missingPixelsFill(Maps level, Maps coarser, Maps target)
{
    const float stepX = (float)coarser.width / (float)target.width,
                stepY = (float)coarser.height / (float)target.height;
    FOR_PIXELS(target)
    {
        const Vec present = at(level, FILL_PRESENT, x, y), lacking = vmax(ENOUGH_PRESENT - present, 0.f),
                  around = anyLane(lacking > 0.f) ? stretched(coarser, 0, x, y, stepX, stepY) : (Vec)(0.f);
        put(target, 0, x, y, vfma(around, lacking, at(level, FILL_LIGHT, x, y)) / (present + lacking));
    }
}

#ifdef __cplusplus
inline bool missingPixelsMayExist(Stripes& stripes, const Planes& grey)
{
    std::atomic<bool> found(false);
    stripes.run(grey.size(), 2, [&](int begin, int end, Scratch&) {
        Mask all = isPresent(0.f);
        for (int y = begin; y < end; y++)
            for (int x = 0, width = grey.width(); x < width; x += LANES)
                all = all & isPresent(load(grey.row(y) + x));
        if (anyLane(!all))
            found = true;
    });
    return found;
}
#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
