// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_OPENCV_VERSIONS_HPP
#define OPENCV_BIOFLOW_OPENCV_VERSIONS_HPP

// What differs between the versions of OpenCV, from 4.5.1 to 5.

#include <opencv2/core.hpp>

#if CV_VERSION_MAJOR >= 5
// It has the functions on shapes that imgproc had.
#include <opencv2/geometry.hpp>
#endif

#define BIOFLOW_OPENCV_SINCE(major, minor, revision)                                                         \
    (CV_VERSION_MAJOR * 10000 + CV_VERSION_MINOR * 100 + CV_VERSION_REVISION >=                              \
     (major)*10000 + (minor)*100 + (revision))

// Universal intrinsics had operators before they had functions for arithmetic and comparison.
#if BIOFLOW_OPENCV_SINCE(4, 9, 0)
#define BIOFLOW_BINARY(function, symbol, a, b) function(a, b)
#else
#define BIOFLOW_BINARY(function, symbol, a, b) ((a)symbol(b))
#endif

//! Whether a program can give parallel_for_ its own threads.
#define BIOFLOW_HAS_PARALLEL_BACKEND BIOFLOW_OPENCV_SINCE(4, 5, 2)

#if BIOFLOW_OPENCV_SINCE(4, 6, 0)
#include <opencv2/core/utils/fp_control_utils.hpp>
#elif CV_SSE2
#include <xmmintrin.h>
#endif

namespace cv {
namespace bioflow {

//! While it lives, an x86 processor takes denormal numbers for zero in this thread.
#if BIOFLOW_OPENCV_SINCE(4, 6, 0)
using FlushToZero = details::FPDenormalsIgnoreHintScope;
#else
class FlushToZero
{
public:
#if CV_SSE2
    FlushToZero() : before_(_mm_getcsr())
    {
        _mm_setcsr(before_ | FLUSH_RESULTS | FLUSH_OPERANDS);
    }
    ~FlushToZero()
    {
        _mm_setcsr(before_);
    }

private:
    static const unsigned FLUSH_RESULTS = 0x8000, FLUSH_OPERANDS = 0x40;
    const unsigned before_;
#else
    FlushToZero() {}
#endif
};
#endif

} // namespace bioflow
} // namespace cv

#endif
