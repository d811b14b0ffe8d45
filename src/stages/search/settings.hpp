// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_SEARCH_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_SEARCH_SETTINGS_HPP

// The search for matches. Velocities and distances are in pixels of their level, and costs are sums of byte
// differences.

#include "../../maps/planes.hpp"

namespace cv {
namespace bioflow {

//! Costs up to about this come from rounding to bytes.
const float COST_FLOOR = 50.f;
//! Interpolating between whole velocities lowers a cost to no less than this share.
const float LEAST_COST_SHARE = 0.3f;
//! Below a half, so that rounding a velocity gives back the whole one that was matched.
const float LARGEST_FRACTION = 0.499f;
//! The velocity of a seed that has none yet.
const float OUT_OF_REACH = 1048576.f;
//! Extrapolated velocities are held within this, which keeps them fit for whole numbers.
const float LARGEST_PRIOR = 32768.f;
//! A change between fainter contrasts than this counts for little.
const float LEAST_ENERGY = 0.1f;
const int DESCENT_STEPS = 2;
const int LATTICE_STEP = 4;

enum SeedMap
{
    SEED_U,
    SEED_V,
    SEED_COST,
    SEED_SCORE,     //!< the cost with the priors
    SEED_SHARPNESS, //!< the cost of the patch against itself one pixel away
    SEED_PRIOR_U,   //!< this and the next three are inherited from the coarser level
    SEED_PRIOR_V,
    SEED_SUPPORT,
    SEED_CHANGE,
    SEED_PEAK, //!< how fast the cost rises in its flattest direction; the search ends with the maps from here
    SEED_LIGHT,
    SEED_ENERGY,
    SEED_MATCHED_ENERGY,
    SEED_MAPS
};

/** score = cost + (sharpness + COST_FLOOR) * (contextPrior * trust * d / (d + contextKnee) +
                                               lerp(slowPrior, trustedSlowPrior, trust) * s / (s + slowKnee))

d is the distance from the inherited velocity, s the speed, and trust = support / (support + halfTrust).
*/
struct Search
{
    int spacing;
    int range;      //!< of the lattice of far velocities
    float poorCost; //!< only seeds that cost more, relative to their sharpness, try that lattice
    float contextPrior, contextKnee, slowPrior, trustedSlowPrior, slowKnee, halfTrust;
    float slack, restSlack; //!< a whole velocity (or rest) this much worse may still win once refined
};

#ifdef __cplusplus

//! One seed in the middle of each block of spacing x spacing pixels.
struct SeedGrid
{
    Size level;
    int spacing;

    Size size() const { return Size(divUp(level.width, spacing), divUp(level.height, spacing)); }
    Point pixel(int column, int row) const
    {
        return Point(std::min(column * spacing + spacing / 2, level.width - 1),
                     std::min(row * spacing + spacing / 2, level.height - 1));
    }
};

//! One direction of time on one level. The coarser maps are empty on the coarsest.
struct SearchInput
{
    Planes luminance, cells, energy;
    Planes coarserSeeds, coarserInterpolated;
    Size coarserLevel;
};

#endif

} // namespace bioflow
} // namespace cv

#endif
