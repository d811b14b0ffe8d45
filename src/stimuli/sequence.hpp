// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STIMULI_SEQUENCE_HPP
#define OPENCV_BIOFLOW_STIMULI_SEQUENCE_HPP

#include "opencv2/bioflow/stimuli.hpp"

namespace cv {
namespace bioflow {

//! Checks the shape, and allocates the truth and as many empty frames.
inline optflow::stimuli::Sequence emptySequence(Size size, int frames)
{
    if (frames < 2)
        CV_Error_(Error::StsOutOfRange, ("frames is %d; a stimulus needs two or more frames", frames));
    if (std::min(size.width, size.height) < 1)
        CV_Error_(Error::StsOutOfRange,
                  ("the size is %dx%d; a stimulus needs a size of 1x1 or more", size.width, size.height));
    optflow::stimuli::Sequence sequence;
    sequence.frames.resize(frames);
    sequence.reference = (frames - 1) / 2;
    sequence.truth.create(size, CV_32FC2);
    return sequence;
}

} // namespace bioflow
} // namespace cv

#endif
