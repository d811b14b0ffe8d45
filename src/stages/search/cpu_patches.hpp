// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_SEARCH_CPU_PATCHES_HPP
#define OPENCV_BIOFLOW_STAGES_SEARCH_CPU_PATCHES_HPP

// The cost of matching two patches of complex cells.

#include "../../kernels/settings.hpp"
#include "../../lanes/vec.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Finds patches in one frame's cells.
struct CellView
{
    explicit CellView(const Planes& cells)
        : data(reinterpret_cast<const uchar*>(cells.row(ComplexCells::MARGIN - 3))),
          rowBytes(cells.stride() * int(sizeof(float))), halfBytes(cells.width() * int(sizeof(float) / 2))
    {
    }

    int offsetOf(int x, int y) const
    {
        const int left = x + ComplexCells::MARGIN - 3;
        return y * rowBytes + (left & 1) * halfBytes + (left >> 1) * ComplexCells::DIRECTIONS;
    }
    //! x and y are whole numbers.
    void offsetsOf(const Vec& x, const Vec& y, int* offsets) const
    {
        const IntVec left = toInt(x) + (ComplexCells::MARGIN - 3), pair = v_shr<1>(left.v);
        v_store(offsets, (toInt(y) * rowBytes + (left - pair - pair) * halfBytes + v_shl<3>(pair.v)).v);
    }

    const uchar* data;
    int rowBytes, halfBytes;
};

//! A patch held in registers. The universal form of the sum reduces each vector, and takes twice as long.
class Patch
{
public:
    Patch(const CellView& cells, int offset) : step_(2 * ptrdiff_t(cells.rowBytes))
    {
        for (int i = 0; i < PARTS; i++)
            parts_[i] = part(cells.data + offset, i);
    }

#if CV_AVX2
    CV_ALWAYS_INLINE int cost(const uchar* other) const
    {
        return _mm_cvtsi128_si32(total(partialCosts(other)));
    }

    //! Each cost fits 16 bits, so four share one sum.
    CV_ALWAYS_INLINE void costs(const uchar* a, const uchar* b, const uchar* c, const uchar* d,
                                int* target) const
    {
        const __m256i packed = _mm256_or_si256(
            _mm256_or_si256(partialCosts(a), _mm256_slli_epi64(partialCosts(b), 16)),
            _mm256_or_si256(_mm256_slli_epi64(partialCosts(c), 32), _mm256_slli_epi64(partialCosts(d), 48)));
        _mm_storeu_si128(reinterpret_cast<__m128i*>(target), _mm_cvtepu16_epi32(total(packed)));
    }

private:
    static const int PARTS = 4;
    __m256i part(const uchar* patch, int i) const
    {
        return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(patch + i * step_));
    }
    CV_ALWAYS_INLINE __m256i partialCosts(const uchar* other) const
    {
        __m256i sum = _mm256_sad_epu8(parts_[0], part(other, 0));
        for (int i = 1; i < PARTS; i++)
            sum = _mm256_add_epi32(sum, _mm256_sad_epu8(parts_[i], part(other, i)));
        return sum;
    }
    static __m128i total(__m256i sums)
    {
        const __m128i half = _mm_add_epi32(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));
        return _mm_add_epi32(half, _mm_unpackhi_epi64(half, half));
    }
    __m256i parts_[PARTS];
#else
    int cost(const uchar* other) const
    {
#if CV_NEON
        uint16x8_t sums = vdupq_n_u16(0);
        for (int i = 0; i < PARTS; i++)
            sums = vpadalq_u8(sums, vabdq_u8(parts_[i].val, part(other, i).val));
        return int(v_reduce_sum(v_uint16x8(sums)));
#elif CV_SSE2
        __m128i sums = _mm_setzero_si128();
        for (int i = 0; i < PARTS; i++)
            sums = _mm_add_epi32(sums, _mm_sad_epu8(parts_[i].val, part(other, i).val));
        return _mm_cvtsi128_si32(_mm_add_epi32(sums, _mm_unpackhi_epi64(sums, sums)));
#else
        unsigned sum = 0;
        for (int i = 0; i < PARTS; i++)
            sum += v_reduce_sad(parts_[i], part(other, i));
        return int(sum);
#endif
    }

    void costs(const uchar* a, const uchar* b, const uchar* c, const uchar* d, int* target) const
    {
        for (const uchar* other : {a, b, c, d})
            *target++ = cost(other);
    }

