// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_MOTION_TENSOR_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_MOTION_TENSOR_SETTINGS_HPP

// V1 and MT pooling of the recurrent model.

#include "../resample/settings.hpp"

namespace cv {
namespace bioflow {

//! Dark adaptation: below this luminance the semi-saturation falls in proportion, down to the share that
//! follows. So the dark part of a frame with a wide range of brightness keeps its weight.
const float DARK_LIGHT = 12.f;
const float DARKEST_SHARE = 0.02f;

//! A 3x3 quadrature Gabor pair without DC at two orientations.
struct QuadratureBank
{
    float side;     //!< outer tap of the envelope [side, 1 - 2 side, side]
    float evenGain; //!< the even filter is evenGain * [-1, 2, -1], the odd one [-0.5, 0, 0.5]
    float semiSaturation;

#ifdef __cplusplus
    // The kernels count in units of the odd filter's middle taps.
    float relativeSide() const
    {
        return side / (1 - 2 * side);
    }
    float relativeEvenGain() const
    {
        return 2 * evenGain;
    }
    float relativeSaturation() const
    {
        return 2 * semiSaturation / (1 - 2 * side);
    }
#endif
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

#ifdef __cplusplus

//! The maps that the motion tensor is made of.
struct MotionTensorInput
{
    Planes reference, warped, flow;
    CoarseMap change; //!< of contrast, which is discounted; it may be empty
    Planes present;   //!< the tensor is weighted by its fourth power; it may be empty
    int rowStep;      //!< with 2, only every second row of the tensor need be written
};

#endif

} // namespace bioflow
} // namespace cv

#endif
