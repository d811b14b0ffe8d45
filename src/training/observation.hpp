// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TRAINING_OBSERVATION_HPP
#define OPENCV_BIOFLOW_TRAINING_OBSERVATION_HPP

#include "../model/workspace.hpp"
#include "../parameters/parameters.hpp"

namespace cv {
namespace bioflow {

/** Runs a recurrent model on the last pair of two or three frames, for the trainer in training/.

It fills in what the stages show under the names that are in observations:
- "contested": the flow before each round of the competition. "doubt" and "choice": that round's records.
- "cells": the CellMap maps, which turns the pooling off.
- "turn": the homography that was undone before all of these, if there was one.
- "uncertainty": the UncertaintyFeature maps.
@return the flow
*/
CV_EXPORTS Mat observe(const Parameters& parameters, const std::vector<Mat>& frames,
                       Observations& observations);

} // namespace bioflow
} // namespace cv

#endif
