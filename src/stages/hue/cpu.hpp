// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_HUE_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_HUE_CPU_HPP

// The frame's colours, and the addition of the cells' response.

#include "shared.hpp"
#include "../input/cpu_rows.hpp"
#include "../resample/cpu.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! From the sums of 2x2 pixels.
CV_ALWAYS_INLINE void putOpponents(const Vec& b, const Vec& g, const Vec& r, Maps target, int x, int y)
{
    const Vec green = g * 0.25f, blue = b * 0.25f - green, red = r * 0.25f - green,
              opponents[OPPONENT_MAPS] = {blue, red, greyOf(blue, green, red)};
    for (int map = 0; map < OPPONENT_MAPS; map++)
        put(target, map, x, y, (fabs(opponents[map]) <= LARGEST_PIXEL) & opponents[map]);
}

//! Gives the number of the target's columns that it has written.
BIOFLOW_FLATTEN inline int opponentsOfBytes(const Mat& frame, const int* rows, Maps target, int y)
{
    const int channels = frame.channels(), count = frame.cols / 2;
    if (frame.depth() != CV_8U || count < SHORT_LANES)
        return 0;
    const uchar *first = frame.ptr(rows[0]), *second = frame.ptr(rows[1]);
    for (int next = 0; next < count; next += SHORT_LANES)
    {
        const int x = std::min(next, count - SHORT_LANES);
        Vec above[3], below[3], sums[3][2];
        splitChannels(first + ptrdiff_t(2) * x * channels, channels, above);
        splitChannels(second + ptrdiff_t(2) * x * channels, channels, below);
        for (int c = 0; c < 3; c++)
            toFloats(evenBytes(above[c]) + oddBytes(above[c]) + evenBytes(below[c]) + oddBytes(below[c]),
                     sums[c]);
        for (int i = 0; i < 2; i++)
            putOpponents(sums[0][i], sums[1][i], sums[2][i], target, x + i * LANES, y);
    }
    return count;
}

//! The same for any frame, from a column on. lines has two rows with room for the channels side by side.
inline void opponentsOfAny(const Mat& frame, const int* rows, int begin, const Planes& lines, Maps target,
                           int y)
{
    const int channels = frame.channels(), count = (frame.cols - 2 * begin) * channels;
    for (int i = 0; i < 2; i++)
    {
        float* line = lines.row(i);
        if (frame.depth() == CV_8U)
            toFloatRow(frame.ptr<uchar>(rows[i], 2 * begin), count, line);
        else if (frame.depth() == CV_16U)
            toFloatRow(frame.ptr<ushort>(rows[i], 2 * begin), count, line);
        else
            toFloatRow(frame.ptr<float>(rows[i], 2 * begin), count, line);
        std::copy_n(line + count - channels, channels, line + count);
    }
    float* tall = lines.row(0);
    for (int x = 0; x < count + channels; x += LANES)
        store(tall + x, load(tall + x) + load(lines.row(1) + x));
    for (int x = begin; x < target.width; x += LANES)
    {
        float colours[3][2 * LANES];
        for (int i = 0; i < 2 * LANES; i += LANES, tall += ptrdiff_t(channels) * LANES)
        {
            Vec c[4];
            if (channels == 3)
                v_load_deinterleave(tall, c[0].v, c[1].v, c[2].v);
            else
                v_load_deinterleave(tall, c[0].v, c[1].v, c[2].v, c[3].v);
            for (int k = 0; k < 3; k++)
                store(colours[k] + i, c[k]);
        }
        const auto sum = [&](int k) {
            Vec left, right;
            v_load_deinterleave(colours[k], left.v, right.v);
            return left + right;
        };
        putOpponents(sum(0), sum(1), sum(2), target, x, y);
    }
}

inline void hueOpponents(Stripes& stripes, InputArray image, int rowStep, const Planes& target)
{
    const Mat frame = image.getMat();
    stripes.run(target.size(), 40, [&](int begin, int end, Scratch& scratch) {
        const Planes& lines = scratch.rows(frame.channels() * (frame.cols + 4 * Planes::PAD), 2);
        for (int y = begin; y < end; y++)
        {
            const int top = rowStep * y + rowStep / 2 - 1,
                      rows[2] = {std::min(top, frame.rows - 1), std::min(top + 1, frame.rows - 1)},
                      written = opponentsOfBytes(frame, rows, target, y);
            if (written < target.width())
                opponentsOfAny(frame, rows, written, lines, target, y);
            extendRows(target, y);
        }
    });
}

inline void hueAdd(Stripes& stripes, const Planes& response, const Planes& luminance)
{
    stripes.run(luminance.size(), 8, [&](int begin, int end, Scratch& scratch) {
        const int width = luminance.width();
        Resampling doubling;
        doubling.step /= 2;
        RowResampler resampler(response, doubling, 0, 1, width,
                               scratch.rows(width, RowResampler::SCRATCH_ROWS));
        const auto isSilent = [&](int y) {
            Vec all = 0.f;
            for (int x = 0; x < response.width(); x += LANES)
                all = vmax(all, load(response.row(y) + x));
            return !anyLane(all > 0.f);
        };
        for (int y = begin; y < end; y++)
        {
            if (isSilent((y - 1) / 2) && isSilent((y + 1) / 2))
                continue;
            const RowResampler::Between added = resampler.between(y);
            float* row = luminance.row(y);
            for (int x = 0; x < width; x += LANES)
                store(row + x, load(row + x) + added.at(x));
            extendRow(row, width);
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
