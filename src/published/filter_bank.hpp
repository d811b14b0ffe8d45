// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PUBLISHED_FILTER_BANK_HPP
#define OPENCV_BIOFLOW_PUBLISHED_FILTER_BANK_HPP

// The V1 filters of the published models, from their parameters.

#include "../parameters/parameters.hpp"
#include "../kernels/settings.hpp"

namespace cv {
namespace bioflow {

CV_EXPORTS GaborBank gaborBank(const Parameters& parameters);
CV_EXPORTS EnergyBank energyBank(const Parameters& parameters, int frames, int reference);

//! MT's input along x at each positive speed, as expected for natural texture that moves along x.
std::vector<double> expectedDrive(const GaborBank& gabor, const EnergyBank& energy, double speed);

} // namespace bioflow
} // namespace cv

#endif
