// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_BARS_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_BARS_SETTINGS_HPP

// Bars are flat margins of the frame whose outline stays in place: a letterbox, or the mask of an endoscope.
//
// From each side, every row or column is followed inwards while it stays flat. If most lines end at the same
// step in both frames, that side has a bar, which is at rest.

namespace cv {
namespace bioflow {

//! The rows of the map that holds each line's length, in pixels of the finest level.
enum BarSide
{
    BAR_LEFT,
    BAR_RIGHT,
    BAR_TOP,
    BAR_BOTTOM,
    BAR_SIDES
};

//! A line is flat within this many standard deviations of the scene's noise.
const float BAR_FLATNESS = 5.f;
//! A step exceeds 1.5 times that tolerance by this much, within BAR_RINGING pixels, which allows for codecs.
const float BAR_STEP = 3.f;
const int BAR_RINGING = 8;
const int THINNEST_BAR = 3;
//! Of the lines that end at a step, this share must keep it. They must also be the second share of all lines.
const float BAR_MAJORITY = 0.8f;
const float BAR_COVERAGE = 0.35f;

} // namespace bioflow
} // namespace cv

#endif
