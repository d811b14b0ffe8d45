// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_PIPELINE_HPP
#define OPENCV_BIOFLOW_JOB_PIPELINE_HPP

#include "../reading/frame_source.hpp"
#include "batch.hpp"

#include <atomic>
#include <functional>

namespace cli {

struct PipelineResult
{
    int fieldsComputed = 0, framesSeen = 0;
};

using ModelMaker = std::function<cv::Ptr<BioInspiredFlow>()>;

//! Computes the fields that the folder lacks. Setting stopped ends the footage.
PipelineResult runPipeline(FrameSource& source, const ModelMaker& makeModel, RunFolder& folder,
                           const JobSettings& settings, const std::atomic<bool>& stopped);

} // namespace cli

#endif
