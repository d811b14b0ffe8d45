// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_COMPLEX_CELLS_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_COMPLEX_CELLS_SETTINGS_HPP

// The complex cells that the search compares.

#include "../../maps/planes.hpp"

namespace cv {
namespace bioflow {

//! The byte of a cell whose response equals its normalising energy.
const float CELL_GAIN = 400.f;
//! Replicated cells on each side, so that a patch one pixel outside the frame can be read.
const int CELL_MARGIN = 4;

#ifdef __cplusplus

/** Eight directions of contrast at each pixel, as bytes.

A patch is the cells at 1 and 3 pixels to each side of its centre. Even and odd columns are stored apart, so
that a row of a patch is 32 consecutive bytes.
*/
struct ComplexCells
{
    enum
    {
        DIRECTIONS = 8,
        MARGIN = CELL_MARGIN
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

#endif

} // namespace bioflow
} // namespace cv

#endif
