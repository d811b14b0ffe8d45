// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_LANES_SAMPLING_HPP
#define OPENCV_BIOFLOW_LANES_SAMPLING_HPP

// The CPU's writes, and its reads at positions that differ from lane to lane.

#include "shared_maps.hpp"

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

inline void put(Maps maps, int plane, int x, int y, Vec value)
{
    store(rowOf(maps, plane, y) + x, value);
}
//! For other maps than those of FOR_PIXELS. A row's last vector must come last.
inline void putAside(Maps maps, int plane, int x, int y, Vec value)
{
    put(maps, plane, x, y, value);
    if (x + LANES >= maps.width)
        extendRow(rowOf(maps, plane, y), maps.width);
}
inline IntVec intsAt(Maps maps, int plane, int x, int y)
{
    return bitsOf(at(maps, plane, x, y));
}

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
    return v_check_all((index == toInt(columns(0)) * step + first).v);
}

CV_ALWAYS_INLINE Vec pick(Maps maps, int plane, const IntVec& index)
{
    const float* base = rowOf(maps, plane, 0);
    int first = 0;
    return consecutive(index, 1, first) ? load(base + first) : Gather(index).values(base);
}

//! COUNT consecutive pixels of one row, from the given index on.
template <int COUNT = 2>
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
CV_ALWAYS_INLINE void readBlock(const Maps& map, const Position& at, int offset, const Use& use)
{
    Vec taps[4];
    const Vec top = toFloat(at.y) + float(offset);
    if (anyLane((top < 0.f) | (top > float(map.height - ROWS))))
    {
        for (int i = 0; i < ROWS; i++)
        {
            readTaps<COLUMNS>(map.data + offset, rowIndex(at, offset + i, map) + at.x, taps);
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

BIOFLOW_FLATTEN CV_ALWAYS_INLINE Vec bilinear(Maps maps, int plane, const Position& at)
{
    Vec rows[2];
    readBlock<2, 2>(sliceOf(maps, plane, 1), at, 0,
                    [&](int i, const Vec* taps) { rows[i] = lerp(taps[0], taps[1], at.fx); });
    return lerp(rows[0], rows[1], at.fy);
}

//! Of each four consecutive floats of these vectors, as (a + b) + (c + d).
CV_ALWAYS_INLINE Vec sumsOfFour(Vec a, Vec b, Vec c, Vec d)
{
#if CV_AVX2 && !CV_SIMD512
    const __m256 sums = _mm256_hadd_ps(_mm256_hadd_ps(a.v.val, b.v.val), _mm256_hadd_ps(c.v.val, d.v.val));
    return v_float32(_mm256_permutevar8x32_ps(sums, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
#else
    float all[4 * LANES], *next = all;
    for (const Vec& part : {a, b, c, d})
    {
        store(next, part);
        next += LANES;
    }
    v_load_deinterleave(all, a.v, b.v, c.v, d.v);
    return (a + b) + (c + d);
#endif
}

//! Adds up each row of sums in order. Rows take turns, so that their additions overlap.
inline void addColumns(Maps columnSums, int width, int count, float* totals)
{
    std::fill_n(totals, count, 0.f);
    for (int x = 0; x < width; x++)
        for (int i = 0; i < count; i++)
            totals[i] += columnSums.data[i * columnSums.stride + x];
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
