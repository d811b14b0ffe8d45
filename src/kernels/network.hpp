// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_NETWORK_HPP
#define OPENCV_BIOFLOW_KERNELS_NETWORK_HPP

// The form of all the recurrent model's networks: two layers of rectified units, and linear outputs.

#include "../maps/planes.hpp"

namespace cv {
namespace bioflow {

//! A layer has a multiple of LAYER_STEP units, and at most MOST_UNITS.
const int LAYER_STEP = 8;
const int MOST_UNITS = 64;

/** The weights are one row of a map: the first layer, the second, and the outputs.

A layer is its biases, and then for each input its weights to all units.
*/
struct NetworkShape
{
    int inputs, first, second, outputs;

#ifdef __cplusplus
    int secondStart() const
    {
        return (1 + inputs) * first;
    }
    int outputStart() const
    {
        return secondStart() + (1 + first) * second;
    }
    int weights() const
    {
        return outputStart() + (1 + second) * outputs;
    }
#endif
};

#ifdef __cplusplus

struct NetworkWeights
{
    NetworkShape shape;
    std::vector<float> values;
};

//! In the memory of a back end.
struct Network
{
    NetworkShape shape;
    Planes weights;
};

#endif

} // namespace bioflow
} // namespace cv

#endif
