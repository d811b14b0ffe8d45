// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TRAINING_COMPETITION_EXAMPLES_HPP
#define OPENCV_BIOFLOW_TRAINING_COMPETITION_EXAMPLES_HPP

#include "scene_runs.hpp"

namespace cv {
namespace bioflow {

enum class Scorer
{
    Doubt,
    Choice
};

//! Runs the model on the scenes, and samples what one of its networks sees, with the right answers.
Examples collectExamples(const Parameters& parameters, const Scenes& scenes, Scorer scorer);

} // namespace bioflow
} // namespace cv

#endif
