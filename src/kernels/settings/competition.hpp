// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_SETTINGS_COMPETITION_HPP
#define OPENCV_BIOFLOW_KERNELS_SETTINGS_COMPETITION_HPP

// The competition between the flow and the clear matches nearby.

namespace cv {
namespace bioflow {

const int COMPETITION_RADIUS = 2;

struct CompetitionRivals
{
    float growthX, growthY; //!< from the seeds' level to the flow's
    int spacing;
    float jump; //!< closer velocities are no rivals
};

//! A velocity field costs the mean mismatch of the band-passed frames over 5x5 pixels.
struct Competition
{
    float ceiling;     //!< of one pixel's mismatch
    float outsideCost; //!< of a pixel that leaves the frame
    float ratio;
    float margin;  //!< a rival must cost less than ratio * incumbent - margin
    float minJump; //!< closer velocities are one surface, and do not compete
};

} // namespace bioflow
} // namespace cv

#endif
