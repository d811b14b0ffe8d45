// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PYTHON_PARAMETER_STATE_HPP
#define OPENCV_BIOFLOW_PYTHON_PARAMETER_STATE_HPP

#include <opencv2/bioflow.hpp>

namespace binding {

//! All of a model's parameters, in a form that needs no file. The texts have the versioned formats of files.
struct ParameterState
{
    std::string parameters, weights, weightsPath;
};

ParameterState stateOf(const cv::optflow::BioInspiredFlow& model);
void restore(cv::optflow::BioInspiredFlow& model, const ParameterState& state);

//! What Algorithm::save() writes to a file with this extension.
std::string savedText(const cv::optflow::BioInspiredFlow& model, const std::string& extension);

} // namespace binding

#endif
