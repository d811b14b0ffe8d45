// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TRAINING_SCORER_TRAINING_HPP
#define OPENCV_BIOFLOW_TRAINING_SCORER_TRAINING_HPP

// Fits one of the recurrent model's networks to examples.

#include "../parameters/competition_weights.hpp"

namespace cv {
namespace bioflow {

//! Each example is a pixel with some candidates. A softmax over their scores should give the targets. A
//! single candidate stands against a score of 0.
struct Examples
{
    struct Pixel
    {
        size_t first; //!< of its candidates
        int candidates;
        float weight;
    };

    void append(const Examples& other);

    bool isRegression = false; //!< the single candidate's target is the logarithm of an error
    int pixelInputs = 0, candidateInputs = 0;
    std::vector<Pixel> pixels;
    std::vector<float> pixelFeatures, candidateFeatures, targets;
};

//! Adam on the cross entropy or a quantile loss, from random weights. The result does not depend on the
//! threads.
NetworkWeights trainScorer(Examples examples, NetworkShape shape, int epochs, int seed);

} // namespace bioflow
} // namespace cv

#endif
