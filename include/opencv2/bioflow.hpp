// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_HPP
#define OPENCV_BIOFLOW_HPP

/** @defgroup bioflow Optical flow from models of the visual cortex

Dense optical flow from V1 motion energy, V2 contrast, MT pooling and lateral interaction. Start with
cv::optflow::createOptFlow_BioInspired.
*/

#include "opencv2/bioflow/flow.hpp"
#include "opencv2/bioflow/stimuli.hpp"
#include "opencv2/bioflow/training.hpp"

#endif
