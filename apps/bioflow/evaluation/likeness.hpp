// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_EVALUATION_LIKENESS_HPP
#define OPENCV_BIOFLOW_EVALUATION_LIKENESS_HPP

// Whether two frames show one scene.

#include <opencv2/core.hpp>

namespace cli {

//! A small grey copy in floats, which is all that the comparisons below look at.
cv::Mat thumbnailOf(const cv::Mat& frame);
//! Near 0 for frames that show one scene, however it moves, and near 1 for unrelated or blank ones.
double unlikeness(const cv::Mat& first, const cv::Mat& second);
//! Frames that are less unlike are taken for a series.
inline const double UNLIKE = 0.45;
//! Whether the second of two such values says that its frames are much more alike.
inline bool isMuchCloser(double usual, double other)
{
    return usual > UNLIKE && other < usual / 3;
}
//! The share of the picture that differs clearly between the frames, on a coarse grid.
double changedShare(const cv::Mat& first, const cv::Mat& second);
//! As at a cut. The flow from the first frame to the second only makes the usual answer quick.
bool haveNothingInCommon(const cv::Mat& first, const cv::Mat& second, const cv::Mat& flow);

} // namespace cli

#endif
