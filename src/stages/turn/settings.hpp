// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_TURN_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_TURN_SETTINGS_HPP

// Turns and zooms of the camera. A spiral cell prefers one turn with one zoom, about one of many centres.

namespace cv {
namespace bioflow {

//! The cells' shifts run from -SPIRAL_SHIFTS / 2 in both directions, in pixels of the thumbnails.
const int SPIRAL_SHIFTS = 16;
//! Keeps the response to a blank thumbnail at 0.
const float LEAST_SPIRAL_ENERGY = 1e-6f;
//! A homography's denominator is held above this, so that the flow stays finite beyond its horizon.
const float LEAST_DEPTH = 0.05f;

//! Two homographies, row by row, in pixels of a level. A pixel goes through the first, follows the flow that
//! it finds there, and goes through the second.
struct TurnPath
{
    float before[9], after[9];
};

} // namespace bioflow
} // namespace cv

#endif
