// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_UNCERTAINTY_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_UNCERTAINTY_CPU_HPP

// The count of the pixels that land on each one, and the stripes of the shared kernels.

#include "shared.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Each stripe reads all of the flow, and writes only its own rows.
inline void uncertaintyCoverage(Stripes& stripes, const Planes& backward, const Planes& target)
{
    stripes.run(target.size(), 100, [&](int begin, int end, Scratch&) {
        int* counts = reinterpret_cast<int*>(target.row(0));
        const int stride = target.stride(), width = target.width();
        std::fill(counts + ptrdiff_t(begin) * stride - Planes::PAD,
                  counts + ptrdiff_t(end) * stride - Planes::PAD, 0);
        for (int y = 0; y < backward.height(); y++)
        {
            const float *u = backward.row(y, 0), *v = backward.row(y, 1);
            for (int x = 0; x < width; x += LANES)
            {
                const Vec px = columns(x) + 0.5f + load(u + x), py = load(v + x) + (float(y) + 0.5f);
                const Vec lands = (py >= float(begin)) & (py < float(end)) & (px >= 0.f) &
                                  (px < float(width)) & (columns(x) < float(width));
                if (!anyLane(lands))
                    continue;
                int places[LANES];
                v_store(places, (toInt(lands & py) * stride + toInt(lands & px)).v);
                forLanes(lands, [&](int lane) { counts[places[lane]]++; });
            }
        }
    });
}

inline void uncertaintyRepetition(Stripes& stripes, const Planes& light, const Planes& target)
{
    stripes.forRows(target, 30000, [&](int y) {
        for (int x = 0; x < target.width(); x++)
            target.row(y)[x] = repetitionOf(light, target, x, y);
    });
}

inline void uncertainty(Stripes& stripes, const UncertaintyInput& in, const Network& network,
                        const Planes& target, const Planes& record)
{
    stripes.forPixels(target.size(), 1, 600, Stripes::EVEN, uncertaintyOfPixels, in.flow, in.clues, in.narrow,
                      in.wide, in.repetition, in.findings, in.presence, in.model.val, network, target,
                      record);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
