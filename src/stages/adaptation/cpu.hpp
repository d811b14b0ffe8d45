// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_ADAPTATION_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_ADAPTATION_CPU_HPP

// From grey pixels to adapted luminance, in the two ways that settings.hpp describes.

#include "../../kernels/settings.hpp"
#include "../../cpu/sampling.hpp"
#include "../../cpu/stripes.hpp"

#include <cfloat>
#include <mutex>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Vec isPresent(const Vec& value)
{
    return abs(value) <= LARGEST_PIXEL;
}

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
                low = min(low, select(present, value, low));
                high = max(high, select(present, value, high));
            }
        }
        const std::lock_guard<std::mutex> lock(mutex);
        statistics.low = std::min(statistics.low, v_reduce_min(low.v));
        statistics.high = std::max(statistics.high, v_reduce_max(high.v));
    });
}

//! Sums term(left, centre, right), rounded, over the sampled pixels whose three values are present.
template <typename Term>
int64 sumOfLevels(const Planes& raw, const FrameStatistics& statistics, const Term& term)
{
    const Vec low = statistics.low, scale = statistics.levelsPerUnit(), width = float(raw.width());
    int64 total = 0;
    for (int y = 0; y < raw.height(); y += FrameStatistics::rowStep(raw.height()))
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
    return total;
}

//! The mean of the present pixels among the 3x3 around x, or the fallback.
inline Vec neighbourMean(const Planes& raw, int x, int y, const Vec& fallback)
{
    Vec sum = 0.f, count = 0.f;
    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
        {
            const Vec value = load(raw.row(y + dy) + x + dx), present = isPresent(value);
            sum = sum + (present & value);
            count = count + (present & 1.f);
        }
    return select(count > 0.f, sum / max(count, 1.f), fallback);
}

//! The vector at x of row y, which is source, with its missing pixels filled in.
CV_ALWAYS_INLINE Vec presentPixels(const Planes& raw, const float* source, int x, int y, const Vec& fallback)
{
    const Vec value = load(source + x), present = isPresent(value);
    return v_check_all(present.v) ? value : select(present, value, neighbourMean(raw, x, y, fallback));
}

inline void adaptationGlobal(Stripes& stripes, const Planes& raw, bool integerPixels, const Planes& luminance)
{
    FrameStatistics statistics;
    measureRange(stripes, raw, statistics);
    statistics.count =
        sumOfLevels(raw, statistics, [](const Vec&, const Vec&, const Vec&) { return Vec(1.f); });
    statistics.sum = sumOfLevels(raw, statistics, [](const Vec&, const Vec& b, const Vec&) { return b; });
    const Vec meanLevel = statistics.meanLevel();
    statistics.deviation = sumOfLevels(
        raw, statistics, [&](const Vec&, const Vec& b, const Vec&) { return abs(b - meanLevel); });
    statistics.roughness = sumOfLevels(
        raw, statistics, [](const Vec& a, const Vec& b, const Vec& c) { return abs((a - b) + (c - b)); });

    const Adaptation adaptation = adapt(statistics, integerPixels);
    stripes.forRows(luminance, 8, [&](int y) {
        const Vec mean = adaptation.mean, gain = adaptation.gain;
        const float* source = raw.row(y);
        float* target = luminance.row(y);
        for (int x = 0, width = raw.width(); x < width; x += LANES)
            store(target + x, (presentPixels(raw, source, x, y, mean) - mean) * gain);
    });
}

//! The logarithms are clamped to a range around centre, and summed as whole steps.
inline ContrastStatistics measureContrast(Stripes& stripes, const Planes& raw,
                                          const RobustAdaptation& settings, float centre, float range)
{
    ContrastStatistics statistics;
    std::mutex mutex;
    stripes.run(Size(raw.width(), divUp(raw.height(), settings.rows)), 40, [&](int begin, int end, Scratch&) {
        int64 count = 0, sum = 0;
        Vec darkest = FLT_MAX;
        const Vec width = float(raw.width());
        const MapView map(raw);
        for (int top = begin * settings.rows; top < end * settings.rows; top += settings.rows)
        {
            IntVec counts = 0, sums = 0;
            for (int x = 0; x < raw.width(); x += LANES)
            {
                Vec counted = 0.f, value = 0.f, contrast = 1.f, wanted = columns(x) < width;
                for (int y = top; y < std::min(top + settings.rows, raw.height()) && any(wanted); y++)
                {
                    const Vec own = load(map.row(y) + x),
                              step = abs(load(map.row(y) + x + settings.distance) - own) +
                                     abs(load(map.row(y + settings.distance) + x) - own);
                    const Vec found = wanted & (step > 1 / LARGEST_PIXEL) & isPresent(step) & isPresent(own);
                    value = select(found, own, value);
                    contrast = select(found, step, contrast);
                    counted = counted | found;
                    wanted = wanted ^ found;
                }
                const Vec level = log(contrast) - centre;
                counts = counts - bitsOf(counted);
                sums = sums + nearest(counted & (clamp(level, -range, range) * CONTRAST_STEPS));
                darkest = min(darkest, select(counted & (level < ORDINARY_CONTRAST), value, FLT_MAX));
            }
            count += sumLanes(counts);
            sum += sumLanes(sums);
        }
        const std::lock_guard<std::mutex> lock(mutex);
        statistics.count += count;
        statistics.sum += sum;
        statistics.darkest = std::min(statistics.darkest, v_reduce_min(darkest.v));
    });
    return statistics;
}

inline void adaptationRobust(Stripes& stripes, const Planes& raw, const RobustAdaptation& settings,
                             const Planes& luminance, const Planes& exposure)
{
    const float centre = measureContrast(stripes, raw, settings, 0.f, ANY_CONTRAST).meanLevel();
    const ContrastStatistics ordinary = measureContrast(stripes, raw, settings, centre, ORDINARY_CONTRAST);
    // In two halves, since exp() saturates before floats do.
    const Vec root = exp((centre + ordinary.meanLevel()) * -0.5f);
    const Vec gain = ordinary.count > 0 ? root * root * settings.contrast : Vec(0.f),
              black = ordinary.count > 0 ? ordinary.darkest : 0.f;
    exposure.row(0)[EXPOSURE_GAIN] = v_extract_n<0>(gain.v);
    stripes.forRows(luminance, 10, [&](int y) {
        const float* source = raw.row(y);
        float* target = luminance.row(y);
        for (int x = 0, width = raw.width(); x < width; x += LANES)
        {
            Vec light = (presentPixels(raw, source, x, y, black) - black) * gain;
            if (any(abs(light) > LINEAR_LIGHT))
                light = clamp(light, -LINEAR_LIGHT, LINEAR_LIGHT) *
                        (log(clamp(abs(light) * (1 / LINEAR_LIGHT), 1.f, LARGEST_PIXEL)) + 1.f);
            store(target + x, light);
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
