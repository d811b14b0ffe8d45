// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_NETWORK_HPP
#define OPENCV_BIOFLOW_KERNELS_NETWORK_HPP

// The small networks of the doubt and of the competition: two layers of rectified units, and one output.

#include "../maps/planes.hpp"

namespace cv {
namespace bioflow {

//! A layer has a multiple of LAYER_STEP units, and at most MOST_UNITS.
const int LAYER_STEP = 8;
const int MOST_UNITS = 64;

/** The weights are one row of a map: the first layer, the second, and the output.

A layer is its biases, and then for each input its weights to all units.
*/
struct NetworkShape
{
    int inputs, first, second;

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
        return outputStart() + 1 + second;
    }
#endif
};

#ifdef __cplusplus

struct Network
{
    NetworkShape shape;
    Planes weights;
};

#endif

} // namespace bioflow
} // namespace cv

#endif
