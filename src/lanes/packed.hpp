// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_LANES_PACKED_HPP
#define OPENCV_BIOFLOW_LANES_PACKED_HPP

// Lanes that hold four bytes or two 16-bit integers in the place of a float.

#include "sampling.hpp"
#include "short_vec.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline v_uint8 bytesOf(const Vec& a)
{
    return v_reinterpret_as_u8(a.v);
}
inline ShortVec shortsOf(const Vec& a)
{
    return v_reinterpret_as_s16(a.v);
}
inline Vec packed(const ShortVec& a)
{
    return v_reinterpret_as_f32(a.v);
}
//! Lowers the cell at each lane's place to its key.
CV_ALWAYS_INLINE void keepLeast(int* cells, const IntVec& places, const IntVec& keys)
{
    int first = 0;
    if (consecutive(places, 1, first))
        return v_store(cells + first, intMin(vx_load(cells + first), keys).v);
    int at[LANES], values[LANES];
    v_store(at, places.v);
    v_store(values, keys.v);
    for (int i = 0; i < LANES; i++)
        cells[at[i]] = std::min(cells[at[i]], values[i]);
}

inline Vec byteDistances(const Vec& a, const Vec& b)
{
    return v_reinterpret_as_f32(v_absdiff(bytesOf(a), bytesOf(b)));
}
inline Vec byteMeans(const Vec& a, const Vec& b)
{
#if CV_AVX2 && CV_SIMD512
    return v_reinterpret_as_f32(v_uint8(_mm512_avg_epu8(bytesOf(a).val, bytesOf(b).val)));
#elif CV_AVX2
    return v_reinterpret_as_f32(v_uint8(_mm256_avg_epu8(bytesOf(a).val, bytesOf(b).val)));
#elif CV_NEON
    return v_reinterpret_as_f32(v_uint8(vrhaddq_u8(bytesOf(a).val, bytesOf(b).val)));
#else
    const IntVec half = IntVec(v_shr<1>(bitsOf(a ^ b).v)) & 0x7F7F7F7F;
    return fromBits(bitsOf(a | b) - half);
#endif
}
//! Bytes 0 and 2 as 16-bit integers, and bytes 1 and 3.
inline ShortVec evenBytes(const Vec& a)
{
    return shortsOf(a) & 0xFF;
}
inline ShortVec oddBytes(const Vec& a)
{
    return v_shr<8>(shortsOf(a).unsign());
}
inline IntVec topByte(const Vec& a)
{
    return v_reinterpret_as_s32(v_shr<24>(v_reinterpret_as_u32(a.v)));
}
//! The first 16-bit integer of a pair, and the second.
inline IntVec lowShort(const ShortVec& a)
{
    return v_shr<16>(v_shl<16>(v_reinterpret_as_s32(a.v)));
}
inline IntVec highShort(const ShortVec& a)
{
    return v_shr<16>(v_reinterpret_as_s32(a.v));
}

//! The sum of the distances in the first three bytes.
inline IntVec colourDistance(const Vec& a, const Vec& b)
{
    const Vec distances = byteDistances(a, b);
#if CV_AVX2 && CV_SIMD512
    const ShortVec pairs = v_int16(_mm512_maddubs_epi16(bytesOf(distances).val, _mm512_set1_epi32(0x010101)));
#elif CV_AVX2
    const ShortVec pairs = v_int16(_mm256_maddubs_epi16(bytesOf(distances).val, _mm256_set1_epi32(0x010101)));
#else
    const ShortVec pairs = evenBytes(distances) + oddBytes(distances & fromBits(0xFFFF));
#endif
#if CV_NEON
    return v_int32(vpaddlq_s16(pairs.v.val));
#else
    return v_dotprod(pairs.v, ShortVec(1).v);
#endif
}

//! Rounded, and held within half of the 16-bit range, so that differences do not wrap around.
inline ShortVec pairOf(const Vec& a, const Vec& b)
{
    const auto rounded = [](const Vec& value) { return nearest(vclamp(value, -16383.f, 16383.f)); };
    return shortsOf(fromBits((rounded(a) & 0xFFFF) | v_shl<16>(rounded(b).v)));
}
inline IntVec squaredDistance(const ShortVec& a, const ShortVec& b)
{
    const ShortVec difference = a - b;
    return v_dotprod(difference.v, difference.v);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
