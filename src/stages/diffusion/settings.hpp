// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DIFFUSION_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_DIFFUSION_SETTINGS_HPP

// Lateral connections in MT of the published models.

namespace cv {
namespace bioflow {

//! Solari et al., equation 10, and with a confidence map AMPD's equations 10 to 14. f(s) = exp(-s^2 / mu^2).
struct Diffusion
{
    int radius, spacing;
    float alpha, beta, gamma;
    float confidenceRate;
};

} // namespace bioflow
} // namespace cv

#endif
