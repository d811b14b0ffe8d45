// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_INPUT_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_INPUT_CPU_HPP

// From the caller's pixels to maps.

#include "cpu_rows.hpp"
#include "../../cpu/stripes.hpp"
#include "../../lanes/short_vec.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The sums of one block of rows under the rising and the falling side of the tent. Blocks start half a block
//! before a multiple of REDUCTION.
template <int REDUCTION>
void sumBlock(FloatRows& source, Size size, int block, const Planes& lines, float* rising, float* falling)
{
    float* pixels[REDUCTION];
    for (int i = 0; i < REDUCTION; i++)
    {
        pixels[i] = lines.row(FloatRows::SCRATCH_ROWS + i);
        source.read(std::min(std::max(REDUCTION * block - REDUCTION / 2 + i, 0), size.height - 1), pixels[i]);
    }
    for (int x = 0; x < size.width; x += LANES)
    {
        Vec up = load(pixels[0] + x), all = up;
        for (int i = 1; i < REDUCTION; i++)
        {
            const Vec value = load(pixels[i] + x);
            up = vfma(value, float(2 * i + 1), up);
            all = all + value;
        }
        store(rising + x, up);
        store(falling + x, vfma(all, 2.f * REDUCTION, 0.f - up));
    }
}

inline void splitColumns(const float* source, Vec (&parts)[2])
{
    v_load_deinterleave(source, parts[0].v, parts[1].v);
}
inline void splitColumns(const float* source, Vec (&parts)[4])
{
    v_load_deinterleave(source, parts[0].v, parts[1].v, parts[2].v, parts[3].v);
}

//! The mean of the present pixels under the tent, if they have half of its weight.
inline float reducedAroundGaps(const Mat& frame, int reduction, int x, int y)
{
    const auto tent = [&](int i) { return float(2 * std::min(i, 2 * reduction - 1 - i) + 1); };
    float sum = 0, weight = 0;
    for (int j = 0; j < 2 * reduction; j++)
        for (int i = 0; i < 2 * reduction; i++)
        {
            const float* pixel =
                frame.ptr<float>(std::min(std::max(reduction * y - reduction / 2 + j, 0), frame.rows - 1),
                                 std::min(std::max(reduction * x - reduction / 2 + i, 0), frame.cols - 1));
            const float light = frame.channels() == 1 ? pixel[0]
                                                      : (pixel[2] - pixel[1]) * 0.299f +
                                                            ((pixel[0] - pixel[1]) * 0.114f + pixel[1]);
            if (std::abs(light) <= LARGEST_PIXEL)
            {
                sum += light * (tent(i) * tent(j));
                weight += tent(i) * tent(j);
            }
        }
    return weight >= float(2 * reduction * reduction * reduction * reduction) ? sum / weight : NAN;
}

//! So that scattered missing pixels do not blank a reduced frame.
inline void mendRow(const Mat& frame, int reduction, int y, const Planes& target)
{
    float* row = target.row(y);
    for (int x = 0; x < target.width(); x += LANES)
        forLanes(unless(fabs(load(row + x)) <= LARGEST_PIXEL, columns(x) < float(target.width())),
                 [&](int lane) { row[x + lane] = reducedAroundGaps(frame, reduction, x + lane, y); });
}

//! A tent of twice the block's width. Under a box, fine texture would alias and move the wrong way.
template <int REDUCTION>
void reduceRows(FloatRows& source, const Mat& frame, int begin, int end, const Planes& lines,
                const Planes& target)
{
    const int sums = FloatRows::SCRATCH_ROWS + REDUCTION;
    float *rising = lines.row(sums), *nextRising = lines.row(sums + 1), *falling = lines.row(sums + 2);
    sumBlock<REDUCTION>(source, frame.size(), begin, lines, rising, falling);
    for (int y = begin; y < end; y++, std::swap(rising, nextRising))
    {
        sumBlock<REDUCTION>(source, frame.size(), y + 1, lines, nextRising, falling);
        for (int x = 0; x < frame.cols; x += LANES)
            store(rising + x, load(rising + x) + load(falling + x));
        extendRow(rising, frame.cols);
        float* row = target.row(y);
        for (int x = 0, width = target.width(); x < width; x += LANES)
        {
            Vec left[REDUCTION], right[REDUCTION], sum = 0.f;
            splitColumns(rising + REDUCTION * x - REDUCTION / 2, left);
            splitColumns(rising + REDUCTION * x + REDUCTION / 2, right);
            for (int i = 0; i < REDUCTION; i++)
                sum = vfma(left[i] + right[REDUCTION - 1 - i], float(2 * i + 1), sum);
            store(row + x, sum * (0.25f / (REDUCTION * REDUCTION * REDUCTION * REDUCTION)));
        }
        if (frame.depth() == CV_32F)
            mendRow(frame, REDUCTION, y, target);
        extendRows(target, y);
    }
}

