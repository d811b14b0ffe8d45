// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STIMULI_SEQUENCE_HPP
#define OPENCV_BIOFLOW_STIMULI_SEQUENCE_HPP

#include "opencv2/bioflow/stimuli.hpp"

namespace cv {
namespace bioflow {

//! Checks the shape, and allocates the truth and as many empty frames.
inline optflow::stimuli::Sequence emptySequence(Size size, int frames)
{
    CV_CheckGE(frames, 2, "a stimulus needs two or more frames");
    CV_CheckGE(std::min(size.width, size.height), 1, "a stimulus needs a size of 1x1 or more");
    optflow::stimuli::Sequence sequence;
    sequence.frames.resize(frames);
    sequence.reference = (frames - 1) / 2;
    sequence.truth.create(size, CV_32FC2);
    return sequence;
}

} // namespace bioflow
} // namespace cv

#endif
