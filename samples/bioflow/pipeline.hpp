// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PIPELINE_HPP
#define OPENCV_BIOFLOW_PIPELINE_HPP

#include "io/frame_source.hpp"
#include "model_options.hpp"
#include "run_folder.hpp"

#include <atomic>

namespace cli {

struct PipelineResult
{
    int fieldsComputed = 0, framesSeen = 0;
};

//! Computes the fields before end that the folder lacks, in three threads: one decodes, one computes and one
//! writes. Setting stopped ends the footage.
PipelineResult runPipeline(FrameSource& source, BioInspiredFlow& model, RunFolder& folder, int end,
                           bool opencl, const std::atomic<bool>& stopped);

} // namespace cli

#endif
