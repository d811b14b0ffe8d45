// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_STAGES_GABOR_REFERENCE_HPP
#define OPENCV_BIOFLOW_TEST_STAGES_GABOR_REFERENCE_HPP

// Reads the responses of the Gabor filters.

#include "../../kernels/reference.hpp"

#include <complex>

namespace opencv_test {
namespace reference {

using Complex = std::complex<double>;

inline float* responseAt(const Planes& responses, int orientations, int x, int y, int theta)
{
    const int pairs = orientations / 2, quad = theta < pairs ? theta : (orientations - theta) % pairs;
    return responses.row(y) + 4 * (x * pairs + quad) + (theta < pairs ? 0 : 2);
}

inline double amplitudeAt(const Planes& responses, int orientations, int x, int y, int theta)
{
    const float* response = responseAt(responses, orientations, x, y, theta);
    return std::hypot(response[0], response[1]);
}

} // namespace reference
} // namespace opencv_test

#endif
