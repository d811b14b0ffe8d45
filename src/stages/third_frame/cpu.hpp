// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_THIRD_FRAME_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_THIRD_FRAME_CPU_HPP

// The third frame's mismatch with coarse maps, and the landing of each pixel.

#include "shared.hpp"
#include "../../lanes/packed.hpp"
#include "../resample/cpu.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void thirdFrameMismatch(Stripes& stripes, const Planes& reference, const Planes& warped,
                               const CoarseMap& change, const CoarseMap& presence, float semiSaturation,
                               const Planes& target)
{
    stripes.run(target.size(), 45, [&](int begin, int end, Scratch& scratch) {
        const int width = target.width();
        const Planes& rows = scratch.rows(width, 2 * RowResampler::SCRATCH_ROWS);
        OptionalMap changeMap(change, 0.f, width, rows, 0),
            presenceMap(presence, 1.f, width, rows, RowResampler::SCRATCH_ROWS);
        for (int y = begin; y < end; y++)
        {
            const RowResampler::Between changes = changeMap.between(y), present = presenceMap.between(y);
            const Maps own(reference), seen(warped);
            float* row = target.row(y);
            for (int x = 0; x < width; x += LANES)
                store(row + x, mismatchOf(own, seen, x, y, changes.at(x), present.at(x), semiSaturation));
            extendRow(row, width);
        }
    });
}

//! Each stripe reads all of the flow and writes only its own rows.
inline void thirdFrameLand(Stripes& stripes, const Planes& flow, const Planes& cost, const Planes& keys)
{
    const ArrivalKey key(flow.size());
    stripes.run(keys.size(), 100, [&](int begin, int end, Scratch&) {
        int* cells = reinterpret_cast<int*>(keys.row(0));
        const int stride = keys.stride(), width = flow.width(), flowStride = flow.stride(),
                  levels = key.levels, rankStep = 1 << key.indexBits;
        std::fill(cells + ptrdiff_t(begin) * stride, cells + ptrdiff_t(end) * stride - Planes::PAD, 0);
        for (int y = 0; y < flow.height(); y++)
        {
            const float *u = flow.row(y, 0), *v = flow.row(y, 1), *costs = cost.row(y);
            for (int x = 0; x < width; x += LANES)
            {
                const Vec px = columns(x + 1) + load(u + x), py = load(v + x) + float(y + 1);
                const Vec lands = (py >= float(begin)) & (py < float(end)) & (px >= 0.f) &
                                  (px < float(width + 1)) & (columns(x) < float(width));
                if (!anyLane(lands))
                    continue;
                const IntVec rank = toInt(vmin(load(costs + x), 1.f) * float(levels));
                keepLeast(cells, toInt(where(lands, py, float(begin))) * stride + toInt(lands & px),
                          maskedInt(lands, rank * rankStep + toInt(columns(x)) + (y * flowStride - INT_MAX)));
            }
        }
    });
}

inline void thirdFrameArrivals(Stripes& stripes, const Planes& flow, const Planes& cost,
                               const Planes& arrivals)
{
    const Planes& keys = stripes.spare(flow.size() + Size(1, 1), 1);
    thirdFrameLand(stripes, flow, cost, keys);
    stripes.forPixels(flow.size(), 1, 100, Stripes::EVEN, thirdFrameWinners, flow, cost,
                      ArrivalKey(flow.size()).indexBits, keys, arrivals);
}

inline void thirdFrameFill(Stripes& stripes, const Planes& flow, const Planes& past, const Planes& sight,
                           const StillBlocks& still, const std::vector<Point>& samples,
                           const ThirdFrameFill& s, const Planes& target)
{
    const int count = int(samples.size());
    stripes.forPixels(target.size(), 1, 10 * count, Stripes::UNEVEN, thirdFrameFillHidden, flow, past, sight,
                      still, samples.data(), count, s, target);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
