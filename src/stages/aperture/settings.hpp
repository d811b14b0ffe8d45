// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_APERTURE_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_APERTURE_SETTINGS_HPP

// The aperture problem. Stripes fit any motion along them, and a repeating pattern fits several motions, so
// matches say little about either. The slowest shift of the whole frame is therefore measured from rest, by
// gradients. It becomes the dominant motion if it fits as well as the flow that the matches gave.

namespace cv {
namespace bioflow {

//! The sums are over runs of pixels of the finest level. They lie side by side in a table of this size.
const int APERTURE_RUN = 16;
const int APERTURE_COLUMNS = 128;
const int APERTURE_ROWS = 16;
//! The runs keep this far from the border, and a shift of more is left to the search.
const int APERTURE_MARGIN = 8;
const int APERTURE_ROUNDS = 8;

enum ApertureSum
{
    APERTURE_X, //!< the slopes of the reference frame
    APERTURE_Y,
    APERTURE_T, //!< the residual of the shift
    APERTURE_OWN,
    APERTURE_XX,
    APERTURE_XY,
    APERTURE_YY,
    APERTURE_XT,
    APERTURE_YT,
    APERTURE_TT,
    APERTURE_OWN_SQUARE,
    APERTURE_OWN_SPEED, //!< weighted by the texture, since the own flow of a blank region is noise
    APERTURE_SUMS
};

//! The outer weight of Scharr's filter, whose slopes point the right way even on sharp stripes.
const float APERTURE_SIDE = 0.1875f;
//! This share of the texture holds back the motion along stripes.
const float APERTURE_RIDGE = 0.05f;
//! A step that explains less of the residual is the last.
const float APERTURE_PROGRESS = 0.002f;
//! The shift may leave this share of what rest leaves. It may also leave the next factor times what the own
//! flow does, plus the third share of what rest does.
const float APERTURE_REST_SHARE = 0.6f;
const float APERTURE_OWN_FACTOR = 1.08f;
const float APERTURE_SLACK = 0.003f;
//! The frame has one orientation if its texture's determinant is below this share of its squared trace.
const float ONE_ORIENTATION = 0.08f;
//! Otherwise the own flow must be faster than this factor times the shift, plus the next, in pixels.
const float FASTER_FACTOR = 1.5f;
const float FASTER_MARGIN = 0.3f;

//! The first pixel of a run along one axis. Steps of an irrational share never fall in with a pattern.
static inline int apertureStart(int run, int axis, int side)
{
    const int share = (run * (axis == 0 ? 49472 : 37345)) & 0xFFFF;
    return APERTURE_MARGIN + (share * (side - 2 * APERTURE_MARGIN - (axis == 0 ? APERTURE_RUN : 0)) >> 16);
}

static inline bool hasAperture(int width, int height)
{
    return width > 2 * APERTURE_MARGIN + APERTURE_RUN && height > 2 * APERTURE_MARGIN;
}

struct SlowestShift
{
    float u, v;
    float atRest; //!< the variance of the residual
    int rounds;
    int isDone, wins;
};

static inline float apertureCovariance(const float* sums, int product, int first, int second)
{
    const float share = 1.f / (APERTURE_COLUMNS * APERTURE_ROWS);
    return sums[product] * share - sums[first] * share * (sums[second] * share);
}

//! One Gauss-Newton step from the sums at the shift so far, or else the verdict on it.
static inline SlowestShift advanced(SlowestShift shift, const float* sums)
{
    const float xx = apertureCovariance(sums, APERTURE_XX, APERTURE_X, APERTURE_X),
                xy = apertureCovariance(sums, APERTURE_XY, APERTURE_X, APERTURE_Y),
                yy = apertureCovariance(sums, APERTURE_YY, APERTURE_Y, APERTURE_Y),
                xt = apertureCovariance(sums, APERTURE_XT, APERTURE_X, APERTURE_T),
                yt = apertureCovariance(sums, APERTURE_YT, APERTURE_Y, APERTURE_T),
                tt = apertureCovariance(sums, APERTURE_TT, APERTURE_T, APERTURE_T),
                own = apertureCovariance(sums, APERTURE_OWN_SQUARE, APERTURE_OWN, APERTURE_OWN);
    const float ridge = APERTURE_RIDGE * (xx + yy) + 1e-6f, a = xx + ridge, c = yy + ridge,
                du = (xy * yt - c * xt) / (a * c - xy * xy), dv = (xy * xt - a * yt) / (a * c - xy * xy);
    if (shift.rounds++ == 0)
        shift.atRest = tt;
    const float u = shift.u + du, v = shift.v + dv;
    if (-(du * xt + dv * yt) > APERTURE_PROGRESS * tt && shift.rounds < APERTURE_ROUNDS)
    {
        shift.isDone = u * u + v * v > (float)(APERTURE_MARGIN * APERTURE_MARGIN);
        shift.u = u;
        shift.v = v;
        return shift;
    }
    const float spare =
        (sums[APERTURE_OWN_SPEED] / (sums[APERTURE_XX] + sums[APERTURE_YY] + 1e-6f) - FASTER_MARGIN) /
        FASTER_FACTOR;
    const bool fits = tt < APERTURE_REST_SHARE * shift.atRest &&
                      tt < APERTURE_OWN_FACTOR * own + APERTURE_SLACK * shift.atRest,
               isAmbiguous = xx * yy - xy * xy < ONE_ORIENTATION * (xx + yy) * (xx + yy) ||
                             (spare > 0.f && spare * spare > u * u + v * v);
    shift.isDone = 1;
    shift.wins = fits && isAmbiguous;
    return shift;
}

} // namespace bioflow
} // namespace cv

#endif
