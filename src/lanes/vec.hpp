// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_LANES_VEC_HPP
#define OPENCV_BIOFLOW_LANES_VEC_HPP

// Vectors of floats with operators, over OpenCV's universal intrinsics.
//
// Kernels are compiled without contraction and call vfma() where they mean it. opencl/common.cl has the same
// names for a device, and the same operations in the same order make both back ends pick the same winners.

#ifdef __OPENCV_BUILD
#include <opencv2/core/hal/intrin.hpp>
#else
#include <opencv2/core/simd_intrinsics.hpp>
// OpenCV defines these for its own build only.
#ifdef CV_CPU_DISPATCH_MODE
#define CV_CPU_OPTIMIZATION_NAMESPACE __CV_CAT(opt_, CV_CPU_DISPATCH_MODE)
#else
#define CV_CPU_OPTIMIZATION_NAMESPACE cpu_baseline
#endif
#define CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN namespace CV_CPU_OPTIMIZATION_NAMESPACE {
#define CV_CPU_OPTIMIZATION_NAMESPACE_END }
#endif

#include "../maps/planes.hpp"
#include "../opencv_versions.hpp"

// In a unit as large as the kernels', GCC stops inlining even some of OpenCV's intrinsics.
#if defined(__GNUC__) || defined(__clang__)
#define BIOFLOW_FLATTEN __attribute__((flatten))
#define BIOFLOW_NOINLINE __attribute__((noinline))
#define BIOFLOW_ROLLED _Pragma("GCC unroll 1")
#define BIOFLOW_UNROLLED _Pragma("GCC unroll 5")
#else
#define BIOFLOW_FLATTEN
#define BIOFLOW_NOINLINE __declspec(noinline)
#define BIOFLOW_ROLLED
#define BIOFLOW_UNROLLED
#pragma fp_contract(off)
#endif

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

const int LANES = int(sizeof(v_float32) / sizeof(float));

struct Vec
{
    v_float32 v;
    Vec() = default;
    Vec(const v_float32& value) : v(value) {}
    Vec(float value) : v(vx_setall_f32(value)) {}
};

struct IntVec
{
    v_int32 v;
    IntVec(const v_int32& value) : v(value) {}
    IntVec(int value = 0) : v(vx_setall_s32(value)) {}
};

//! What a comparison gives.
using Mask = Vec;

#define BIOFLOW_OPERATOR(Type, function, symbol)                                                             \
    inline Type operator symbol(const Type& a, const Type& b)                                                \
    {                                                                                                        \
        return BIOFLOW_BINARY(function, symbol, a.v, b.v);                                                   \
    }
BIOFLOW_OPERATOR(Vec, v_add, +)
BIOFLOW_OPERATOR(Vec, v_sub, -)
BIOFLOW_OPERATOR(Vec, v_mul, *)
BIOFLOW_OPERATOR(Vec, v_div, /)
BIOFLOW_OPERATOR(Vec, v_and, &)
BIOFLOW_OPERATOR(Vec, v_or, |)
BIOFLOW_OPERATOR(Vec, v_xor, ^)
BIOFLOW_OPERATOR(Vec, v_eq, ==)
BIOFLOW_OPERATOR(Vec, v_lt, <)
BIOFLOW_OPERATOR(Vec, v_le, <=)
BIOFLOW_OPERATOR(Vec, v_gt, >)
BIOFLOW_OPERATOR(Vec, v_ge, >=)
BIOFLOW_OPERATOR(IntVec, v_add, +)
BIOFLOW_OPERATOR(IntVec, v_sub, -)
BIOFLOW_OPERATOR(IntVec, v_mul, *)
BIOFLOW_OPERATOR(IntVec, v_eq, ==)
BIOFLOW_OPERATOR(IntVec, v_and, &)
BIOFLOW_OPERATOR(IntVec, v_or, |)
#undef BIOFLOW_OPERATOR

inline void operator+=(Vec& a, const Vec& b)
{
    a = a + b;
}
inline IntVec operator<<(const IntVec& a, int bits)
{
    return BIOFLOW_BINARY(v_shl, <<, a.v, bits);
}
inline IntVec operator>>(const IntVec& a, int bits)
{
    return BIOFLOW_BINARY(v_shr, >>, a.v, bits);
}
inline Mask operator<(const IntVec& a, const IntVec& b)
{
    return v_reinterpret_as_f32(BIOFLOW_BINARY(v_lt, <, a.v, b.v));
}
inline IntVec intMin(const IntVec& a, const IntVec& b)
{
    return v_min(a.v, b.v);
}
inline IntVec intMax(const IntVec& a, const IntVec& b)
{
    return v_max(a.v, b.v);
}

