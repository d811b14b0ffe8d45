// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_WEIGHTED_MEDIAN_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_WEIGHTED_MEDIAN_SETTINGS_HPP

// The median of the flow, weighted by similar luminance and by reliability.

#include "../stillness/settings.hpp"

#include <algorithm>
#include <cmath>

namespace cv {
namespace bioflow {

const int MAX_MEDIAN_RADIUS = 5;
const int MAX_MEDIAN_SAMPLES = 61;
const int MEDIAN_BISECTIONS = 4;
//! Out of 65536.
const int LEAST_LIKENESS = 50;
//! Residual and convergence divide a weight by no more than this. All pixels of a thin thing have both, and
//! would lose against the unlike ground.
const float MOST_DISTRUST = 20.f;
//! Integer steps for a difference of luminance of edgeContrast.
const float MEDIAN_CONTRAST_STEPS = 40.f;
//! Adding this rounds a float to a whole number, whose low 16 bits are those of the sum.
const float ROUNDING_OFFSET = 12582912.f;
//! A skipped row weighs the rows above and below by 1 / (this + their squared difference of luminance).
const float FOLLOWING_CONTRAST = 16.f;
//! Where that sum is larger for both, the pixel may be of a thin line, and keeps its flow.
const float MOST_UNLIKENESS = 400.f;

/** The samples are the black squares of a chequerboard, which reach further than a full grid at equal cost.

It works on 16-bit integers. Velocities and luminance wrap around, which leaves their differences right.
*/
struct WeightedMedian
{
    int radius, spacing; //!< samples on each side, and pixels between them
    float edgeContrast;  //!< halves a sample's weight, as do these two:
    float residual, compression;
    float minJump; //!< smoother flow is left alone
    float steps;   //!< integer steps per pixel of velocity; a power of two
    int rowStep;   //!< 1 or 2. With 2, every second row is filtered, and the others follow those.

#ifdef __cplusplus
    int samples() const
    {
        return 2 * radius * (radius + 1) + 1;
    }
    int minJumpSteps() const
    {
        return int(std::min(minJump * steps, 32766.f));
    }
    //! The weights' sum fits a signed 16-bit integer.
    float largestWeight() const
    {
        return std::floor(32767.f / float(samples())) - 1;
    }
#endif
};

#ifdef __cplusplus

struct WeightedMedianInput
{
    Planes flow, luminance;
    Planes residual;     //!< the tensor's J_TT, which counts as 0 in still blocks
    int residualRowStep; //!< 1 or 2; an odd row then has the residual of the row above
    StillBlocks still;
};

#endif

} // namespace bioflow
} // namespace cv

#endif