//! The same sums for bytes, in whole numbers.
template <int REDUCTION>
BIOFLOW_FLATTEN void reduceRows(ByteRows& source, const Mat& frame, int begin, int end, const Planes& lines,
                                const Planes& target)
{
    const int taps = 2 * REDUCTION, width = frame.cols;
    short *tall = reinterpret_cast<short*>(lines.row(FloatRows::SCRATCH_ROWS + taps)), slopes[2][SHORT_LANES];
    for (int i = 0; i < SHORT_LANES; i++)
    {
        slopes[0][i] = short(2 * (i % REDUCTION) + 1);
        slopes[1][i] = short(taps - slopes[0][i]);
    }
    const auto pairSums = [&](const short* p) {
        return toFloat(
            v_dotprod(load(p).v, load(slopes[0]).v, v_dotprod(load(p + REDUCTION).v, load(slopes[1]).v)));
    };
    for (int y = begin; y < end; y++)
    {
        uchar* rows[taps];
        for (int i = 0; i < taps; i++)
        {
            rows[i] =
                reinterpret_cast<uchar*>(lines.row(FloatRows::SCRATCH_ROWS + (REDUCTION * y + i) % taps));
            if (i >= REDUCTION || y == begin)
                source.read(std::min(std::max(REDUCTION * y - REDUCTION / 2 + i, 0), frame.rows - 1),
                            rows[i]);
        }
        for (int x = 0; x < width; x += SHORT_LANES)
        {
            ShortVec sum = 0;
            for (int i = 0; i < REDUCTION; i++)
                sum = sum + (ShortVec(vx_load_expand(rows[i] + x)) + vx_load_expand(rows[taps - 1 - i] + x)) *
                                (2 * i + 1);
            store(tall + x, sum);
        }
        std::fill_n(tall - REDUCTION, REDUCTION, tall[0]);
        std::fill_n(tall + width, taps, tall[width - 1]);
        float* row = target.row(y);
        for (int x = 0, columns = target.width(); x < columns; x += LANES)
        {
            const short* first = tall + REDUCTION * x - REDUCTION / 2;
            Vec sum = pairSums(first);
            if (REDUCTION == 4)
            {
                float pairs[2 * LANES];
                store(pairs, sum);
                store(pairs + LANES, pairSums(first + SHORT_LANES));
                Vec parts[2];
                splitColumns(pairs, parts);
                sum = parts[0] + parts[1];
            }
            store(row + x, sum * (0.25f / (REDUCTION * REDUCTION * REDUCTION * REDUCTION)));
        }
        extendRows(target, y);
    }
}

template <typename Rows>
void greyRows(const Mat& frame, int reduction, int begin, int end, const Planes& lines, const Planes& target)
{
    Rows source(frame, reduction, lines);
    if (reduction == 4)
        return reduceRows<4>(source, frame, begin, end, lines, target);
    if (reduction == 2)
        return reduceRows<2>(source, frame, begin, end, lines, target);
    auto* pixels = reinterpret_cast<typename Rows::Pixel*>(lines.row(FloatRows::SCRATCH_ROWS));
    for (int y = begin; y < end; y++)
    {
        source.read(y, pixels);
        toFloatRow(pixels, frame.cols, target.row(y));
        extendRows(target, y);
    }
}

inline void inputGrey(Stripes& stripes, InputArray image, const InputSettings& settings, const Planes& target)
{
    const Mat frame = image.getMat();
    stripes.run(
        target.size(), 8 * settings.reduction * settings.reduction,
        [&](int begin, int end, Scratch& scratch) {
            const Planes& lines =
                scratch.rows(frame.channels() * (frame.cols + 4 * Planes::PAD), FloatRows::SCRATCH_ROWS + 9);
            if (settings.limitsSpecks)
                return (ByteRows::suits(frame, settings.reduction)
                            ? greyRows<ByteRows>
                            : greyRows<FloatRows>)(frame, settings.reduction, begin, end, lines, target);
            for (int y = begin; y < end; y++)
            {
                greyRow(frame, y, lines.row(0), target.row(y));
                extendRows(target, y);
            }
        });
}

inline void loadImage(Stripes& stripes, InputArray given, const Planes& target)
{
    const Mat image = given.getMat();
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
