// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_WARP_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_WARP_SETTINGS_HPP

// Bicubic warping.

namespace cv {
namespace bioflow {

/** A symmetric kernel of four taps, as two polynomials with the constant term first.

The two nearer taps have the weight inner(d) at a distance d, and the two further ones outer(2 - d).
*/
struct WarpKernel
{
    float inner[4], outer[4];

#ifdef __cplusplus
    //! Keys' kernel with a = -0.75, which the published models use. It keeps much fine detail, but
    //! moves smooth texture up to 1.5 times as far as it is asked to.
    static WarpKernel keys()
    {
        return {{1, 0, -2.25f, 1.25f}, {0, 0, -0.75f, 0.75f}};
    }

    //! The cubic B-spline plus a multiple of its second derivative (Blu, Thevenaz and Unser, 2001). It moves
    //! smooth texture exactly, and at whole pixels it blurs by [side, 1 - 2 side, side].
    static WarpKernel spline(float side)
    {
        const float excess = side - 1.f / 6;
        return {{1 - 2 * side, 3 * excess, -1, 0.5f}, {0, excess, 0, 1.f / 6}};
    }
#endif
};

} // namespace bioflow
} // namespace cv

#endif
