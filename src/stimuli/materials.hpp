// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STIMULI_MATERIALS_HPP
#define OPENCV_BIOFLOW_STIMULI_MATERIALS_HPP

// The surfaces of the varied scenes, and the camera that records them. Light is BGR, from about 0 to 255.

#include "random.hpp"

namespace cv {
namespace bioflow {

//! What the surfaces of one scene have in common, so that some of them look alike.
class Materials
{
public:
    explicit Materials(RNG& rng);

    Scalar colour();
    //! Plain paint, noise, overlapping leaves or stripes, under uneven light.
    Mat3f surface(Size size);
    //! Small bright spots on a dark ground, as in particle image velocimetry.
    Mat3f particles(Size size);

private:
    Scalar near(const Scalar& base, float contrast);
    void addLeaves(Mat3f& image, const Scalar& base);
    void addStripes(Mat3f& image, const Scalar& base);

    RNG& rng_;
    float saturation_, contrast_, plainShare_;
    std::vector<Scalar> palette_;
};

//! Smooth noise of about unit deviation, which changes over so many pixels.
Mat1f clouds(RNG& rng, Size size, Size cell);

//! Turns the light into 8-bit frames, with blur, changing exposure, noise and the faults of compression.
void simulateCamera(RNG& rng, std::vector<Mat>& frames);

} // namespace bioflow
} // namespace cv

#endif
