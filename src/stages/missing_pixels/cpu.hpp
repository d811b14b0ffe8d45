// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_MISSING_PIXELS_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_MISSING_PIXELS_CPU_HPP

// Finds the missing pixels of a frame, and fills them in.

#include "../adaptation/cpu.hpp"
#include "../resample/cpu.hpp"

#include <atomic>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline bool missingPixelsMayExist(Stripes& stripes, const Planes& grey)
{
    std::atomic<bool> found(false);
    stripes.run(grey.size(), 2, [&](int begin, int end, Scratch&) {
        Vec all = isPresent(0.f);
        for (int y = begin; y < end; y++)
            for (int x = 0, width = grey.width(); x < width; x += LANES)
                all = all & isPresent(load(grey.row(y) + x));
        if (!v_check_all(all.v))
            found = true;
    });
    return found;
}

inline void missingPixelsMask(Stripes& stripes, const Planes& grey, const Planes& luminance,
                              const Planes& target)
{
    stripes.forRows(target, 8, [&](int y) {
        for (int x = 0; x < target.width(); x += LANES)
        {
            const Vec present = isPresent(load(grey.row(y) + x));
            store(target.row(y, FILL_LIGHT) + x, present & load(luminance.row(y) + x));
            store(target.row(y, FILL_PRESENT) + x, present & 1.f);
        }
    });
}

inline void missingPixelsFill(Stripes& stripes, const Planes& level, const Planes& coarser,
                              const Planes& target)
{
    stripes.run(target.size(), 20, [&](int begin, int end, Scratch& scratch) {
        RowResampler resampler(coarser, Resampling::between(coarser.size(), target.size()), 0, 1,
                               target.width(), scratch.rows(target.width(), RowResampler::SCRATCH_ROWS));
        for (int y = begin; y < end; y++)
        {
            const RowResampler::Between around = resampler.between(y);
            for (int x = 0; x < target.width(); x += LANES)
            {
                const Vec present = load(level.row(y, FILL_PRESENT) + x),
                          lacking = max(Vec(ENOUGH_PRESENT) - present, 0.f);
                store(target.row(y) + x,
                      fma(around.at(x), lacking, load(level.row(y, FILL_LIGHT) + x)) / (present + lacking));
            }
            extendRows(target, y);
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
