// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_STAGES_HPP
#define OPENCV_BIOFLOW_KERNELS_STAGES_HPP

// What each kernel needs to know besides its maps. Stages know nothing of presets or of the API object.

#include "long_range_stages.hpp"

#include <cmath>
#include <vector>

namespace cv {
namespace bioflow {

//! The published models see a mean of 0 and this mean absolute deviation, as in a well-exposed 8-bit picture.
const float NOMINAL_CONTRAST = 40.f;
const float NOMINAL_RANGE = 255.f;
//! Larger magnitudes count as missing, like NaN, since differences between them would overflow.
const float LARGEST_PIXEL = 1e30f;
//! A given flow beyond this is unknown, as in a .flo file.
const float LARGEST_FLOW = 1e6f;
//! One update moves the flow no further, in pixels of its level: the filters cannot measure more.
const float LARGEST_STEP = 2.f;
//! Keys' a. This keeps more of the band that V1 is tuned to than -0.5 does.
const float CUBIC_SLOPE = -0.75f;
//! confidence = c / (c + CONTRAST + PER_RESIDUAL * r) / (1 + PER_VARIATION * g), from the EvidenceMap values.
const float CONFIDENCE_CONTRAST = 0.1f, CONFIDENCE_PER_RESIDUAL = 2.5f, CONFIDENCE_PER_VARIATION = 3.f;

enum Limits
{
    MAX_RADIUS = 15, //!< of any filter; it must stay within Planes::PAD
    MAX_ORIENTATIONS = 16,
    MAX_SPEEDS = 6, //!< positive ones
    MAX_WINDOW = 5,
    MAX_DIRECTIONS = 32,
    MAX_MEDIAN_RADIUS = 5,
    MAX_MEDIAN_SAMPLES = 61,
    MEDIAN_BISECTIONS = 4,
    LEAST_LIKENESS = 300, //!< of 65536, in the weighted median
    MAX_POOL_RADIUS = 5,
    COMPETITION_RADIUS = 2,
    SPECK_RANGES = 2,
};

struct Retina
{
    //! 1, 2 or 4; above 1 it needs limitsSpecks.
    int reduction;
    //! A pixel lies no further beyond its eight neighbours than SPECK_RANGES times their range. A dot on a
    //! perfectly flat ground stays as it is. 16-bit pixels then count from the first one.
    bool limitsSpecks;
};

//! The half of a symmetric filter, from its centre outwards.
struct Taps
{
    int radius = 0;
    float weight[MAX_RADIUS + 1] = {1.f};

    CV_EXPORTS static Taps gaussian(double sigma, int radius);
    //! Cut at 2.5 sigma.
    CV_EXPORTS static Taps gaussian(double sigma);
    //! Halves the same frequency as that Gaussian does, and falls more steeply around it.
    static Taps lowPass(double sigma);
};

//! Target pixel x reads the source at (x + 0.5) * step - 0.5. Even maps are scaled by gain.x, odd by gain.y.
struct Resampling
{
    Point2f step{1.f, 1.f};
    Point2f gain{1.f, 1.f};

    static Resampling between(Size source, Size target)
    {
        Resampling resampling;
        resampling.step =
            Point2f(float(source.width) / float(target.width), float(source.height) / float(target.height));
        return resampling;
    }
};

// ---- The recurrent model

struct RobustAdaptation
{
    int distance;   //!< between the pixels whose differences are the contrast; at most Planes::PAD
    float contrast; //!< that the frame's typical one becomes
    int rows;       //!< of each column of so many, only the first pixel with any contrast is measured
};

//! A 3x3 quadrature Gabor pair without DC at two orientations.
struct QuadratureBank
{
    float side;     //!< outer tap of the envelope [side, 1 - 2 side, side]
    float evenGain; //!< the even filter is evenGain * [-1, 2, -1], the odd one [-0.5, 0, 0.5]
    float semiSaturation;

    // The kernels count in units of the odd filter's middle taps.
    float relativeSide() const { return side / (1 - 2 * side); }
    float relativeEvenGain() const { return 2 * evenGain; }
    float relativeSaturation() const { return 2 * semiSaturation / (1 - 2 * side); }
};

//! The energy of the cell tuned to the residual velocity (u, v) is (u, v, 1) J (u, v, 1)'.
enum TensorMap
{
    J_XX,
    J_XY,
    J_YY,
    J_XT,
    J_YT,
    J_TT,
    TENSOR_MAPS
};

struct Relaxation
{
    int sweeps;
    float overRelaxation;
    float smoothness;
    float dataEpsilon, smoothnessEpsilon; //!< Charbonnier constants
    float outlierResidual;
    float edgeContrast, edgeFloor; //!< the luminance gate
    float damping;                 //!< holds the flow still where there is no evidence

