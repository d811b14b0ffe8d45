// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STIMULI_RANDOM_HPP
#define OPENCV_BIOFLOW_STIMULI_RANDOM_HPP

// What the seeded scenes draw from.

#include <opencv2/core.hpp>

namespace cv {
namespace bioflow {

//! Neighbouring seeds give unrelated scenes.
inline RNG seededRandom(int seed)
{
    return RNG(uint64(seed) * 0x9E3779B97F4A7C15ull + 1);
}

inline float symmetric(RNG& rng, float limit)
{
    return rng.uniform(-1.f, 1.f) * limit;
}

inline bool chance(RNG& rng, float probability)
{
    return rng.uniform(0.f, 1.f) < probability;
}

//! Each octave between the limits is as likely.
inline float logUniform(RNG& rng, float low, float high)
{
    return low * std::pow(high / low, rng.uniform(0.f, 1.f));
}

inline Point2f anyDirection(RNG& rng)
{
    const float angle = symmetric(rng, float(CV_PI));
    return {std::cos(angle), std::sin(angle)};
}

//! Most values are small and a few near the limit, as speeds are in real footage.
inline Point2f skewedVector(RNG& rng, float limit)
{
    const float share = rng.uniform(0.f, 1.f), angle = symmetric(rng, float(CV_PI));
    return Point2f(std::cos(angle), std::sin(angle)) * share * share * limit;
}

//! Fractal noise under flat patches, so that there are textures, edges and blank walls.
Mat randomTexture(RNG& rng, Size size);

} // namespace bioflow
} // namespace cv

#endif
