// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOBS_PICTURES_HPP
#define OPENCV_BIOFLOW_JOBS_PICTURES_HPP

// Frames of any depth, in the forms that the jobs need.

#include <opencv2/core.hpp>

namespace cv {
namespace bioflow {
namespace jobs {

//! The values of deep frames that stand for black and white.
struct Levels
{
    //! Of the finite values, without the most extreme. Frames of 8 bits have 0 and 255.
    static Levels of(const Mat& frame);

    double black, white;
};

//! In YCrCb, with missing pixels black.
Mat3b appearanceOf(const Mat& frame, const Levels& levels);
//! 255 at the pixels that have a channel which is not finite. It is empty if there are none.
Mat1b missingIn(const Mat& frame);
//! The frame itself if remap() takes its depth, and else a copy in floats.
Mat warpable(const Mat& frame);

} // namespace jobs
} // namespace bioflow
} // namespace cv

#endif
