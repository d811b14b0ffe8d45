// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_INTERPOLATION_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_INTERPOLATION_SETTINGS_HPP

// Interpolation: each seed fits an affine motion to the matches around it.

namespace cv {
namespace bioflow {

//! The pooled weight at which a level's own change of contrast counts as much as the inherited one.
const float INHERITED_CHANGE_WEIGHT = 0.02f;

enum InterpolationMap
{
    INTERPOLATION_U,
    INTERPOLATION_V,
    INTERPOLATION_UX, //!< slopes are per seed
    INTERPOLATION_VX,
    INTERPOLATION_UY,
    INTERPOLATION_VY,
    INTERPOLATION_SUPPORT,  //!< the most pooled clarity on this or any coarser level
    INTERPOLATION_CHANGE,   //!< of contrast, as a share of the two frames' mean
    INTERPOLATION_PRESENCE, //!< 0 where nothing matches, and 1 where something does
    INTERPOLATION_MAPS
};

struct Interpolation
{
    int fits, rounds; //!< each fit pools over rounds of columns and rows
    float decay;      //!< from one seed to the next
    float edgeContrast, edgeFloor;
    float jump;        //!< the difference of velocities that halves a link
    float ridge;       //!< on the slopes
    float priorWeight; //!< of the inherited velocity
    float absentSupport, presentSupport;
};

} // namespace bioflow
} // namespace cv

#endif
