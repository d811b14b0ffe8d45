// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TRAINING_SCENE_RUNS_HPP
#define OPENCV_BIOFLOW_TRAINING_SCENE_RUNS_HPP

#include "../recurrent/recurrent.hpp"
#include "opencv2/bioflow/stimuli.hpp"
#include "scorer_training.hpp"

namespace cv {
namespace bioflow {

using Scenes = std::vector<optflow::stimuli::Sequence>;
//! run() computes the scene's flow with the model.
using SceneVisitor = std::function<void(int scene, RecurrentModel& model, const std::function<Mat()>& run)>;

//! On several threads, each with a model of its own.
void forScenes(const Parameters& parameters, const Scenes& scenes, const SceneVisitor& visit);
//! Empties the parts.
Examples joined(std::vector<Examples>& parts);

} // namespace bioflow
} // namespace cv

#endif
