// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MODEL_POPULATION_HPP
#define OPENCV_BIOFLOW_MODEL_POPULATION_HPP

// The explicit cells of the recurrent model, which its six pooled maps stand for.

#include "model.hpp"

namespace cv {
namespace bioflow {

//! Fills V1 from the two frames, and MT from the tensor's maps.
void inspectRecurrent(const Mat& reference, const Mat& warped, const Mat& contrastChange,
                      const std::vector<Mat>& tensor, const QuadratureBank& bank, Inspection& inspection);

//! The speeds of a population, given the positive ones.
std::vector<float> signedSpeeds(const std::vector<float>& positive);

//! Direction index of count around the circle.
inline Point2f unitVector(int index, int count)
{
    const double angle = 2 * CV_PI * index / count;
    return Point2f(float(std::cos(angle)), float(std::sin(angle)));
}

} // namespace bioflow
} // namespace cv

#endif
