// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_LONG_RANGE_STAGES_HPP
#define OPENCV_BIOFLOW_KERNELS_LONG_RANGE_STAGES_HPP

// What the kernels of the long-range system and of the third frame need to know besides their maps.
// Velocities and distances are in pixels of their level, and costs are sums of byte differences.

#include "planes.hpp"

#include <vector>

namespace cv {
namespace bioflow {

/** Eight directions of contrast at each pixel, as bytes.

A patch is the cells at 1 and 3 pixels to each side of its centre. Even and odd columns are stored apart, so
that a row of a patch is 32 consecutive bytes.
*/
struct CellBank
{
    enum
    {
        DIRECTIONS = 8,
        MARGIN = 4 //!< of replicated cells on each side: a patch one pixel outside the frame is readable
    };

    float semiSaturation;
    //! Cells are divided by e + finerWeight * f^2 / e, where f is the finer level's energy and e their own.
    //! That silences patterns too fine for this level, which would match at any speed.
    float finerWeight;

    //! Cells of one parity in a row.
    static int halfRow(int width) { return int(alignSize(divUp(width, 2) + MARGIN, Planes::PAD)); }
    //! A cell takes the place of two floats.
    static Size storageSize(Size size) { return Size(4 * halfRow(size.width), size.height + 2 * MARGIN); }
};

//! The byte of a cell whose response equals its normalising energy.
const float CELL_GAIN = 400.f;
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
//! Stands for the velocity of a seed that the opposite direction does not confirm.
const float UNCONFIRMED = 1e9f;
//! Agreeing neighbours at which a match whose peak equals its cost begins to be clear.
const float CLEAR_NEIGHBOURS = 20.f;
//! A change between fainter contrasts than this counts for little.
const float LEAST_ENERGY = 0.1f;
//! The cost of a pixel at which nothing arrives.
const float NO_ARRIVAL = 100.f;

enum LongRangeLimits
{
    DESCENT_STEPS = 2,
    LATTICE_STEP = 4,
    AGREEMENT_RADIUS = 2,
};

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

//! The pooled maps come first.
enum VoteMap
{
    VOTE_WEIGHT,
    VOTE_CHANGE,  //!< the weight times the change of contrast between the frames
    VOTE_CLARITY, //!< near 0 for the matches that chance gives
    VOTE_RIVAL,   //!< positive if the match may stand against its surround
    VOTE_MAPS,
    POOLED_VOTES = VOTE_RIVAL
};

enum TemplateMap
{
    TEMPLATE_U,
    TEMPLATE_V,
    TEMPLATE_UX, //!< slopes are per seed
    TEMPLATE_VX,
    TEMPLATE_UY,
    TEMPLATE_VY,
    TEMPLATE_SUPPORT,  //!< the most pooled clarity on this or any coarser level
    TEMPLATE_CHANGE,   //!< of contrast, as a share of the two frames' mean
    TEMPLATE_PRESENCE, //!< 0 where nothing matches, and 1 where something does
    TEMPLATE_MAPS
};

//! One direction of time on one level. The coarser maps are empty on the coarsest.
struct MatchInput
{
    Planes luminance, cells, energy;
    Planes coarserSeeds, coarserTemplates;
    Size coarserLevel;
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

//! The weight of a match is a logistic function of the logarithms of its features.
struct Agreement
{
    int spacing;
    float tolerance, relativeTolerance; //!< of the way back: pixels, and a share of the speed
    float likeness;                     //!< neighbours with a velocity this close agree
    float bias, perNeighbours, perPeak, perCost, perSharpness, perEnergy, perSurprise;
    float halfTrust;
    float leastWeight;
    float rivalBias, perRoundness; //!< a rival has no surprise, but needs structure in both directions
    float suspectSpeed;            //!< halves the distinctness of a match that no coarser level supports
};

struct Rivalry
{
    float growthX, growthY; //!< from the seeds' level to the flow's
    int spacing;
    float jump; //!< closer velocities are no rivals
};

struct Filling
{
    int fits, rounds; //!< each fit pools over rounds of columns and rows
    float decay;      //!< from one seed to the next
    float edgeContrast, edgeFloor;
    float jump;        //!< the difference of velocities that halves a link
    float ridge;       //!< on the slopes
    float priorWeight; //!< of the inherited velocity
    float absentSupport, presentSupport;
};

//! The pooled weight at which a level's own change of contrast counts as much as the inherited one.
const float INHERITED_CHANGE_WEIGHT = 0.02f;

enum ArrivalMap
{
    ARRIVAL_U,
    ARRIVAL_V,
    ARRIVAL_COST,
    ARRIVAL_MAPS
};

//! Sorts the pixels that arrive at one place by their mismatch, from 0 to 1, and then by their place in
//! memory.
struct ArrivalKey
{
    explicit ArrivalKey(Size size)
    {
        while ((1 << indexBits) < Planes::strideFor(size.width) * size.height)
            indexBits++;
        levels = (1 << std::min(30 - indexBits, 8)) - 1;
    }

    int indexBits = 0, levels;
};

//! Which pixels the next frame and the previous one vouch for.
struct Occlusion
{
    float tolerance, relativeTolerance; //!< velocities closer than this do not hide each other
    float margin;                       //!< nor does one that matches better by less than this
    float halfMismatch;
};

//! The previous frame must see a pixel better than the next one does, by this much.
const float LEAST_SIGHT = 0.01f;

enum SightMap
{
    SIGHT_AHEAD,
    SIGHT_BEHIND,
    SIGHT_BOTH,
    SIGHT_MAPS
};

struct Recall
{
    float supported;                  //!< a pixel with more sight ahead is left alone
    float likeness, relativeLikeness; //!< of past velocities on one surface
    float steadiness;                 //!< an acceleration of this many such tolerances halves a weight
    float doubt;                      //!< on the variance of the samples' accelerations
    float leastWeight;
    //! The past says nothing against a velocity that this share of the like samples has, within tolerance.
    float tolerance, halfBacking;
};

} // namespace bioflow
} // namespace cv

#endif
