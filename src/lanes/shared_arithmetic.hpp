// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_LANES_SHARED_ARITHMETIC_HPP
#define OPENCV_BIOFLOW_LANES_SHARED_ARITHMETIC_HPP

// The arithmetic on vectors that both back ends share.

#include "vec.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Vec vclamp(Vec a, Vec low, Vec high)
{
    return vmin(vmax(a, low), high);
}
inline Vec lerp(Vec a, Vec b, Vec t)
{
    return vfma(b - a, t, a);
}
inline Vec norm2(Vec a, Vec b)
{
    return vfma(a, a, b * b);
}
//! 1 / (1 + a^2)
inline Vec falling(Vec a)
{
    return 1.f / vfma(a, a, 1.f);
}
//! 0 up to from, and 1 from to.
inline Vec rampTo(Vec a, float from, float to)
{
    return vclamp((a - from) * (1 / (to - from)), 0.f, 1.f);
}
inline Vec ramp(Vec a, float from)
{
    return rampTo(a, from, 2 * from);
}

//! Of a positive, normal number. The error is below 1e-4.
inline Vec vlog(Vec a)
{
    const IntVec exponent = (bitsOf(a) - 0x3F3504F3) >> 23;
    const Vec f = fromBits(bitsOf(a) - (exponent << 23)) - 1.f;
    const Vec series = vfma(vfma(vfma(vfma(0.17485f, f, -0.27258f), f, 0.33736f), f, -0.49926f), f, 0.99988f);
    return vfma(toFloat(exponent), 0.69314718f, series * f);
}

//! The logarithm to base 2 of a positive number, with straight lines between the powers of two.
inline Vec octaves(Vec a)
{
    return vfma(toFloat(bitsOf(a)), 1.f / (1 << 23), -127.f);
}

//! A guess of 1 / sqrt(a) from the exponent's bits and one tuned Newton step: within 0.07%, which is ample
//! for a robust weight, and the same on every processor, unlike the hardware's estimate.
inline Vec roughInverseSqrt(Vec a)
{
    const Vec y = fromBits(0x5F1FFFF9 - (bitsOf(a) >> 1));
    return y * vfma(a * y, y * -0.703952253f, 1.68191409f);
}

inline Vec* cleared(Vec* sums, int count)
{
    for (int i = 0; i < count; i++)
        sums[i] = 0.f;
    return sums;
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
