// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_ADAPTATION_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_ADAPTATION_CPU_HPP

// From grey pixels to adapted luminance, in the two ways that settings.hpp describes.

#include "shared.hpp"
#include "../../cpu/stripes.hpp"

#include <cfloat>
#include <mutex>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline int64 sumLanes(const IntVec& sums)
{
    int lanes[LANES];
    v_store(lanes, sums.v);
    int64 sum = 0;
    for (int lane : lanes)
        sum += lane;
    return sum;
}

inline void measureRange(Stripes& stripes, const Planes& raw, FrameStatistics& statistics)
{
    std::mutex mutex;
    stripes.run(raw.size(), 6, [&](int begin, int end, Scratch&) {
        Vec low = FLT_MAX, high = -FLT_MAX;
        for (int y = begin; y < end; y++)
        {
            const float* row = raw.row(y);
            for (int x = 0; x < raw.width(); x += LANES)
            {
                const Vec value = load(row + x), present = isPresent(value);
                low = vmin(low, where(present, value, low));
                high = vmax(high, where(present, value, high));
            }
        }
        const std::lock_guard<std::mutex> lock(mutex);
        statistics.low = std::min(statistics.low, v_reduce_min(low.v));
        statistics.high = std::max(statistics.high, v_reduce_max(high.v));
    });
}

//! Sums term(left, centre, right), rounded, over the sampled pixels whose three values are present.
template <typename Term>
float sumOfLevels(const Planes& raw, const FrameStatistics& statistics, const Term& term)
{
    const Vec low = statistics.low, scale = levelsPerUnit(statistics), width = float(raw.width());
    int64 total = 0;
    for (int y = 0; y < raw.height(); y += statisticsRowStep(raw.height()))
    {
        const float* row = raw.row(y);
        IntVec sums = 0;
        for (int x = 0; x < raw.width(); x += LANES)
        {
            const Vec a = load(row + x - 1), b = load(row + x), c = load(row + x + 1);
            const Vec counts = isPresent(a) & isPresent(b) & isPresent(c) & (columns(x) < width);
            sums = sums + nearest(counts & term((a - low) * scale, (b - low) * scale, (c - low) * scale));
        }
        total += sumLanes(sums);
    }
    return float(total);
}

KERNEL void adaptToMean(Maps raw, Adaptation to, Maps luminance)
{
    FOR_PIXELS(luminance)
        put(luminance, 0, x, y, (presentPixels(raw, x, y, to.mean) - to.mean) * to.gain);
}

inline void adaptationGlobal(Stripes& stripes, const Planes& raw, bool integerPixels, const Planes& luminance)
{
    FrameStatistics statistics{FLT_MAX, -FLT_MAX, 0, 0, 0, 0};
    measureRange(stripes, raw, statistics);
    statistics.count =
        sumOfLevels(raw, statistics, [](const Vec&, const Vec&, const Vec&) { return Vec(1.f); });
    statistics.sum = sumOfLevels(raw, statistics, [](const Vec&, const Vec& b, const Vec&) { return b; });
    const Vec meanLevel = meanOf(statistics.sum, statistics.count);
    statistics.deviation = sumOfLevels(
        raw, statistics, [&](const Vec&, const Vec& b, const Vec&) { return fabs(b - meanLevel); });
    statistics.roughness = sumOfLevels(
        raw, statistics, [](const Vec& a, const Vec& b, const Vec& c) { return fabs((a - b) + (c - b)); });

    stripes.forPixels(luminance.size(), 1, 8, Stripes::EVEN, adaptToMean, raw,
                      adapt(statistics, integerPixels), luminance);
}

struct ContrastStatistics
{
    int64 count = 0, sum = 0;
    float darkest = FLT_MAX; //!< of the pixels with ordinary contrast; it becomes zero luminance

    float meanLevel() const { return meanOf(float(sum), float(count)) / CONTRAST_STEPS; }
};

BIOFLOW_FLATTEN inline void addContrasts(Maps raw, RobustAdaptation s, int top, float centre, float range,
                                         ContrastStatistics& statistics)
{
    IntVec counts = 0, sums = 0;
    Vec darkest = statistics.darkest;
    for (int x = 0; x < raw.width; x += LANES)
    {
        const ContrastSample sample = sampleContrast(raw, s, x, top, centre, range);
        counts = counts - bitsOf(sample.counts);
        sums = sums + sample.steps;
        darkest = vmin(darkest, sample.light);
    }
    statistics.count += sumLanes(counts);
    statistics.sum += sumLanes(sums);
    statistics.darkest = v_reduce_min(darkest.v);
}

inline ContrastStatistics measureContrast(Stripes& stripes, const Planes& raw, const RobustAdaptation& s,
                                          float centre, float range)
{
    ContrastStatistics statistics;
    std::mutex mutex;
    stripes.run(Size(raw.width(), divUp(raw.height(), s.rows)), 40, [&](int begin, int end, Scratch&) {
        ContrastStatistics own;
        for (int line = begin; line < end; line++)
            addContrasts(raw, s, line * s.rows, centre, range, own);
        const std::lock_guard<std::mutex> lock(mutex);
        statistics.count += own.count;
        statistics.sum += own.sum;
        statistics.darkest = std::min(statistics.darkest, own.darkest);
    });
    return statistics;
}

KERNEL void adaptPixels(Maps raw, float black, float gain, Maps luminance)
{
    FOR_PIXELS(luminance)
        put(luminance, 0, x, y, robustLuminance(raw, x, y, black, gain));
}

inline void adaptationRobust(Stripes& stripes, const Planes& raw, const RobustAdaptation& settings,
                             const Planes& luminance, const Planes& exposure)
{
    const float centre = measureContrast(stripes, raw, settings, 0.f, ANY_CONTRAST).meanLevel();
    const ContrastStatistics ordinary = measureContrast(stripes, raw, settings, centre, ORDINARY_CONTRAST);
    const float gain = ordinary.count > 0 ? gainFor(centre + ordinary.meanLevel(), settings) : 0.f,
                black = ordinary.count > 0 ? ordinary.darkest : 0.f;
    exposure.row(0)[EXPOSURE_GAIN] = gain;
    stripes.forPixels(luminance.size(), 1, 10, Stripes::EVEN, adaptPixels, raw, black, gain, luminance);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
