// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_MOTION_TENSOR_SHARED_FILTERS_HPP
#define OPENCV_BIOFLOW_STAGES_MOTION_TENSOR_SHARED_FILTERS_HPP

// The quadrature filters of V1, and the tensor that their normalised energies give.

#include "../../lanes/sampling.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

enum Derivative
{
    D_X,
    D_Y,
    D_T,
    D_CONTRAST, //!< by the logarithm of the contrast: the mean frame itself
    DERIVATIVES
};

enum Channel
{
    EVEN_X,
    ODD_X,
    EVEN_Y,
    ODD_Y,
    CHANNELS
};

//! w is 3x3 values, row by row.
inline void filter3x3(const Vec* w, Vec side, Vec evenGain, Vec z[CHANNELS][D_CONTRAST], int d)
{
    const Vec corners = (w[0] + w[2]) + (w[6] + w[8]), across = w[3] + w[5], down = w[1] + w[7],
              diagonal = w[8] - w[0], antidiagonal = w[2] - w[6];
    z[EVEN_X][d] = vfma(vfma(down, -2.f, corners), side, vfma(w[4], -2.f, across)) * evenGain;
    z[ODD_X][d] = vfma(diagonal + antidiagonal, side, w[5] - w[3]);
    z[EVEN_Y][d] = vfma(vfma(across, -2.f, corners), side, vfma(w[4], -2.f, down)) * evenGain;
    z[ODD_Y][d] = vfma(diagonal - antidiagonal, side, w[7] - w[1]);
}

inline void addOrientation(const Vec* even, const Vec* odd, Vec weight, Vec least, Vec* tensor)
{
    const Vec xx = vfma(even[D_X], even[D_X], odd[D_X] * odd[D_X]),
              yy = vfma(even[D_Y], even[D_Y], odd[D_Y] * odd[D_Y]), gain = weight / (xx + yy + least);
    tensor[J_XX] = vfma(xx, gain, tensor[J_XX]);
    tensor[J_YY] = vfma(yy, gain, tensor[J_YY]);
    tensor[J_XY] = vfma(vfma(even[D_X], even[D_Y], odd[D_X] * odd[D_Y]), gain, tensor[J_XY]);
    tensor[J_XT] = vfma(vfma(even[D_X], even[D_T], odd[D_X] * odd[D_T]), gain, tensor[J_XT]);
    tensor[J_YT] = vfma(vfma(even[D_Y], even[D_T], odd[D_Y] * odd[D_T]), gain, tensor[J_YT]);
    tensor[J_TT] = vfma(vfma(even[D_T], even[D_T], odd[D_T] * odd[D_T]), gain, tensor[J_TT]);
}

//! The semi-saturation falls in the dark.
inline void tensorOf(Vec z[CHANNELS][D_CONTRAST], Vec weight, Vec light, Vec saturation, Vec* tensor)
{
    const Vec faintest = vclamp(fabs(light) * (1 / DARK_LIGHT), DARKEST_SHARE, 1.f) * saturation;
    addOrientation(z[EVEN_X], z[ODD_X], weight, faintest * faintest, cleared(tensor, TENSOR_MAPS));
    addOrientation(z[EVEN_Y], z[ODD_Y], weight, faintest * faintest, tensor);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
