// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "settings.hpp"
#include "../input/settings.hpp"

namespace cv {
namespace bioflow {

float FrameStatistics::levelsPerUnit() const
{
    return high - low > 1 / LARGEST_PIXEL ? float(LEVELS) / (high - low) : 0.f;
}

float FrameStatistics::meanLevel() const
{
    return float(sum) / float(std::max<int64>(count, 1));
}

float ContrastStatistics::meanLevel() const
{
    return float(sum) / float(std::max<int64>(count, 1)) / CONTRAST_STEPS;
}

Adaptation adapt(const FrameStatistics& statistics, bool integerPixels)
{
    const float scale = statistics.levelsPerUnit();
    if (scale == 0)
        return {0.f, 0.f};
    const float count = float(std::max<int64>(statistics.count, 1));
    // The floor keeps a few bright points on a black field from being amplified without bound.
    const float deviation = std::max(float(statistics.deviation) / count, 256.f);

    // White noise has a roughness of 2.45 deviations, and pictures less than 0.6. A noisy frame that varies
    // by less than 5% of its light level is a blank scene: its gain falls steeply, until the noise lies below
    // every threshold of the models and only real objects remain.
    const float roughness = float(statistics.roughness) / count / deviation;
    const float noisiness = std::min(std::max((roughness - 0.6f) * 1.25f, 0.f), 1.f);
    const float light =
        std::max(std::max(-statistics.low, statistics.high), integerPixels ? NOMINAL_RANGE : 0.f);
    const float usual = deviation / scale, faintness = std::max(noisiness * 0.05f * light / usual, 1.f);
    const float contrast =
        std::min(usual * (faintness * faintness) * (faintness * faintness), std::max(usual, 4 * light));
    return {statistics.low + statistics.meanLevel() / scale, NOMINAL_CONTRAST / contrast};
}

} // namespace bioflow
} // namespace cv