using std::fabs;
using std::rint;
using std::sqrt;
inline float clamp(float a, float low, float high)
{
    return std::min(std::max(a, low), high);
}

inline Vec load(const float* p)
{
    return vx_load(p);
}
inline void store(float* p, const Vec& a)
{
    v_store(p, a.v);
}
inline Vec vfma(const Vec& a, const Vec& b, const Vec& c)
{
    return v_fma(a.v, b.v, c.v);
}
inline Vec vmin(const Vec& a, const Vec& b)
{
    return v_min(a.v, b.v);
}
inline Vec vmax(const Vec& a, const Vec& b)
{
    return v_max(a.v, b.v);
}
inline Vec fabs(const Vec& a)
{
    return v_abs(a.v);
}
inline Vec sqrt(const Vec& a)
{
    return v_sqrt(a.v);
}
inline Vec where(const Vec& mask, const Vec& a, const Vec& b)
{
    return v_select(mask.v, a.v, b.v);
}
inline bool anyLane(const Vec& mask)
{
    return v_check_any(mask.v);
}
inline Vec masked(const Mask& mask, const Vec& value)
{
    return mask & value;
}
inline float firstLane(const Vec& a)
{
    return v_extract_n<0>(a.v);
}
inline Vec unless(const Vec& mask, const Vec& value)
{
    return (mask & value) ^ value;
}
inline IntVec toInt(const Vec& a)
{
    return v_trunc(a.v);
}
inline IntVec nearest(const Vec& a)
{
    return v_round(a.v);
}
inline Vec toFloat(const IntVec& a)
{
    return v_cvt_f32(a.v);
}
inline IntVec bitsOf(const Vec& a)
{
    return v_reinterpret_as_s32(a.v);
}
inline IntVec maskedInt(const Mask& mask, const IntVec& value)
{
    return bitsOf(mask) & value;
}
inline Vec fromBits(const IntVec& a)
{
    return v_reinterpret_as_f32(a.v);
}

inline Mask operator!(const Mask& mask)
{
    return mask ^ fromBits(-1);
}

//! body(lane) for each lane of the mask.
template <typename Body>
CV_ALWAYS_INLINE void forLanes(const Vec& mask, const Body& body)
{
    for (unsigned lanes = unsigned(v_signmask(mask.v)); lanes; lanes &= lanes - 1)
        body(int(trailingZeros32(lanes)));
}

//! x, x + 1, ...
inline Vec columns(int x)
{
    static const float steps[Planes::PAD] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load(steps) + float(x);
}

//! Relative error below 1e-5. Saturates at vexp(+-60), so that sums and products of weights stay normal.
inline Vec vexp(const Vec& a)
{
    const Vec power = vmin(vmax(a, -60.f), 60.f) * 1.44269504f;
    const IntVec whole = nearest(power);
    const Vec f = power - toFloat(whole);
    const Vec series =
        vfma(vfma(vfma(vfma(9.5828e-3f, f, 5.59064e-2f), f, 0.240241f), f, 0.6931242f), f, 1.f);
    return fromBits(bitsOf(series) + (whole << 23));
}

inline void extendEnds(float* row, int width, bool left, bool right)
{
    for (int i = 0; left && i < Planes::PAD; i += LANES)
        store(row - Planes::PAD + i, row[0]);
    if (!right)
        return;
    const Vec last = row[width - 1];
    float* end = row + Planes::strideFor(width) - Planes::PAD;
    for (int i = 0; i < Planes::PAD; i += LANES)
    {
        store(row + width + i, last);
        store(end - Planes::PAD + i, last);
    }
}

//! Writes the padding of a finished row.
inline void extendRow(float* row, int width)
{
    extendEnds(row, width, true, true);
}

inline void extendRows(const Planes& planes, int y)
{
    for (int plane = 0; plane < planes.count(); plane++)
        extendRow(planes.row(y, plane), planes.width());
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
