// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_MOTION_ENERGY_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_MOTION_ENERGY_SETTINGS_HPP

// The complex cells of the published models.

#include "../gabor/settings.hpp"

namespace cv {
namespace bioflow {

//! Positive ones.
const int MAX_SPEEDS = 6;
const int MAX_WINDOW = 5;

#ifdef __cplusplus
//! Since E(theta + pi, v) = E(theta, -v), MT's input is odd in v and linear in the cosine and sine of its
//! direction. So the few maps of Drive hold it for every direction.
enum class EnergyOutput
{
    Cells,    //!< [orientation][speed], for the 2 * speeds + 1 signed speeds in ascending order
    Opponent, //!< [orientation][positive speed]: E(theta, v) - E(theta, -v)
    Drive     //!< [positive speed][x, y]: the opponent maps weighted by cos(theta) and sin(theta)
};

#endif

//! The temporal filters, energy and normalisation of equations 2 to 6, for one window.
struct EnergyBank
{
    int orientations, speeds, frames, reference;
    float cosT[MAX_SPEEDS + 1][MAX_WINDOW], sinT[MAX_SPEEDS + 1][MAX_WINDOW]; //!< row 0 is the static cell
    float cosTheta[MAX_ORIENTATIONS], sinTheta[MAX_ORIENTATIONS];
    int roots; //!< square roots taken of the energy
    float epsilon;
    float threshold; //!< of the reference frame's mean energy; pixels below it are unreliable
    int border;      //!< as are those this near the edge

#ifdef __cplusplus
    int maps(EnergyOutput output) const
    {
        return output == EnergyOutput::Cells      ? orientations * (2 * speeds + 1)
               : output == EnergyOutput::Opponent ? orientations * speeds
                                                  : 2 * speeds;
    }
#endif
};

} // namespace bioflow
} // namespace cv

#endif
