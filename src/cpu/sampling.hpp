// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_SAMPLING_HPP
#define OPENCV_BIOFLOW_CPU_SAMPLING_HPP

// Reads of slopes, and at positions that differ from lane to lane.

#include "../kernels/settings.hpp"
#include "vec.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Central differences along one row of a map.
struct Slopes
{
    Slopes(const Planes& planes, int plane, int y)
        : above(planes.row(y - 1, plane)), centre(planes.row(y, plane)), below(planes.row(y + 1, plane))
    {
    }

    Vec dx(int x) const { return (load(centre + x + 1) - load(centre + x - 1)) * 0.5f; }
    Vec dy(int x) const { return (load(below + x) - load(above + x)) * 0.5f; }

    const float *above, *centre, *below;
};

//! A row of a map that may be absent.
struct OptionalRow
{
    OptionalRow(const Planes& planes, int y, float otherwise)
        : row(planes.empty() ? nullptr : planes.row(y)), fallback(otherwise)
    {
    }
    Vec at(int x) const { return row ? load(row + x) : Vec(fallback); }

    const float* row;
    float fallback;
};

//! Four consecutive floats from each lane's index. Plain loads and a transpose beat gather instructions.
class Gather
{
public:
    explicit Gather(const IntVec& index) { v_store(index_, index.v); }

    //! The quads of lanes part, part + 4, part + 8, ... side by side.
    BIOFLOW_FLATTEN CV_ALWAYS_INLINE Vec quads(const float* base, int part) const
    {
        int picked[LANES / 4];
        for (int i = 0; i < LANES / 4; i++)
            picked[i] = index_[4 * i + part];
        return vx_lut_quads(base, picked);
    }

    CV_ALWAYS_INLINE void read(const float* base, Vec* taps) const
    {
        v_transpose4x4(quads(base, 0).v, quads(base, 1).v, quads(base, 2).v, quads(base, 3).v, taps[0].v,
                       taps[1].v, taps[2].v, taps[3].v);
    }

    //! One float from each lane's index.
    Vec values(const float* base) const
    {
        float picked[LANES];
        for (int i = 0; i < LANES; i++)
            picked[i] = base[index_[i]];
        return load(picked);
    }

private:
    int index_[LANES];
};

//! Smooth flow usually reads consecutive pixels, and then needs no gather.
inline bool consecutive(const IntVec& index, int step, int& first)
{
    first = v_extract_n<0>(index.v);
    return v_check_all((index == truncate(columns(0)) * step + first).v);
}

//! Positions in one map, clamped to it and split into whole and fractional parts.
struct Position
{
    Position(const Vec& px, const Vec& py, Size size)
    {
        const Vec cx = clamp(px, 0.f, float(size.width - 1)), cy = clamp(py, 0.f, float(size.height - 1));
        inside = max(abs(px - cx), abs(py - cy)) <= 0.5f;
        x = truncate(cx);
        y = truncate(cy);
        fx = cx - toFloat(x);
        fy = cy - toFloat(y);
    }

    IntVec rowAt(int offset, int height) const
    {
        return v_min(v_max((y + offset).v, IntVec(0).v), IntVec(height - 1).v);
    }

    IntVec x = 0, y = 0;
    Vec fx, fy, inside;
};

//! A map's geometry, held by value so that it stays in registers.
struct MapView
{
    explicit MapView(const Planes& planes, int plane = 0)
        : data(planes.row(0, plane)), size(planes.size()), stride(planes.stride())
    {
    }

    const float* row(int y) const
    {
        return data + size_t(std::min(std::max(y, 0), size.height - 1)) * stride;
    }

    const float* data;
    Size size;
    int stride;
};

//! COUNT consecutive pixels of one row, from the given index on.
template <int COUNT>
CV_ALWAYS_INLINE void readTaps(const float* base, const IntVec& index, Vec* taps)
{
    int first = 0;
    if (consecutive(index, 1, first))
        for (int i = 0; i < COUNT; i++)
            taps[i] = load(base + first + i);
    else
        Gather(index).read(base, taps);
}

