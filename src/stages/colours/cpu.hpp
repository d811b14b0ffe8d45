// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_COLOURS_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_COLOURS_CPU_HPP

// The bytes that the doubt and the competition compare.

#include "shared.hpp"
#include "../blur/cpu.hpp"
#include "../../lanes/packed.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

BIOFLOW_FLATTEN inline void colourRow(Maps luminance, Maps chroma, ByteScales scales, const Taps& surround,
                                      int y, float* line, float* row)
{
    blurColumns(luminance, y, surround, line);
    blurRow(line, luminance.width, surround, row);
    for (int x = 0; x < luminance.width; x += LANES)
        store(row + x, fromBits(colourBytes(luminance, chroma, scales, load(row + x), x, y)));
    extendRow(row, luminance.width);
}

inline void colours(Stripes& stripes, const Planes& luminance, const Planes& chroma, const Planes& exposure,
                    const Taps& surround, const Planes& target)
{
    stripes.run(target.size(), 50, [&](int begin, int end, Scratch& scratch) {
        const Planes& lines = scratch.rows(target.width(), 2);
        const auto fill = [&](int y, float* row) {
            colourRow(luminance, chroma, byteScalesOf(exposure), surround, std::min(y, target.height() - 1),
                      lines.row(0), row);
        };
        for (int y = begin; y < (target.count() == 1 ? end : begin + 1); y++)
            fill(y, target.row(y));
        if (target.count() == 1)
            return;
        for (int y = begin; y < end; y++)
        {
            float *own = target.row(y), *below = y + 1 < end ? target.row(y + 1) : lines.row(1);
            float* phases[3] = {target.row(y, 1), target.row(y, 2), target.row(y, 3)};
            fill(y + 1, below);
            for (int x = 0; x < target.width(); x += LANES)
            {
                const Vec right = byteMeans(load(own + x), load(own + x + 1));
                store(phases[0] + x, right);
                store(phases[1] + x, byteMeans(load(own + x), load(below + x)));
                store(phases[2] + x, byteMeans(right, byteMeans(load(below + x), load(below + x + 1))));
            }
            for (float* phase : phases)
                extendRow(phase, target.width());
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
