// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DECODER_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_DECODER_SETTINGS_HPP

// The readout of the published models.

#include <vector>

namespace cv {
namespace bioflow {

const int MAX_DIRECTIONS = 32;

#ifdef __cplusplus

//! Turns the MT population exp(gain * (cos(d) X + sin(d) Y)) into a velocity.
struct Readout
{
    int directions, speeds;
    float cosD[MAX_DIRECTIONS], sinD[MAX_DIRECTIONS]; //!< with the MT gain
    //! [direction][positive speed][cell tuned to +v, cell tuned to -v][x, y], applied to (response - 1).
    //! For a Gaussian fit, the preferred velocities of those cells.
    std::vector<float> weights;
    float fitVariance = 0; //!< of the Gaussian; 0 selects the linear readout
};

#endif

} // namespace bioflow
} // namespace cv

#endif
