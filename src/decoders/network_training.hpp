// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_DECODERS_NETWORK_TRAINING_HPP
#define OPENCV_BIOFLOW_DECODERS_NETWORK_TRAINING_HPP

#include "weights.hpp"

namespace cv {
namespace bioflow {

/** Fits the neural decoder by back-propagation, and returns the mean endpoint error of the last epoch.

@param inputs a row a sample, in groups of cells for ascending signed speeds
@param speeds the length of such a group
*/
double trainNetwork(const std::vector<Mat>& inputs, const std::vector<Point2f>& targets, int speeds, int epochs, RNG& rng, LayerWeights& weights);

} // namespace bioflow
} // namespace cv

#endif
