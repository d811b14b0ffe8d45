// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_HPP
#define OPENCV_BIOFLOW_HPP

/** @defgroup bioflow Optical flow inspired by the visual cortex

This module computes dense optical flow. Its default model is inspired by the primary visual cortex (V1) and
the middle temporal area (MT) of primates, and takes further parts from computer vision: patch matching as in
CPM
(@cite Hu2016), and interpolation of matches as in EpicFlow (@cite Revaud2015EpicFlow). The module also has
published models of those cortical areas. Start with cv::optflow::createOptFlow_BioInspired.
*/

#include "opencv2/bioflow/cells.hpp"
#include "opencv2/bioflow/flow.hpp"
#include "opencv2/bioflow/jobs.hpp"
#include "opencv2/bioflow/stimuli.hpp"
#include "opencv2/bioflow/training.hpp"

#endif
