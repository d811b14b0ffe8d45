// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_THIRD_FRAME_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_THIRD_FRAME_SETTINGS_HPP

// The third frame: which pixels the next frame hides, and their motion as the previous one showed it.

#include "../../maps/planes.hpp"

namespace cv {
namespace bioflow {

//! The cost of a pixel at which nothing arrives.
const float NO_ARRIVAL = 100.f;
//! The previous frame must see a pixel better than the next one does, by this much.
const float LEAST_SIGHT = 0.01f;

//! A difference of luminance adds up to this to a mismatch, and half of it at the next. By its slopes alone,
//! the plain inside of a limb would match the plain ground that it has left.
const float UNLIKE_MISMATCH = 0.3f;
const float HALF_UNLIKE = 25.f;

enum ArrivalMap
{
    ARRIVAL_U,
    ARRIVAL_V,
    ARRIVAL_COST,
    ARRIVAL_MAPS
};

enum SightMap
{
    SIGHT_AHEAD,
    SIGHT_BEHIND,
    SIGHT_BOTH,
    SIGHT_MAPS
};

//! Which pixels the next frame and the previous one vouch for.
struct ThirdFrameSight
{
    float tolerance, relativeTolerance; //!< velocities closer than this do not hide each other
    float margin;                       //!< nor does one that matches better by less than this
    float halfMismatch;
};

struct ThirdFrameFill
{
    float supported;                  //!< a pixel with more sight ahead is left alone
    float likeness, relativeLikeness; //!< of past velocities on one surface
    float steadiness;                 //!< an acceleration of this many such tolerances halves a weight
    float doubt;                      //!< on the variance of the samples' accelerations
    float leastWeight;
    //! The past says nothing against a velocity that this share of the like samples has, within tolerance.
    float tolerance, halfBacking;
};

#ifdef __cplusplus

//! Sorts the pixels that arrive at one place by their mismatch, from 0 to 1, and then by their place in
//! memory.
struct ArrivalKey
{
    explicit ArrivalKey(Size size)
    {
        while ((1 << indexBits) < Planes::strideFor(size.width) * size.height)
            indexBits++;
        levels = (1 << std::min(30 - indexBits, 8)) - 1;
    }

    int indexBits = 0, levels;
};

#endif

} // namespace bioflow
} // namespace cv

#endif
