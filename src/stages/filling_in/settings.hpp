// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_FILLING_IN_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_FILLING_IN_SETTINGS_HPP

// Filling-in of the published models.

namespace cv {
namespace bioflow {

//! Solari et al., equation 12.
struct FillingIn
{
    int radius;
    float alpha, gamma;
};

} // namespace bioflow
} // namespace cv

#endif
