// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_V2_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_V2_SETTINGS_HPP

// Area V2 and the pooling that it modulates.

namespace cv {
namespace bioflow {

const int MAX_POOL_RADIUS = 5;

enum V2Map
{
    V2_CONFIDENCE,
    V2_STRUCTURE,
    V2_MAPS
}; //!< C of AMPD's equation 6, and |R|^2 / r_max

//! AMPD's equations 7 to 9.
struct AdaptivePooling
{
    int radius;
    float maxSigma, eta;
    float slope, shift, gradientThreshold;
};

} // namespace bioflow
} // namespace cv

#endif
