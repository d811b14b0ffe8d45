// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_SERIES_GUARD_HPP
#define OPENCV_BIOFLOW_READING_SERIES_GUARD_HPP

#include "../../../src/jobs/likeness.hpp"

namespace cli {

using cv::bioflow::jobs::unlikeness;

//! Frames that are less unlike are taken for a series.
inline const double UNLIKE = 0.45;

//! Whether the second of two such values says that its frames are much more alike.
inline bool isMuchCloser(double usual, double other)
{
    return usual > UNLIKE && other < usual / 3;
}

} // namespace cli

#endif
