// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_PROBES_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_PROBES_SETTINGS_HPP

// Probes: where the flow leaves a pixel unexplained, the silhouette of its colour is looked for in the next
// frame. Unlike a patch, a silhouette does not depend on what lies behind it, and so it finds thin things.

namespace cv {
namespace bioflow {

//! In each square of this size, only the worst matched pixel is probed.
const int PROBE_SPACING = 4;
//! The offsets from the pixel's own flow run from -PROBE_COLUMNS / 2, and from -PROBE_ROWS / 2.
const int PROBE_COLUMNS = 32;
const int PROBE_ROWS = 25;
//! A silhouette is the black squares of a chequerboard of this radius.
const int SILHOUETTE_RADIUS = 3;
//! Each holds half the distance of its colour from the probed pixel's, up to this. Their sums stop at 255.
const int SILHOUETTE_CEILING = 24;
//! An offset costs this much for each pixel of its length, so that a straight limb moves the shortest way.
const int OFFSET_COST = 8;
//! A pixel is unexplained if its mismatch times its pooled mismatch is above this.
const float UNEXPLAINED_MISMATCH = 0.15f;
//! A pixel on an edge has a mixed colour, which is no surface's. Such a step of colour halves its claim to be
//! probed.
const float MIXED_COLOUR = 12.f;

enum ProbeMap
{
    PROBE_U,
    PROBE_V,
    PROBE_SUPPORT, //!< up to 1: how much better than the own flow it matches; 0 where nothing is probed
    PROBE_COLOUR,
    PROBE_MAPS
};

} // namespace bioflow
} // namespace cv

#endif
