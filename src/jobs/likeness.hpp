// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOBS_LIKENESS_HPP
#define OPENCV_BIOFLOW_JOBS_LIKENESS_HPP

// Whether two frames show one scene. The command asks that too.

#include <opencv2/core.hpp>

namespace cv {
namespace bioflow {
namespace jobs {

//! A small grey copy in floats, which is all that the comparisons below look at.
CV_EXPORTS Mat thumbnailOf(const Mat& frame);
//! Near 0 for frames that show one scene, however it moves, and near 1 for unrelated or blank ones.
CV_EXPORTS double unlikeness(const Mat& first, const Mat& second);
//! As at a cut. The flow from the first frame to the second only makes the usual answer quick.
CV_EXPORTS bool haveNothingInCommon(const Mat& first, const Mat& second, const Mat& flow);

} // namespace jobs
} // namespace bioflow
} // namespace cv

#endif
