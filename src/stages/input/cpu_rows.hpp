// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_INPUT_CPU_ROWS_HPP
#define OPENCV_BIOFLOW_STAGES_INPUT_CPU_ROWS_HPP

// The rows of the caller's frame in grey, with hot pixels held back.

#include "../../kernels/settings.hpp"
#include "../../lanes/packed.hpp"

#include <cstring>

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

const int BYTE_LANES = 4 * LANES;

//! The blue, green and red bytes of a vector of pixels.
CV_ALWAYS_INLINE void splitChannels(const uchar* pixels, int channels, Vec* colours)
{
    v_uint8 bytes[4];
    if (channels == 3)
        v_load_deinterleave(pixels, bytes[0], bytes[1], bytes[2]);
    else
        v_load_deinterleave(pixels, bytes[0], bytes[1], bytes[2], bytes[3]);
    for (int i = 0; i < 3; i++)
        colours[i] = v_reinterpret_as_f32(bytes[i]);
}

//! Rec. 601, arranged so that a grey pixel keeps its exact value.
inline Vec greyOf(const Vec& blueExcess, const Vec& green, const Vec& redExcess)
{
    return vfma(redExcess, 0.299f, vfma(blueExcess, 0.114f, green));
}

//! Bytes are parted into channels in fewer steps than floats. The row must have BYTE_LANES pixels.
BIOFLOW_FLATTEN inline void greyOfColourBytes(const uchar* row, int width, int channels, float* grey)
{
    for (int next = 0; next < width; next += BYTE_LANES)
    {
        const ptrdiff_t x = std::min(next, width - BYTE_LANES);
        Vec colours[3];
        splitChannels(row + x * channels, channels, colours);
        uchar parted[3][BYTE_LANES];
        for (int c = 0; c < 3; c++)
            v_store(parted[c], bytesOf(colours[c]));
        for (int i = 0; i < BYTE_LANES; i += LANES)
        {
            const Vec green = loadPixels(parted[1] + i);
            store(grey + x + i,
                  greyOf(loadPixels(parted[0] + i) - green, green, loadPixels(parted[2] + i) - green));
        }
    }
}

//! wide must hold four floats a pixel.
inline void greyRow(const Mat& frame, int y, float* wide, float* grey)
{
    const int channels = frame.channels(), count = frame.cols * channels;
    if (frame.depth() == CV_8U && channels > 1 && frame.cols >= BYTE_LANES)
        return greyOfColourBytes(frame.ptr(y), frame.cols, channels, grey);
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
        store(grey + x, greyOf(b - g, g, r - g));
    }
}

inline bool roundsGrey(const Mat& frame, int reduction)
{
    return frame.depth() == CV_8U && frame.channels() > 1 && reduction > 1;
}

//! For a frame of which roundsGrey() holds.
BIOFLOW_FLATTEN inline void greyBytes(const Mat& frame, int y, uchar* grey)
{
    const uchar* row = frame.ptr(y);
    const int width = frame.cols, channels = frame.channels();
    for (int x = 0; width < BYTE_LANES && x < width; x++, row += channels)
        grey[x] = uchar(BIOFLOW_SCALED_GREY(row[0], row[1], row[2]) >> 8);
    for (int next = 0; width >= BYTE_LANES && next < width; next += BYTE_LANES)
    {
        const ptrdiff_t x = std::min(next, width - BYTE_LANES);
        Vec c[3];
        splitChannels(row + x * channels, channels, c);
        const ShortVec even = BIOFLOW_SCALED_GREY(evenBytes(c[0]), evenBytes(c[1]), evenBytes(c[2])),
                       odd = BIOFLOW_SCALED_GREY(oddBytes(c[0]), oddBytes(c[1]), oddBytes(c[2]));
        v_store(grey + x, bytesOf(packed(oddBytes(packed(even)) + (odd & 0xFF00))));
    }
}

//! For frames of any type. Rows must be asked for in order.
class FloatRows
{
public:
    using Pixel = float;
    static const int SCRATCH_ROWS = 4;

    FloatRows(const Mat& frame, int reduction, const Planes& scratch)
        : frame_(frame), rounds_(roundsGrey(frame, reduction)), scratch_(scratch)
    {
    }