//! Each lane's pixel and the next, where all lanes' indices lie within the vector from the first lane's on.
CV_ALWAYS_INLINE void readNearby(const float* base, const IntVec& index, Vec* taps)
{
#if CV_AVX2
    const int first = v_extract_n<0>(index.v);
    const IntVec lanes = index - first;
    for (int i = 0; i < 2; i++)
#if CV_SIMD512
        taps[i] = v_float32(_mm512_permutexvar_ps(lanes.v.val, load(base + first + i).v.val));
#else
        taps[i] = v_float32(_mm256_permutevar8x32_ps(load(base + first + i).v.val, lanes.v.val));
#endif
#elif CV_NEON && (defined(__aarch64__) || defined(_M_ARM64))
    const int first = v_extract_n<0>(index.v);
    const v_uint8 bytes = v_reinterpret_as_u8(((index - first) * 0x04040404 + 0x03020100).v);
    for (int i = 0; i < 2; i++)
        taps[i] = v_reinterpret_as_f32(
            v_uint8(vqtbl1q_u8(v_reinterpret_as_u8(load(base + first + i).v).val, bytes.val)));
#else
    Gather(index).read(base, taps);
#endif
}

//! use(i, taps) gets COLUMNS pixels from (x + offset, y + offset + i) on, for each of ROWS rows.
template <int ROWS, int COLUMNS, typename Use>
CV_ALWAYS_INLINE void readBlock(const MapView& map, const Position& at, int offset, const Use& use)
{
    Vec taps[4];
    const Vec top = toFloat(at.y) + float(offset);
    if (any((top < 0.f) | (top > float(map.size.height - ROWS))))
    {
        for (int i = 0; i < ROWS; i++)
        {
            readTaps<COLUMNS>(map.data + offset, at.rowAt(offset + i, map.size.height) * map.stride + at.x,
                              taps);
            use(i, taps);
        }
        return;
    }
    const float* corner = map.data + ptrdiff_t(offset) * (map.stride + 1);
    const IntVec index = at.y * map.stride + at.x;
    int first = 0;
    if (consecutive(index, 1, first))
    {
        for (int i = 0; i < ROWS; i++, corner += map.stride)
        {
            for (int j = 0; j < COLUMNS; j++)
                taps[j] = load(corner + first + j);
            use(i, taps);
        }
        return;
    }
    const Gather gather(index);
    for (int i = 0; i < ROWS; i++, corner += map.stride)
    {
        gather.read(corner, taps);
        use(i, taps);
    }
}

BIOFLOW_FLATTEN CV_ALWAYS_INLINE Vec bilinear(const MapView& map, const Position& at)
{
    Vec rows[2];
    readBlock<2, 2>(map, at, 0, [&](int i, const Vec* taps) { rows[i] = lerp(taps[0], taps[1], at.fx); });
    return lerp(rows[0], rows[1], at.fy);
}

//! Of each four consecutive floats, as (a + b) + (c + d).
CV_ALWAYS_INLINE Vec sumsOfFour(const float* p)
{
#if CV_AVX2 && !CV_SIMD512
    const __m256 sums = _mm256_hadd_ps(_mm256_hadd_ps(load(p).v.val, load(p + 8).v.val),
                                       _mm256_hadd_ps(load(p + 16).v.val, load(p + 24).v.val));
    return v_float32(_mm256_permutevar8x32_ps(sums, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
#else
    Vec a, b, c, d;
    v_load_deinterleave(p, a.v, b.v, c.v, d.v);
    return (a + b) + (c + d);
#endif
}

//! Turns LANES rows of LANES floats, which start at source(i), into the first so many rows at target(i).
template <typename Source, typename Target>
BIOFLOW_FLATTEN CV_ALWAYS_INLINE void transposeSquare(const Source& source, const Target& target, int rows)
{
    for (int first = 0; first < rows; first += 4)
    {
        const auto quads = [&](int part) {
#if CV_AVX2 && !CV_SIMD512
            return v_float32(_mm256_insertf128_ps(_mm256_castps128_ps256(_mm_loadu_ps(source(part) + first)),
                                                  _mm_loadu_ps(source(4 + part) + first), 1));
#else
            int offsets[LANES / 4];
            for (int i = 0; i < LANES / 4; i++)
                offsets[i] = int(source(4 * i + part) - source(part));
            return vx_lut_quads(source(part) + first, offsets);
#endif
        };
        Vec turned[4];
        v_transpose4x4(quads(0), quads(1), quads(2), quads(3), turned[0].v, turned[1].v, turned[2].v,
                       turned[3].v);
        for (int i = 0; i < 4; i++)
            if (first + i < rows)
                store(target(first + i), turned[i]);
    }
}

//! size is the target's, and at most LANES high. Its rows are written up to a multiple of LANES.
BIOFLOW_FLATTEN inline void storeTransposed(const float* source, ptrdiff_t sourceStep, float* target,
                                            ptrdiff_t targetStep, Size size)
{
    for (int x = 0; x < size.width; x += LANES)
        transposeSquare([&](int i) { return source + (x + i) * sourceStep; },
                        [&](int i) { return target + i * targetStep + x; }, size.height);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
