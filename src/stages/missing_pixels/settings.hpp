// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_MISSING_PIXELS_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_MISSING_PIXELS_SETTINGS_HPP

// Missing pixels are filled in smoothly, so that they make no edges (Gortler et al. 1996, pull-push).

namespace cv {
namespace bioflow {

//! The levels of the fill's pyramid. Both maps are means over the pixels below.
enum FillMap
{
    FILL_LIGHT,   //!< zero for a missing pixel
    FILL_PRESENT, //!< 1 for a present pixel and 0 for a missing one
    FILL_MAPS
};

//! A level needs no coarser one where this share of its pixels is present.
const float ENOUGH_PRESENT = 0.5f;

} // namespace bioflow
} // namespace cv

#endif
