// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_SETTINGS_FILLING_IN_HPP
#define OPENCV_BIOFLOW_KERNELS_SETTINGS_FILLING_IN_HPP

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
