// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_RESAMPLE_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_RESAMPLE_SETTINGS_HPP

// Bilinear resampling.

#include "../../maps/planes.hpp"

namespace cv {
namespace bioflow {

#ifdef __cplusplus

//! Target pixel x reads the source at (x + 0.5) * step - 0.5. Even maps are scaled by gain.x, odd by gain.y.
struct Resampling
{
    Point2f step{1.f, 1.f};
    Point2f gain{1.f, 1.f};

    static Resampling between(Size source, Size target)
    {
        Resampling resampling;
        resampling.step =
            Point2f(float(source.width) / float(target.width), float(source.height) / float(target.height));
        return resampling;
    }
};

//! A small map, and the way to a level's size.
struct CoarseMap
{
    Planes map;
    Resampling resampling;
};

#endif

} // namespace bioflow
} // namespace cv

#endif
