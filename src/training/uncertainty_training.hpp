// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TRAINING_UNCERTAINTY_TRAINING_HPP
#define OPENCV_BIOFLOW_TRAINING_UNCERTAINTY_TRAINING_HPP

#include "scene_runs.hpp"

namespace cv {
namespace bioflow {

//! Runs the model on the scenes, and learns where its flow is wrong and where pixels become hidden.
CompetitionWeights::Judge trainJudge(const Parameters& parameters, const Scenes& scenes, int epochs,
                                     int seed);
//! Networks that give 0 for everything, so that the model runs before it has any.
CompetitionWeights::Judge idleJudge();

} // namespace bioflow
} // namespace cv

#endif
