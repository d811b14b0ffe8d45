// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PARAMETERS_POOLING_WEIGHTS_HPP
#define OPENCV_BIOFLOW_PARAMETERS_POOLING_WEIGHTS_HPP

// The trained networks of the pooling, of which the last gives the uncertainty and the occlusion.

#include "parameters.hpp"

namespace cv {
namespace bioflow {

struct PoolingWeights
{
    NetworkWeights trust, blends[POOLING_LEVELS], uncertainty;
};

//! Of a file such as data/pooling.yml. Only the trainer has any other.
CV_EXPORTS std::shared_ptr<const PoolingWeights> parsePoolingWeights(const String& text);
//! The trainer's weights, or the shipped ones.
CV_EXPORTS std::shared_ptr<const PoolingWeights> poolingWeightsFor(const Parameters& parameters);

} // namespace bioflow
} // namespace cv

#endif
