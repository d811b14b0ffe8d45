// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_API_JOB_CALLS_HPP
#define OPENCV_BIOFLOW_API_JOB_CALLS_HPP

// Between the public calls and the jobs.

#include "../jobs/fields.hpp"

#include <opencv2/bioflow/flow.hpp>

namespace cv {
namespace bioflow {

using optflow::BioInspiredFlow;

//! Throws an error that names the job, unless the preset is a recurrent one.
void requireRecurrent(int preset, const char* job);
//! A copy on the host, which must be like the frame before unless that is empty.
Mat nextFrameOf(InputArray frame, const Mat& before);
//! The flow to this frame of a recurrent preset's stream; empty for the first.
Mat pushed(BioInspiredFlow& model, const Mat& frame, bool onDevice);
//! Both flows and hidden, for the model's last flow field.
jobs::PairMotion motionOf(const BioInspiredFlow& model, const Mat& flow);

void interpolateFrames(BioInspiredFlow& model, InputArray I0, InputArray I1, const std::vector<float>& times,
                       OutputArrayOfArrays frames);

} // namespace bioflow
} // namespace cv

#endif
