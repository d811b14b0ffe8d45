// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_HUE_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_HUE_SETTINGS_HPP

// Opponent cells respond to an edge of hue, and an edge of luminance nearby silences them. Their response
// has no sign, so no pair of colours escapes it. It is added to the luminance, where all later stages see it.

namespace cv {
namespace bioflow {

enum OpponentMap
{
    OPPONENT_BLUE, //!< blue minus green
    OPPONENT_RED,  //!< red minus green
    OPPONENT_GREY,
    OPPONENT_MAPS
};

//! Sums of the magnitudes of slopes.
enum EdgeMap
{
    EDGE_OF_HUE,
    EDGE_OF_GREY,
    EDGE_MAPS
};

//! With H and G the pooled edges, the cells begin to respond where H exceeds G * greyWeight + floor, and do
//! so in full from twice that. The response is then height * h / H, for the pixel's own edge h.
struct Hue
{
    float greyWeight;
    float floor, height; //!< in units of the luminance
};

} // namespace bioflow
} // namespace cv

#endif
