// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PIPELINE_HPP
#define OPENCV_BIOFLOW_PIPELINE_HPP

#include "io/frame_source.hpp"
#include "model_options.hpp"
#include "run_folder.hpp"

#include <atomic>

namespace cli {

struct PipelineSettings
{
    int end;  //!< of the fields
    int step; //!< field N is the flow from frame N to frame N + step
    bool opencl;
};

struct PipelineResult
{
    int fieldsComputed = 0, framesSeen = 0;
};

//! Computes the fields that the folder lacks, while one thread decodes and one writes. Setting stopped ends
//! the footage.
PipelineResult runPipeline(FrameSource& source, BioInspiredFlow& model, RunFolder& folder,
                           const PipelineSettings& settings, const std::atomic<bool>& stopped);

} // namespace cli

#endif