private:
    static const int PARTS = 8;
    v_uint8x16 part(const uchar* patch, int i) const
    {
        return v_load(patch + i / 2 * step_ + i % 2 * 16);
    }
    v_uint8x16 parts_[PARTS];
#endif
    ptrdiff_t step_;
};

//! The patches of a vector of seeds, compared at whole positions. Lanes outside a mask cost 0.
class Patches
{
public:
    Patches(const CellView& cells, const Vec& x, const Vec& y) : cells_(cells)
    {
        cells.offsetsOf(x, y, offsets_);
    }

    Patch operator[](int lane) const { return Patch(cells_, offsets_[lane]); }

    Vec costs(const CellView& other, const Vec& x, const Vec& y, const Vec& mask) const
    {
        int offsets[LANES], costs[LANES] = {};
        other.offsetsOf(x, y, offsets);
        forLanes(mask, [&](int lane) { costs[lane] = (*this)[lane].cost(other.data + offsets[lane]); });
        return toFloat(vx_load(costs));
    }

    //! Replaces the lanes of the mask with the costs to the left, to the right, above and below.
    void costsBeside(const CellView& other, const Vec& x, const Vec& y, const Vec& mask, int* quads) const
    {
        int left[LANES], middle[LANES];
        other.offsetsOf(x - 1.f, y, left);
        other.offsetsOf(x, y, middle);
        forLanes(mask, [&](int lane) {
            const uchar *a = other.data + left[lane], *b = other.data + middle[lane];
            (*this)[lane].costs(a, a + ComplexCells::DIRECTIONS, b - other.rowBytes, b + other.rowBytes,
                                quadOf(quads, lane));
        });
    }

    //! The costs at the corners, row by row, for all lanes.
    void costsAtCorners(const CellView& other, const Vec& x, const Vec& y, Vec* costs) const
    {
        int corner[LANES], quads[4 * LANES];
        other.offsetsOf(x - 1.f, y - 1.f, corner);
        for (int lane = 0; lane < LANES; lane++)
        {
            const uchar *a = other.data + corner[lane], *b = a + 2 * other.rowBytes;
            (*this)[lane].costs(a, a + ComplexCells::DIRECTIONS, b, b + ComplexCells::DIRECTIONS,
                                quadOf(quads, lane));
        }
        unpack(quads, costs);
    }

    //! For all lanes, the costs against the own frame one pixel to the right and one down, and against the
    //! other at rest and at a position.
    void firstCosts(const CellView& other, const Vec& ownX, const Vec& ownY, const Vec& x, const Vec& y,
                    Vec* costs) const
    {
        int right[LANES], there[LANES], quads[4 * LANES];
        cells_.offsetsOf(ownX + 1.f, ownY, right);
        other.offsetsOf(x, y, there);
        for (int lane = 0; lane < LANES; lane++)
            (*this)[lane].costs(cells_.data + right[lane], cells_.data + offsets_[lane] + cells_.rowBytes,
                                other.data + offsets_[lane], other.data + there[lane], quadOf(quads, lane));
        unpack(quads, costs);
    }

    //! Turns 4 * LANES such costs into four vectors.
    static void unpack(const int* quads, Vec* costs)
    {
        const auto part = [&](int i) { return toFloat(vx_load(quads + i * LANES)).v; };
        v_transpose4x4(part(0), part(1), part(2), part(3), costs[0].v, costs[1].v, costs[2].v, costs[3].v);
    }

private:
    static int* quadOf(int* quads, int lane) { return quads + (lane & 3) * LANES + (lane & ~3); }

    CellView cells_;
    int offsets_[LANES];
};

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