    //! 1 - overRelaxation, in 32768ths.
    int keptShare() const { return saturate_cast<short>((1 - overRelaxation) * 32768); }
};

//! Relaxation runs on 16-bit words, with so many for a pixel of change. They saturate at 8 pixels.
const float RELAXATION_STEPS = 4096.f;
//! A cell's links share this many 32768ths, which leaves room for rounding.
const float LINK_SHARES = 32760.f, HALF_PER_SHARES = 16384.f * 32768.f / LINK_SHARES;

//! The maps that the motion tensor is made of. change, of contrast, is discounted; it may be empty.
struct MotionInput
{
    Planes reference, warped, flow, change;
};

//! The maps of one relaxation. trend may be empty.
struct RelaxationInput
{
    Planes tensor;
    Planes origin; //!< the flow at which the tensor was measured; empty if that is flow
    Planes flow;   //!< the flow to improve
    Planes luminance;
    Planes trend; //!< du/dx, dv/dx, du/dy, dv/dy that cost no smoothness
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

/** The samples are the black squares of a chequerboard, which reach further than a full grid at equal cost.

It works on 16-bit words. Velocities and luminance wrap around, which leaves their differences right.
*/
struct WeightedMedian
{
    int radius, spacing; //!< samples on each side, and pixels between them
    float edgeContrast;  //!< halves a sample's weight, as do these two:
    float residual, compression;
    float minJump; //!< smoother flow is left alone
    float steps;   //!< words for a pixel of velocity; a power of two

    int samples() const { return 2 * radius * (radius + 1) + 1; }
    int minJumpSteps() const { return int(std::min(minJump * steps, 32766.f)); }
    //! The weights' sum fits a signed word.
    float largestWeight() const { return std::floor(32767.f / float(samples())) - 1; }
};

//! Words for an edgeContrast of luminance.
const float MEDIAN_CONTRAST_STEPS = 40.f;
//! What is rounded to a word is first held within this.
const float LARGEST_WHOLE = 4e6f;

enum EvidenceMap
{
    EVIDENCE_CONTRAST,
    EVIDENCE_RESIDUAL,
    EVIDENCE_VARIATION,
    EVIDENCE_MAPS
};

// ---- The published models

/** The spatial filters of Solari et al. 2015, equation 1, for theta = k pi / orientations.

Responses are stored as one map with all orientations of a pixel side by side, so that warping fetches them
with whole vectors. Quad k of a pixel holds (even, odd) of orientation k, then those of its partner.
*/
struct GaborBank
{
    int orientations, radius;
    Taps envelope;
    //! For k = 0 to orientations / 2. The mirrored orientation shares these passes.
    Taps cosX[MAX_ORIENTATIONS / 2 + 1], sinX[MAX_ORIENTATIONS / 2 + 1];
    Taps cosY[MAX_ORIENTATIONS / 2 + 1], sinY[MAX_ORIENTATIONS / 2 + 1];
    float dc[MAX_ORIENTATIONS / 2 + 1]; //!< of the even filter, removed with the envelope

    static int partner(int k, int orientations) { return k == 0 ? orientations / 2 : orientations - k; }
    //! With a spare pixel, which warping reads with a weight of zero.
    Size storageSize(Size size) const
    {
        return Size(2 * orientations * int(alignSize(size.width + 1, Planes::PAD)), size.height);
    }
};

enum class EnergyOutput
{
    Cells,    //!< [orientation][speed], for the 2 * speeds + 1 signed speeds in ascending order
    Opponent, //!< [orientation][positive speed]: E(theta, v) - E(theta, -v)
    Drive     //!< [positive speed][x, y]: the opponent maps weighted by cos(theta) and sin(theta)
};

//! The temporal filters, energy and normalisation of equations 2 to 6, for one window.
struct EnergyBank
{
    int orientations, speeds, frames, reference;
    float cosT[MAX_SPEEDS + 1][MAX_WINDOW], sinT[MAX_SPEEDS + 1][MAX_WINDOW]; //!< row 0 is the static cell
    float cosTheta[MAX_ORIENTATIONS], sinTheta[MAX_ORIENTATIONS];
    int roots; //!< square roots taken of the energy
    float epsilon;
    float threshold; //!< of the reference frame's mean energy; pixels below it are unreliable
    int border;      //!< as are those this near the edge

    int maps(EnergyOutput output) const
    {
        return output == EnergyOutput::Cells      ? orientations * (2 * speeds + 1)
               : output == EnergyOutput::Opponent ? orientations * speeds
                                                  : 2 * speeds;
    }
};

enum V2Map
{
    V2_CONFIDENCE,
    V2_STRUCTURE,
    V2_MAPS
}; //!< C of AMPD's equation 6, and |R|^2 / r_max

//! AMPD's equations 7 to 9.
struct AdaptivePooling
{
    int radius;
    float maxSigma, eta;
    float slope, shift, gradientThreshold;
};

//! Solari et al., equation 10, and with a confidence map AMPD's equations 10 to 14. f(s) = exp(-s^2 / mu^2).
struct Diffusion
{
    int radius, spacing;
    float alpha, beta, gamma;
    float confidenceRate;
};

//! Solari et al., equation 12.
struct FillingIn
{
    int radius;
    float alpha, gamma;
};

//! Turns the MT population exp(gain * (cos(d) X + sin(d) Y)) into a velocity.
struct Readout
{
    int directions, speeds;
    float cosD[MAX_DIRECTIONS], sinD[MAX_DIRECTIONS]; //!< with the MT gain
    //! [direction][positive speed][cell tuned to +v, cell tuned to -v][x, y], applied to (response - 1).
    //! For a Gaussian fit, the preferred velocities of those cells.
    std::vector<float> weights;
    float fitVariance = 0; //!< of the Gaussian; 0 selects the linear readout
};

} // namespace bioflow
} // namespace cv

#endif
