// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_ADAPTATION_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_ADAPTATION_SETTINGS_HPP

// Light and contrast adaptation: each frame is scaled by its own statistics, which makes the flow independent
// of the pixel type, the range and the exposure. The published models adapt to the mean and the deviation of
// the whole frame. The recurrent model adapts to the typical contrast between nearby pixels, so that flat
// regions and the light level do not count.

#include "../../maps/planes.hpp"

#include <cfloat>

namespace cv {
namespace bioflow {

//! Larger magnitudes count as missing, like NaN, since differences between them would overflow.
const float LARGEST_PIXEL = 1e30f;

//! The published models see a mean of 0 and this mean absolute deviation, as in a well-exposed 8-bit picture.
const float NOMINAL_CONTRAST = 40.f;
const float NOMINAL_RANGE = 255.f;
//! Levels are natural logarithms of contrast. The ranges are about the centre of one pass over the frame.
const float CONTRAST_STEPS = 1024.f;
const float ANY_CONTRAST = 70.f;
const float ORDINARY_CONTRAST = 3.f;
//! Luminance grows with the logarithm of the light beyond this, so that any range of floats keeps its detail.
const float LINEAR_LIGHT = 4096.f;

struct RobustAdaptation
{
    int distance;   //!< between the pixels whose differences are the contrast; at most Planes::PAD
    float contrast; //!< that the frame's typical one becomes
    int rows;       //!< in each column of this many rows, only the first pixel with contrast is measured
};

//! The sums are of whole levels between low and high, so that they do not depend on the order of summation.
struct FrameStatistics
{
    float low, high;
    float count, sum;
    float deviation; //!< of |level - mean|
    float roughness; //!< of |second difference|
};

//! The sums cover every so many rows, and the range all rows.
static inline int statisticsRowStep(int height)
{
    return 1 + height / 128;
}

static inline float levelsPerUnit(FrameStatistics s)
{
    return s.high - s.low > 1 / LARGEST_PIXEL ? 65535.f / (s.high - s.low) : 0.f;
}

static inline float meanOf(float sum, float count)
{
    return sum / max(count, 1.f);
}

//! luminance = (pixel - mean) * gain
struct Adaptation
{
    float mean, gain;
};

static inline Adaptation adapt(FrameStatistics s, bool integerPixels)
{
    const float scale = levelsPerUnit(s);
    Adaptation adaptation = {0.f, 0.f};
    if (scale == 0)
        return adaptation;
    // The floor keeps a few bright points on a black field from being amplified without bound.
    const float deviation = max(meanOf(s.deviation, s.count), 256.f);
    // White noise has a roughness of 2.45 deviations, and pictures less than 0.6. A noisy frame that varies
    // by less than 5% of its light level is a blank scene: its gain falls steeply, until the noise lies below
    // every threshold of the models and only real objects remain.
    const float noisiness = min(max((meanOf(s.roughness, s.count) / deviation - 0.6f) * 1.25f, 0.f), 1.f);
    const float light = max(max(-s.low, s.high), integerPixels ? NOMINAL_RANGE : 0.f);
    const float usual = deviation / scale, faintness = max(noisiness * 0.05f * light / usual, 1.f);
    adaptation.mean = s.low + meanOf(s.sum, s.count) / scale;
    adaptation.gain = NOMINAL_CONTRAST /
                      min(usual * (faintness * faintness) * (faintness * faintness), max(usual, 4 * light));
    return adaptation;
}

} // namespace bioflow
} // namespace cv

#endif
