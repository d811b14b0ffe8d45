// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_OUTLINE_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_OUTLINE_SETTINGS_HPP

// Blank blocks follow their outline. Each looks left, right, up and down to the first textured block, and
// moves with the ends that move on their own. So a plain object keeps its motion, and a plain wall stays.

namespace cv {
namespace bioflow {

//! Each of the two has a map for the rays to the left, to the right, up and down.
enum RayMap
{
    RAY_DISTANCE = 0, //!< the largest VERDICT_DISTANCE along the ray, of the blocks that keep their own flow
    RAY_END = 4,      //!< the column or row of the textured block, or -1
    RAY_MAPS = 8
};

//! The finished flow is BLEND_OWN times the own flow, plus (BLEND_U, BLEND_V).
enum BlendMap
{
    BLEND_U,
    BLEND_V,
    BLEND_OWN,
    BLEND_PRESENCE,
    BLEND_MAPS
};

//! A block keeps its own flow more and more as the pooled evidence goes from the first value to the second.
const float LEAST_AGAINST = 0.1f;
const float FULL_AGAINST = 0.4f;
const float HALF_AGAINST = 0.25f;
//! The dominant motion applies more and more as this share of the frame does not dissent.
const float LEAST_FREE_SHARE = 0.35f;
const float FULL_FREE_SHARE = 0.5f;
//! A ray begins to back a blank block's own flow when its distance is this share of the block's.
const float BACKING_THRESHOLD = 0.05f;
//! It takes the motion of its outline as the evidence at the ends of its four rays adds up to these.
const float LEAST_OUTLINE = 2.4f;
const float FULL_OUTLINE = 3.f;
//! The weight of its own flow, where one edge has a weight of 1.
const float OUTLINE_RIDGE = 0.02f;
//! Pooled reliability that begins to count as presence, however few the matches of the search are.
const float PRESENT_RELIABILITY = 0.003f;

} // namespace bioflow
} // namespace cv

#endif
