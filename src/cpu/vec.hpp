// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_VEC_HPP
#define OPENCV_BIOFLOW_CPU_VEC_HPP

// Vectors of floats with operators, over OpenCV's universal intrinsics.
//
// Kernels are compiled without contraction and call fma() where they mean it. The OpenCL kernels do the
// same operations in the same order, so that both back ends pick the same winners.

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
#undef BIOFLOW_OPERATOR

inline Vec load(const float* p)
{
    return vx_load(p);
}
inline void store(float* p, const Vec& a)
{
    v_store(p, a.v);
}
inline Vec fma(const Vec& a, const Vec& b, const Vec& c)
{
    return v_fma(a.v, b.v, c.v);
}
inline Vec min(const Vec& a, const Vec& b)
{
    return v_min(a.v, b.v);
}
inline Vec max(const Vec& a, const Vec& b)
{
    return v_max(a.v, b.v);
}
inline Vec abs(const Vec& a)
{
    return v_abs(a.v);
}
inline Vec sqrt(const Vec& a)
{
    return v_sqrt(a.v);
}
inline Vec select(const Vec& mask, const Vec& a, const Vec& b)
{
    return v_select(mask.v, a.v, b.v);
}
inline bool any(const Vec& mask)
{
    return v_check_any(mask.v);
}
inline Vec unless(const Vec& mask, const Vec& value)
{
    return (mask & value) ^ value;
}
inline IntVec truncate(const Vec& a)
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
inline Vec fromBits(const IntVec& a)
{
    return v_reinterpret_as_f32(a.v);
}

inline Vec clamp(const Vec& a, const Vec& low, const Vec& high)
{
    return min(max(a, low), high);
}
inline Vec lerp(const Vec& a, const Vec& b, const Vec& t)
{
    return fma(b - a, t, a);
}
inline Vec norm2(const Vec& a, const Vec& b)
{
    return fma(a, a, b * b);
}

//! 1 / (1 + a^2)
inline Vec falling(const Vec& a)
{
    return Vec(1.f) / fma(a, a, 1.f);
}

//! 0 up to from, and 1 from to.
inline Vec ramp(const Vec& a, float from, float to)
{
    return clamp((a - from) * (1 / (to - from)), 0.f, 1.f);
}
inline Vec ramp(const Vec& a, float from)
{
    return ramp(a, from, 2 * from);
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

//! Relative error below 1e-5. Saturates at exp(+-60), so that sums and products of weights stay normal.
inline Vec exp(const Vec& a)
{
    const Vec power = clamp(a, -60.f, 60.f) * 1.44269504f;
    const IntVec whole = nearest(power);
    const Vec f = power - toFloat(whole);
    const Vec series = fma(fma(fma(fma(9.5828e-3f, f, 5.59064e-2f), f, 0.240241f), f, 0.6931242f), f, 1.f);
    return fromBits(bitsOf(series) + v_shl<23>(whole.v));
}

//! Of a positive, normal number. The error is below 1e-4.
inline Vec log(const Vec& a)
{
    const IntVec exponent = v_shr<23>((bitsOf(a) - 0x3F3504F3).v);
    const Vec f = fromBits(bitsOf(a) - v_shl<23>(exponent.v)) - 1.f;
    const Vec series = fma(fma(fma(fma(0.17485f, f, -0.27258f), f, 0.33736f), f, -0.49926f), f, 0.99988f);
    return fma(toFloat(exponent), 0.69314718f, series * f);
}

//! A guess of 1 / sqrt(a) from the exponent's bits and one tuned Newton step: within 0.07%, which is ample
//! for a robust weight, and the same on every processor, unlike the hardware's estimate.
inline Vec roughInverseSqrt(const Vec& a)
{
    const Vec y = fromBits(IntVec(0x5F1FFFF9) - v_shr<1>(bitsOf(a).v));
    return y * fma(a * y, y * -0.703952253f, 1.68191409f);
}

//! Where to load the vector at any x; the padding stands in for all columns beyond it.
inline int clampColumn(int x, int width)
{
    return x < -LANES ? -LANES : x < width ? x : width - 1;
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
