// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_ADAPTATION_HPP
#define OPENCV_BIOFLOW_KERNELS_ADAPTATION_HPP

// Light and contrast adaptation: each frame is scaled by its own statistics, which makes the flow independent
// of the pixel type, the range and the exposure. opencl/adaptation.cl has the device's form.

#include "stages.hpp"

#include <cfloat>

namespace cv {
namespace bioflow {

// ---- The published models adapt to the mean and the deviation of the whole frame.

//! The sums are of whole levels between low and high, so that they do not depend on the order of summation.
struct CV_EXPORTS FrameStatistics
{
    enum
    {
        LEVELS = 65535
    };

    float low = FLT_MAX, high = -FLT_MAX;
    int64 count = 0, sum = 0;
    int64 deviation = 0; //!< of |level - mean|
    int64 roughness = 0; //!< of |second difference|

    //! The sums cover every rowStep-th row, and the range all rows.
    static int rowStep(int height) { return 1 + height / 128; }
    float levelsPerUnit() const;
    float meanLevel() const;
};

//! luminance = (pixel - mean) * gain
struct Adaptation
{
    float mean, gain;
};

CV_EXPORTS Adaptation adapt(const FrameStatistics& statistics, bool integerPixels);

// ---- The recurrent model adapts to the typical contrast between nearby pixels. Flat regions do not count,
// and nor does the light level.

//! Levels are natural logarithms of contrast. The ranges are about the centre of one pass over the frame.
const float CONTRAST_STEPS = 1024.f, ANY_CONTRAST = 70.f, ORDINARY_CONTRAST = 3.f;
//! Luminance grows with the logarithm of the light beyond this, so that any range of floats keeps its detail.
const float LINEAR_LIGHT = 4096.f;

struct ContrastStatistics
{
    int64 count = 0, sum = 0;
    float darkest = FLT_MAX; //!< of the pixels with ordinary contrast; it becomes zero luminance

    float meanLevel() const;
};

} // namespace bioflow
} // namespace cv

#endif
