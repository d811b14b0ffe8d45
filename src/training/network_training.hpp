// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TRAINING_NETWORK_TRAINING_HPP
#define OPENCV_BIOFLOW_TRAINING_NETWORK_TRAINING_HPP

#include "../parameters/weights.hpp"

namespace cv {
namespace bioflow {

//! An input is [scale][orientation][signed speed].
struct CellLayout
{
    int orientations, speeds;
    bool augments; //!< whether each sample also stands for its turned and flipped scenes
};

//! Fits the neural decoder by back-propagation, and returns the mean endpoint error of the last epoch.
double trainNetwork(const std::vector<Mat>& inputs, const std::vector<Point2f>& targets,
                    const CellLayout& layout, int epochs, RNG& rng, LayerWeights& weights);

} // namespace bioflow
} // namespace cv

#endif
