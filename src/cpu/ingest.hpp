// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_INGEST_HPP
#define OPENCV_BIOFLOW_CPU_INGEST_HPP

// From the caller's pixels to adapted luminance.

#include "../adaptation.hpp"
#include "stripes.hpp"

#include <cfloat>
#include <cstring>
#include <mutex>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Vec loadPixels(const uchar* p)
{
    // OpenCV's SSE form of this load reads an int, which must be aligned. The copy compiles away.
    alignas(LANES) uchar aligned[LANES];
    std::memcpy(aligned, p, LANES);
    return v_cvt_f32(v_reinterpret_as_s32(vx_load_expand_q(aligned)));
}
inline Vec loadPixels(const ushort* p)
{
    return v_cvt_f32(v_reinterpret_as_s32(vx_load_expand(p)));
}
inline Vec loadPixels(const float* p)
{
    return load(p);
}

//! Reads no element beyond count, since the row may belong to a view.
template <typename T>
void toFloatRow(const T* source, int count, float* target)
{
    int x = 0;
    for (; x + LANES <= count; x += LANES)
        store(target + x, loadPixels(source + x));
    for (; x < count; x++)
        target[x] = float(source[x]);
    store(target + count, 0.f);
}

//! wide must hold four floats a pixel.
inline void greyRow(const Mat& frame, int y, float* wide, float* grey)
{
    const int channels = frame.channels(), count = frame.cols * channels;
    float* floats = channels == 1 ? grey : wide;
    if (frame.depth() == CV_8U)
        toFloatRow(frame.ptr<uchar>(y), count, floats);
    else if (frame.depth() == CV_16U)
        toFloatRow(frame.ptr<ushort>(y), count, floats);
    else
        toFloatRow(frame.ptr<float>(y), count, floats);
    for (int x = 0; channels > 1 && x < frame.cols; x += LANES)
    {
        Vec b, g, r, alpha;
        if (channels == 3)
            v_load_deinterleave(wide + 3 * x, b.v, g.v, r.v);
        else
            v_load_deinterleave(wide + 4 * x, b.v, g.v, r.v, alpha.v);
        // Rec. 601, arranged so that a grey pixel keeps its exact value.
        store(grey + x, fma(r - g, 0.299f, fma(b - g, 0.114f, g)));
    }
}

//! The means of reduction x reduction blocks.
inline void reducedRow(const Mat& frame, int y, int reduction, const Planes& rows, float* target)
{
    float *wide = rows.row(0), *sum = rows.row(1), *grey = rows.row(2);
    if (reduction == 1)
        return greyRow(frame, y, wide, target);
    greyRow(frame, y * reduction, wide, sum);
    for (int i = 1; i < reduction; i++)
    {
        greyRow(frame, std::min(y * reduction + i, frame.rows - 1), wide, grey);
        for (int x = 0; x < frame.cols; x += LANES)
            store(sum + x, load(sum + x) + load(grey + x));
    }
    int width = frame.cols;
    for (int left = reduction; left > 1; left /= 2)
    {
        extendRow(sum, width);
        width = left == reduction ? divUp(width, reduction) * reduction / 2 : width / 2;
        for (int x = 0; x < width; x += LANES)
        {
            Vec even, odd;
            v_load_deinterleave(sum + 2 * x, even.v, odd.v);
            store((left == 2 ? target : sum) + x, (even + odd) * 0.25f);
        }
    }
}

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

inline void measureRange(Stripes& stripes, const Mat& frame, int reduction, const Planes& raw,
                         FrameStatistics& statistics)
{
    std::mutex mutex;
    stripes.run(raw.size(), 8 * reduction * reduction, [&](int begin, int end, Scratch& scratch) {
        const Planes& rows = scratch.rows(4 * (frame.cols + Planes::PAD), 3);
        Vec low = FLT_MAX, high = -FLT_MAX;
        for (int y = begin; y < end; y++)
        {
            float* row = raw.row(y);
            reducedRow(frame, y, reduction, rows, row);
            extendRows(raw, y);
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

inline void ingest(Stripes& stripes, const Mat& frame, int reduction, const Planes& raw,
                   const Planes& luminance)
{
    FrameStatistics statistics;
    measureRange(stripes, frame, reduction, raw, statistics);
    statistics.count =
        sumOfLevels(raw, statistics, [](const Vec&, const Vec&, const Vec&) { return Vec(1.f); });
    statistics.sum = sumOfLevels(raw, statistics, [](const Vec&, const Vec& b, const Vec&) { return b; });
    const Vec meanLevel = statistics.meanLevel();
    statistics.deviation = sumOfLevels(
        raw, statistics, [&](const Vec&, const Vec& b, const Vec&) { return abs(b - meanLevel); });
    statistics.roughness = sumOfLevels(
        raw, statistics, [](const Vec& a, const Vec& b, const Vec& c) { return abs((a - b) + (c - b)); });

    const Adaptation adaptation = adapt(statistics, reduction, frame.depth() != CV_32F);
    stripes.forRows(luminance, 8, [&](int y) {
        const Vec mean = adaptation.mean, gain = adaptation.gain;
        const float* source = raw.row(y);
        float* target = luminance.row(y);
        for (int x = 0, width = raw.width(); x < width; x += LANES)
        {
            Vec value = load(source + x);
            const Vec present = isPresent(value);
            if (!v_check_all(present.v))
                value = select(present, value, neighbourMean(raw, x, y, mean));
            store(target + x, (value - mean) * gain);
        }
    });
}

inline void loadImage(Stripes& stripes, const Mat& image, const Planes& target)
{
    stripes.forRows(target, 30, [&](int y) {
        const float* source = image.ptr<float>(y);
        for (int plane = 0; plane < target.count(); plane++)
        {
            float* row = target.row(y, plane);
            for (int x = 0; x < image.cols; x++)
            {
                const float value = source[x * target.count() + plane];
                row[x] = std::abs(value) <= LARGEST_FLOW ? value : 0.f;
            }
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