    void read(int y, float* target)
    {
        const float *above = grey(y - 1), *middle = grey(y), *below = grey(y + 1);
        const bool mayBeMissing = frame_.depth() == CV_32F;
        for (int x = 0, width = frame_.cols; x < width; x += LANES)
        {
            const Vec value = load(middle + x);
            Vec low = load(middle + x - 1), high = low, magnitude = fabs(value) + fabs(low);
            for (const float* p : {middle + 1, above - 1, above, above + 1, below - 1, below, below + 1})
            {
                low = vmin(low, load(p + x));
                high = vmax(high, load(p + x));
                if (mayBeMissing)
                    magnitude = magnitude + fabs(load(p + x));
            }
            const Vec allowed = (high - low) * float(SPECK_RANGES);
            store(target + x, where((high > low) & (magnitude <= LARGEST_PIXEL),
                                    vclamp(value, low - allowed, high + allowed), value));
        }
    }

private:
    const float* grey(int y)
    {
        y = std::min(std::max(y, 0), frame_.rows - 1);
        float* row = scratch_.row(y % 3);
        if (held_[y % 3] != y)
        {
            auto* const bytes = reinterpret_cast<uchar*>(scratch_.row(3));
            if (rounds_)
            {
                greyBytes(frame_, y, bytes);
                toFloatRow(bytes, frame_.cols, row);
            }
            else
                greyRow(frame_, y, scratch_.row(3), row);
            // The sums of a reduction would outgrow a float's 24 bits on a large offset.
            for (int x = 0; frame_.depth() == CV_16U && x < frame_.cols; x += LANES)
                store(row + x, load(row + x) - float(*frame_.ptr<ushort>()));
            extendRow(row, frame_.cols);
            held_[y % 3] = y;
        }
        return row;
    }

    const Mat& frame_;
    const bool rounds_;
    const Planes& scratch_;
    int held_[3] = {-1, -1, -1};
};

//! The same values for 8-bit frames, four times as many at once.
class ByteRows
{
public:
    using Pixel = uchar;

    static bool suits(const Mat& frame, int reduction)
    {
        return (frame.type() == CV_8UC1 || roundsGrey(frame, reduction)) && frame.cols >= BYTE_LANES + 2;
    }

    ByteRows(const Mat& frame, int, const Planes& scratch) : frame_(frame), scratch_(scratch) {}

    void read(int y, uchar* target)
    {
        const uchar *above = grey(y - 1), *middle = grey(y), *below = grey(y + 1);
        const int width = frame_.cols;
        for (int next = 1; next < width - 1; next += BYTE_LANES)
        {
            const int x = std::min(next, width - 1 - BYTE_LANES);
            v_uint8 low = vx_load(middle + x - 1), high = low;
            for (const uchar* p : {middle + 1, above - 1, above, above + 1, below - 1, below, below + 1})
            {
                low = v_min(low, vx_load(p + x));
                high = v_max(high, vx_load(p + x));
            }
            // These saturate.
            static_assert(SPECK_RANGES == 2, "the range is added twice");
            const v_uint8 range = BIOFLOW_BINARY(v_sub, -, high, low);
            const v_uint8 allowed =
                v_max(BIOFLOW_BINARY(v_add, +, range, range), BIOFLOW_BINARY(v_eq, ==, low, high));
            v_store(target + x, v_min(v_max(vx_load(middle + x), BIOFLOW_BINARY(v_sub, -, low, allowed)),
                                      BIOFLOW_BINARY(v_add, +, high, allowed)));
        }
        // A pixel on the border is its own neighbour.
        target[0] = middle[0];
        target[width - 1] = middle[width - 1];
    }

private:
    const uchar* grey(int y)
    {
        y = std::min(std::max(y, 0), frame_.rows - 1);
        if (frame_.channels() == 1)
            return frame_.ptr(y);
        auto* const row = reinterpret_cast<uchar*>(scratch_.row(y % 3));
        if (held_[y % 3] != y)
            greyBytes(frame_, y, row);
        held_[y % 3] = y;
        return row;
    }

    const Mat& frame_;
    const Planes& scratch_;
    int held_[3] = {-1, -1, -1};
};

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
