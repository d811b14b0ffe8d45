// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STIMULI_VARIED_HPP
#define OPENCV_BIOFLOW_STIMULI_VARIED_HPP

#include "opencv2/bioflow/stimuli.hpp"

namespace cv {
namespace bioflow {

//! As stimuli::variedScene(), but in the truth each surface reaches halo pixels beyond its outline.
optflow::stimuli::Sequence variedScene(int seed, Size size, int halo);

} // namespace bioflow
} // namespace cv

#endif
