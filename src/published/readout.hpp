// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PUBLISHED_READOUT_HPP
#define OPENCV_BIOFLOW_PUBLISHED_READOUT_HPP

#include "../parameters/parameters.hpp"
#include "../kernels/settings.hpp"

namespace cv {
namespace bioflow {

//! The readout of parameters.decoder for windows of this many frames, with its gain derived from the filters.
CV_EXPORTS Readout makeReadout(const Parameters& parameters, int frames);

} // namespace bioflow
} // namespace cv

#endif
