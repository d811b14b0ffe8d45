// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_SETTINGS_WEIGHTED_MEDIAN_HPP
#define OPENCV_BIOFLOW_KERNELS_SETTINGS_WEIGHTED_MEDIAN_HPP

// The median of the flow, weighted by similar luminance and by reliability.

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
//! Words for an edgeContrast of luminance.
const float MEDIAN_CONTRAST_STEPS = 40.f;
//! What is rounded to a word is first held within this.
const float LARGEST_WHOLE = 4e6f;

/** The samples are the black squares of a chequerboard, which reach further than a full grid at equal cost.

It works on 16-bit words. Velocities and luminance wrap around, which leaves their differences right.
*/
struct WeightedMedian
{
    int radius, spacing; //!< samples on each side, and pixels between them
    float edgeContrast;  //!< halves a sample's weight, as do these two:
    float residual, compression;
    float minJump; //!< smoother flow is left alone
    float steps;   //!< words for a pixel of velocity; a power of two

#ifdef __cplusplus
    int samples() const
    {
        return 2 * radius * (radius + 1) + 1;
    }
    int minJumpSteps() const
    {
        return int(std::min(minJump * steps, 32766.f));
    }
    //! The weights' sum fits a signed word.
    float largestWeight() const
    {
        return std::floor(32767.f / float(samples())) - 1;
    }
#endif
};

} // namespace bioflow
} // namespace cv

#endif
