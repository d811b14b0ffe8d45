// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_SETTINGS_HPP

// The scene's dominant motion, and the evidence that each block of pixels has against it.
//
// The kernels see the frames at half size or less, and velocities are in pixels of that size. A residual is
// the warped next frame minus the reference frame. "Own" is the flow that the other stages found.

namespace cv {
namespace bioflow {

const int BLOCK_SHIFT = 2;
const int BLOCK_SIDE = 1 << BLOCK_SHIFT;

//! Means, variances and covariances over the pixels of a block.
enum BlockMap
{
    BLOCK_XX, //!< this and the next two are the covariances of the slopes
    BLOCK_XY,
    BLOCK_YY,
    BLOCK_SLOPE_X,
    BLOCK_SLOPE_Y,
    BLOCK_LIGHT,
    BLOCK_LIGHT_VARIANCE,
    BLOCK_OWN_MEAN, //!< of the own residual
    BLOCK_OWN_VARIANCE,
    BLOCK_OWN_BY_LIGHT,
    BLOCK_MOMENTS,
    // The survey adds these, from 0 to 1:
    BLOCK_SIGNAL = BLOCK_MOMENTS, //!< the texture stands out from the noise
    BLOCK_RELIABILITY,            //!< it varies in both directions, and the own flow explains it
    // The model resamples these:
    BLOCK_U,
    BLOCK_V,
    BLOCK_COARSE_U, //!< the flow at a quarter of the frames' size
    BLOCK_COARSE_V,
    BLOCK_PRESENCE,
    BLOCK_MAPS
};

//! What is known of the pair as a whole. It is one row of a map, so that it can stay on the device.
enum SceneValue
{
    SCENE_NOISE,     //!< the variance of a residual where nothing is wrong
    SCENE_GAIN,      //!< the next frame has 1 + this times the contrast
    SCENE_MISMATCH,  //!< the variance of a residual for each unit of texture, as from blur or aliasing
    SCENE_RELATED,   //!< 1 if the flow explains what texture there is, and 0 at a cut
    SCENE_TRUST,     //!< 0 if the scene has no dominant motion
    SCENE_UNSETTLED, //!< 1 while the residuals are too old for the homography
    SCENE_SUPPORT,   //!< the weight of the samples that agree with it; 0 if it is rest for want of any
    SCENE_BANDED,    //!< 0 or 1
    SCENE_HOMOGRAPHY,
    SCENE_CORRECTION = SCENE_HOMOGRAPHY + 8, //!< its change since the residuals were measured
    SCENE_VALUES = SCENE_CORRECTION + 8
};

//! A SceneValue for the way back to the previous frame, if the motion is steady and the light unchanged.
static inline float reversedValue(int index, float value, float trust)
{
    if (index == SCENE_UNSETTLED)
        return trust > 0 ? 1.f : 0.f;
    return index == SCENE_GAIN || index >= SCENE_CORRECTION ? 0.f
           : index >= SCENE_HOMOGRAPHY                      ? -value
                                                            : value;
}

//! A SceneValue for a dominant motion that is this shift. Without support, the blocks do not refine it.
static inline float shiftedValue(int index, float value, float u, float v)
{
    if (index >= SCENE_HOMOGRAPHY)
        return index == SCENE_HOMOGRAPHY ? u : index == SCENE_HOMOGRAPHY + 3 ? v : 0.f;
    return index == SCENE_TRUST || index == SCENE_UNSETTLED ? 1.f : index == SCENE_SUPPORT ? 0.f : value;
}

//! These are pooled. All but the last are zero where the dominant motion leaves the frame.
enum ResidualMap
{
    RESIDUAL_XX,
    RESIDUAL_XY,
    RESIDUAL_YY,
    RESIDUAL_XT, //!< the covariance of the slope and the dominant motion's residual
    RESIDUAL_YT,
    RESIDUAL_VARIANCE,
    RESIDUAL_MEAN,
    RESIDUAL_SQUARE,
    RESIDUAL_OWN_MEAN,
    RESIDUAL_OWN_SQUARE,
    RESIDUAL_INSIDE,
    RESIDUAL_RELIABILITY,
    RESIDUAL_MAPS
};

enum VerdictMap
{
    VERDICT_AGAINST,  //!< the evidence against the dominant motion, from 0 to 1
    VERDICT_DISSENT,  //!< from 0 to 1: signs of another motion, which may be too weak to act on alone
    VERDICT_TEXTURED, //!< 0 or 1
    VERDICT_DISTANCE, //!< from the own flow to the dominant motion, squared
    VERDICT_MAPS
};

//! This share of a residual's squared mean is added to its variance, since rounding leaves no less. So a huge
//! change of light is never taken for a perfect match.
const float ROUNDING_SHARE = 2e-6f;

// ---- The survey. Texture is BLOCK_XX + BLOCK_YY. A ramp rises from a threshold to twice that threshold.

//! Keeps the logarithm of a residual of zero finite.
const float LEAST_VARIANCE = 1e-3f;
//! Texture begins to be a signal at this many times the noise.
const float SIGNAL_THRESHOLD = 2.f;
//! A block counts for the gain until its residual is this share of its own variance.
const float GAIN_TOLERANCE = 0.02f;
const float LARGEST_GAIN = 0.5f;
//! The frames are related if the own flow leaves less than this share of the signal's variance, and unrelated
//! from the next.
const float RELATED_SHARE = 0.56f;
const float UNRELATED_SHARE = 0.66f;
//! So many blocks of noise count as unexplained too, since a little signal can match by chance.
const float CHANCE_BLOCKS = 16.f;

// ---- The fit

//! The most reliable block in each square of a lattice is a sample. This many lie along the longer side.
const int SAMPLE_COLUMNS = 24;
//! Rest competes with the velocity of the best sample in each of these regions.
const int REGION_COLUMNS = 5;
const int REGION_ROWS = 3;
const int CANDIDATES = 16;
//! A less reliable block offers its coarse flow if the two differ by more than COARSE_TOLERANCE. A pattern on
//! the sensor, or unequal blur, misleads the fine levels only.
const float FINE_RELIABILITY = 0.5f;
const float COARSE_TOLERANCE = 0.3f;
//! A sample supports a velocity within this distance plus a share of its speed.
const float SUPPORT_TOLERANCE = 0.8f;
const float SUPPORT_PER_SPEED = 0.15f;
//! An unreliable sample's tolerance is up to 1 + this times as wide.
const float LOOSENESS = 2.f;
//! The prior for rest: a factor on its score, and the score that it has without any support.
const float REST_PRIOR = 1.5f;
const float REST_SCORE = 0.3f;
const float SPARSE_REST_SCORE = 0.23f; //!< below SPARSE_WEIGHT
//! Supporters along one line, as on a horizon, count as this share of a square of the same extent.
const float STRIP_SHARE = 0.5f;
const int FIT_ROUNDS = 5;
//! The tolerance shrinks by this factor in each round, down to half of SUPPORT_TOLERANCE.
const float TOLERANCE_DECAY = 0.7f;
//! A motion other than rest begins to be dominant at this share of the samples' weight, and is so at the
//! next.
const float LEAST_SHARE = 0.5f;
const float FULL_SHARE = 0.7f;
//! Only supporters within this distance count for that share, unless the samples' total weight is below the
//! next.
const float CLOSE_TOLERANCE = 0.5f;
const float SPARSE_WEIGHT = 5.f;
//! A slower motion counts as rest.
const float REST_SPEED = 0.5f;
//! The samples' total weight that a motion other than rest needs, in related and in unrelated frames.
const float LEAST_RELATED_WEIGHT = 0.15f;
const float LEAST_UNRELATED_WEIGHT = 3.f;
//! What the terms beyond a shift must explain, of the samples' squared errors and of the residuals in units
//! of the noise; and the same for the shift itself.
const float SAMPLE_SIGNIFICANCE = 0.15f;
const float RESIDUAL_SIGNIFICANCE = 1.25f;
const float SHIFT_SIGNIFICANCE = 0.25f;
//! Blocks whose own flow is further from the homography do not refine it.
const float REFINING_TOLERANCE = 3.f;
//! At most this many rows of blocks refine it.
const int REFINING_ROWS = 48;
//! A slower motion is refined from rest, which needs no warp.
const float UNWARPED_MOTION = 0.015f;
//! The warp gives the rows of a block the motion of their middle, so they share its weights. The vertical
//! motion is rounded to these steps of a pixel, which every row's position can hold.
const float WARP_ROW_STEPS = 1024.f;
//! After a larger correction, the residuals are measured again.
const float SETTLED_CORRECTION = 0.2f;
//! Also after one of this size that explains the next share of them. On clean, fine texture a step leaves up
//! to a third of its length.
const float EXACT_CORRECTION = 0.001f;
const float SETTLED_SHARE_EXPLAINED = 0.1f;

// ---- Bands. Flickering light and a sensor's interference change each row by a gain and an offset of its
// own. If the first residuals show bands, the second are measured without them.

//! With less support than this, the bands may be all that there is to see, as in a drifting grating.
const float BAND_SUPPORT = 10.f;
//! The mean residual must change from one row of blocks to the next as it does BAND_REACH blocks to the
//! right, by more than the noise, in this share of the frame.
const float BANDED_SHARE = 0.08f;
const int BAND_REACH = 8;
//! On the variance of a row's light.
const float BAND_RIDGE = 10.f;
//! A row is summed in this many interleaved parts, whatever the vector width.
const int BAND_PARTS = 16;

// ---- The evidence

//! Weber's law: a change of less than this share of the light counts for little, up to the light that
//! follows.
const float WEBER_SHARE = 0.01f;
const float WEBER_LIMIT = 1000.f;
//! The thresholds of the three kinds of evidence: the own flow explains the block better; a small shift
//! explains a part of the residual; the residual is far above the noise.
const float BETTER_THRESHOLD = 0.45f;
const float SHIFT_THRESHOLD = 0.14f;
const float UNEXPLAINED_THRESHOLD = 8.f;
//! The same for dissent: the share of the residual that a shift explains, and the squared distance of the own
//! flow.
const float DISSENT_THRESHOLD = 0.04f;
const float DISSENT_DISTANCE = 0.04f;
//! Dissent heeds only this share of the variance that Weber's law discounts.
const float DISSENT_WEBER = 0.03f;
//! A block is blank if its squared slopes are below this many times the noise.
const float BLANK_THRESHOLD = 4.f;

//! Gives the blocks, and the homography's coordinates: they run from -1 to 1 along the longer side.
struct BlockGrid
{
    int width, height; //!< of the frames as these kernels see them
    int reduction;     //!< from the finest level to that size: 1 or 2
    float pixel;       //!< the side of such a pixel in the caller's frames
};

} // namespace bioflow
} // namespace cv

#endif
