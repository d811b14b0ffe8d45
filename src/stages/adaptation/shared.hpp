// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_ADAPTATION_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_ADAPTATION_SHARED_HPP

// What the adaptation does to a vector of pixels. Each back end gathers the frame's statistics in its own
// way.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Mask isPresent(Vec value)
{
    return fabs(value) <= LARGEST_PIXEL;
}

//! A missing pixel takes the mean of the present ones around it, or else the fallback.
inline Vec presentPixels(Maps raw, int x, int y, float fallback)
{
    const Vec value = at(raw, 0, x, y);
    if (!anyLane(!isPresent(value)))
        return value;
    Vec sum = 0.f, count = 0.f;
    for (int i = 0; i < 9; i++)
    {
        const Vec neighbour = at(raw, 0, x + i % 3 - 1, y + i / 3 - 1);
        sum += masked(isPresent(neighbour), neighbour);
        count += masked(isPresent(neighbour), 1.f);
    }
    return where(isPresent(value), value, where(count > 0.f, sum / vmax(count, 1.f), fallback));
}

struct ContrastSample
{
    Mask counts;
    IntVec steps; //!< the logarithm of the contrast, clamped to a range around the centre
    Vec light;    //!< FLT_MAX unless the contrast is ordinary
};

//! Of the first pixel with contrast in each column of rows from top on.
inline ContrastSample sampleContrast(Maps raw, RobustAdaptation s, int x, int top, float centre, float range)
{
    const Mask inside = within(x, raw.width);
    Mask wanted = inside;
    Vec value = 0.f, contrast = 1.f;
    for (int y = top; y < min(top + s.rows, raw.height) && anyLane(wanted); y++)
    {
        const Vec own = at(raw, 0, x, y), change = fabs(at(raw, 0, x + s.distance, y) - own) +
                                                   fabs(at(raw, 0, x, y + s.distance) - own);
        const Mask found = wanted & (change > 1 / LARGEST_PIXEL) & isPresent(change) & isPresent(own);
        value = where(found, own, value);
        contrast = where(found, change, contrast);
        wanted = wanted ^ found;
    }
    const Mask counts = inside ^ wanted;
    const Vec level = vlog(contrast) - centre;
    const ContrastSample sample = {counts,
                                   nearest(masked(counts, vclamp(level, -range, range) * CONTRAST_STEPS)),
                                   where(counts & (level < ORDINARY_CONTRAST), value, FLT_MAX)};
    return sample;
}

//! From the mean logarithm of the frame's contrast.
inline float gainFor(float level, RobustAdaptation s)
{
    // In two halves, since vexp() saturates before floats do.
    const float root = firstLane(vexp(level * -0.5f));
    return root * root * s.contrast;
}

inline Vec robustLuminance(Maps raw, int x, int y, float black, float gain)
{
    const Vec light = (presentPixels(raw, x, y, black) - black) * gain;
    if (!anyLane(fabs(light) > LINEAR_LIGHT))
        return light;
    return vclamp(light, -LINEAR_LIGHT, LINEAR_LIGHT) *
           (vlog(vclamp(fabs(light) * (1 / LINEAR_LIGHT), 1.f, LARGEST_PIXEL)) + 1.f);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
