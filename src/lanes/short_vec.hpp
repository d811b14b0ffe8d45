// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_LANES_SHORT_VEC_HPP
#define OPENCV_BIOFLOW_LANES_SHORT_VEC_HPP

// Vectors of 16-bit integers, which hold twice as many pixels as those of floats.

#include "../kernels/settings.hpp"
#include "vec.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

const int SHORT_LANES = 2 * LANES;

//! Arithmetic wraps around, unless its name says otherwise.
struct ShortVec
{
    v_int16 v;
    ShortVec() = default;
    ShortVec(const v_int16& value) : v(value) {}
    ShortVec(const v_uint16& value) : v(v_reinterpret_as_s16(value)) {}
    ShortVec(int value) : v(vx_setall_s16(short(value))) {}
    v_uint16 unsign() const { return v_reinterpret_as_u16(v); }
};

inline ShortVec load(const short* p)
{
    return vx_load(p);
}
inline void store(short* p, const ShortVec& a)
{
    v_store(p, a.v);
}
inline ShortVec operator+(const ShortVec& a, const ShortVec& b)
{
    return v_add_wrap(a.v, b.v);
}
inline ShortVec operator-(const ShortVec& a, const ShortVec& b)
{
    return v_sub_wrap(a.v, b.v);
}
inline ShortVec operator*(const ShortVec& a, const ShortVec& b)
{
    return v_mul_wrap(a.v, b.v);
}
inline ShortVec operator&(const ShortVec& a, const ShortVec& b)
{
    return BIOFLOW_BINARY(v_and, &, a.v, b.v);
}
inline ShortVec operator>(const ShortVec& a, const ShortVec& b)
{
    return BIOFLOW_BINARY(v_gt, >, a.v, b.v);
}
inline ShortVec vmin(const ShortVec& a, const ShortVec& b)
{
    return v_min(a.v, b.v);
}
inline ShortVec vmax(const ShortVec& a, const ShortVec& b)
{
    return v_max(a.v, b.v);
}
inline ShortVec where(const ShortVec& mask, const ShortVec& a, const ShortVec& b)
{
    return v_select(mask.v, a.v, b.v);
}
inline bool anyLane(const ShortVec& mask)
{
    return v_check_any(mask.v);
}

//! Saturates.
inline ShortVec signedSum(const ShortVec& a, const ShortVec& b)
{
    return BIOFLOW_BINARY(v_add, +, a.v, b.v);
}

//! a * b / 32768, rounded. The universal intrinsics lack this instruction.
inline ShortVec roundedProduct(const ShortVec& a, const ShortVec& b)
{
#if CV_AVX2 && CV_SIMD512
    return v_int16(_mm512_mulhrs_epi16(a.v.val, b.v.val));
#elif CV_AVX2
    return v_int16(_mm256_mulhrs_epi16(a.v.val, b.v.val));
#elif CV_NEON
    return v_int16(vqrdmulhq_s16(a.v.val, b.v.val));
#else
    v_int32 first, second;
    v_mul_expand(a.v, b.v, first, second);
    return v_rshr_pack<15>(first, second);
#endif
}

// These take or give unsigned 16-bit integers.
inline ShortVec magnitude(const ShortVec& a)
{
    return v_abs(a.v);
}
inline ShortVec halved(const ShortVec& a)
{
    return v_shr<1>(a.unsign());
}
inline ShortVec unsignedMin(const ShortVec& a, const ShortVec& b)
{
    return v_min(a.unsign(), b.unsign());
}
inline ShortVec unsignedMax(const ShortVec& a, const ShortVec& b)
{
    return v_max(a.unsign(), b.unsign());
}
inline ShortVec highProduct(const ShortVec& a, const ShortVec& b)
{
    return v_mul_hi(a.unsign(), b.unsign());
}
inline ShortVec saturatedSum(const ShortVec& a, const ShortVec& b)
{
    return BIOFLOW_BINARY(v_add, +, a.unsign(), b.unsign());
}
inline ShortVec saturatedDifference(const ShortVec& a, const ShortVec& b)
{
    return BIOFLOW_BINARY(v_sub, -, a.unsign(), b.unsign());
}

//! The low 16 bits of two vectors of floats, times a gain and rounded.
inline ShortVec wrapped(const Vec& a, const Vec& b, const Vec& gain)
{
    const auto low = [&](const Vec& value) {
        return bitsOf(vfma(value, gain, ROUNDING_OFFSET) & fromBits(0xFFFF)).v;
    };
    return v_pack_u(low(a), low(b));
}

//! Saturates four vectors of whole numbers, and parts the even columns from the odd ones.
inline void splitIntoWords(const int* wholes, short* even, short* odd)
{
#if CV_AVX2 && !CV_SIMD512
    // The instructions work within halves of a vector, and one permutation at the end makes up for all.
    const auto parted = [&](int i) {
        return _mm256_shuffle_epi8(
            _mm256_packs_epi32(vx_load(wholes + i * LANES).val, vx_load(wholes + (i + 1) * LANES).val),
            _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15)));
    };
    const __m256i first = parted(0), second = parted(2), order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
    store(even, v_int16(_mm256_permutevar8x32_epi32(_mm256_unpacklo_epi64(first, second), order)));
    store(odd, v_int16(_mm256_permutevar8x32_epi32(_mm256_unpackhi_epi64(first, second), order)));
#else
    const auto packed = [&](int i) {
        return v_pack(vx_load(wholes + i * LANES), vx_load(wholes + (i + 1) * LANES));
    };
#if CV_NEON
    const int16x8x2_t parted = vuzpq_s16(packed(0).val, packed(2).val);
    store(even, v_int16(parted.val[0]));
    store(odd, v_int16(parted.val[1]));
#else
    const v_int32 first = v_reinterpret_as_s32(packed(0)), second = v_reinterpret_as_s32(packed(2));
    store(even, v_pack(v_shr<16>(v_shl<16>(first)), v_shr<16>(v_shl<16>(second))));
    store(odd, v_pack(v_shr<16>(first), v_shr<16>(second)));
#endif
#endif
}

inline void toFloats(const ShortVec& a, Vec* halves)
{
    v_int32 first, second;
    v_expand(a.v, first, second);
    halves[0] = toFloat(first);
    halves[1] = toFloat(second);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
