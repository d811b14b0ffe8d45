// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_SUPPORT_MODEL_OPTIONS_HPP
#define OPENCV_BIOFLOW_SUPPORT_MODEL_OPTIONS_HPP

// The options that choose a model and where it runs.

#include "options.hpp"

#include <opencv2/bioflow.hpp>

namespace cli {

using cv::optflow::BioInspiredFlow;

//! --preset, --decoder, --weights, --params and --set.
std::vector<Option> modelOptions();
//! --opencl and --threads.
std::vector<Option> runtimeOptions();

cv::Ptr<BioInspiredFlow> createModel(const Options& options, const std::string& defaultPreset = "medium");
//! Each assignment is KEY=VALUE.
void assignAll(BioInspiredFlow& model, const std::vector<std::string>& assignments);
//! In YAML, or in JSON or XML if that is the extension.
std::string parameterText(const BioInspiredFlow& model, const std::string& extension = ".yml");
//! The files that the model was read from.
std::vector<fs::path> filesOf(const BioInspiredFlow& model, const Options& options);

//! Applies runtimeOptions(), prints the OpenCL device, and returns whether OpenCL was asked for.
bool setUpRuntime(const Options& options);

//! Says once that a model has computed on the CPU although OpenCL was asked for.
class FallbackNotice
{
public:
    void check(const BioInspiredFlow& model, const std::string& name);

private:
    bool shown_ = false;
};

} // namespace cli

#endif
