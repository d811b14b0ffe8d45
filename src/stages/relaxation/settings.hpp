// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_RELAXATION_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_RELAXATION_SETTINGS_HPP

// Red-black over-relaxation of the robust data and smoothness terms. A residual E has the weight
// 1 / sqrt(E + dataEpsilon^2 + (E / outlierResidual)^2). The link to a neighbour whose flow differs by d has
// the weight smoothness * g / sqrt(|d|^2 + smoothnessEpsilon^2), where g falls at edges of luminance.

#include "../stillness/settings.hpp"

namespace cv {
namespace bioflow {

//! One update moves the flow no further, in pixels of its level: the filters cannot measure more.
const float LARGEST_STEP = 2.f;
//! Relaxation runs on 16-bit integers, with this many steps per pixel of change. They saturate at 8 pixels.
const float RELAXATION_STEPS = 4096.f;
//! A cell's links share this many 32768ths, which leaves room for rounding.
const float LINK_SHARES = 32760.f;
const float STEPS_PER_SHARES = RELAXATION_STEPS / LINK_SHARES;
const float HALF_PER_SHARES = 16384.f * 32768.f / LINK_SHARES;

const int MOST_SWEEPS = 20;

struct Relaxation
{
    int sweeps;
    float overRelaxation;
    float smoothness;
    float dataEpsilon, smoothnessEpsilon; //!< Charbonnier constants
    float outlierResidual;
    float edgeContrast, edgeFloor; //!< the luminance gate
    float damping;                 //!< holds the flow still where there is no evidence
    //! 1 or 2. V1's filters overlap so much that every second row of the tensor, counted twice, can stand for
    //! all.
    int rowStep;

#ifdef __cplusplus
    //! 1 - overRelaxation, in 32768ths.
    int keptShare() const
    {
        return saturate_cast<short>((1 - overRelaxation) * 32768);
    }
#endif
};

#ifdef __cplusplus

//! The maps of one relaxation. trend may be empty.
struct RelaxationInput
{
    Planes tensor;
    Planes origin; //!< the flow at which the tensor was measured; empty if that is flow
    Planes flow;   //!< the flow to improve
    Planes luminance;
    Planes trend; //!< du/dx, dv/dx, du/dy, dv/dy that cost no smoothness
    StillBlocks still;
};

#endif

} // namespace bioflow
} // namespace cv

#endif
