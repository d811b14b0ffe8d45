// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_BACKWARD_FLOW_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_BACKWARD_FLOW_SETTINGS_HPP

// The backward flow: the inverse of the forward flow, wherever that leads to a pixel.

namespace cv {
namespace bioflow {

enum InversionMap
{
    INVERSION_U,
    INVERSION_V,
    INVERSION_MISS, //!< 0 where the forward flow leads here, and 1 where the guess had to stay
    INVERSION_MAPS
};

//! The guess is replaced if the forward flow returns within this distance, in pixels of the level.
const float GUESS_TOLERANCE = 2.f;
//! A guess may be lost in a blank region, where the forward flow has the dominant motion. So the opposite of
//! the forward flow is tried next, and counts if that flow is as even as this.
const float EVEN_TOLERANCE = 0.01f;

} // namespace bioflow
} // namespace cv

#endif
