// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CELLS_HPP
#define OPENCV_BIOFLOW_CELLS_HPP

#include "opencv2/bioflow/flow.hpp"

namespace cv {
namespace optflow {

//! @addtogroup bioflow
//! @{

/** @brief The responses of a model's cells to one stimulus.

Each map is CV_32FC1 of the frames' size. Map `i * speeds.size() + s` is for orientation or direction i, and
for speed s. A cell with a negative speed prefers the opposite direction. Angles are in radians, from the x
axis towards y, which points down.
*/
struct CellResponses
{
    std::vector<float> orientations; //!< of the V1 cells: the normals, over half the circle
    std::vector<float> directions;   //!< of the MT cells, over the whole circle
    std::vector<float> speeds;       //!< signed and ascending, in pixels per frame
    //! The motion energy before any root or normalisation, in the frames' units squared. Only FFV1MT,
    //! FFV1MT-TF and AMPD have it.
    std::vector<Mat> energy;
    std::vector<Mat> v1; //!< for those models, equation 6 of Solari et al. 2015
    std::vector<Mat> mt; //!< and equation 7
};

/** @brief Shows a stimulus to a model's cells, as a physiologist does.

The cells see the frames as they are: on one scale, without a warp, and without adaptation to their light or
contrast. The model gives only its parameters, and is not changed.
@param model of any preset
@param frames two or more of one size and type, with finite pixels. The responses are to the motion that
follows frame (size - 1) / 2.
*/
CV_EXPORTS CellResponses probeCells(const BioInspiredFlow& model, InputArrayOfArrays frames);

//! How well two predictions explain a cell's direction tuning under plaids (@cite Movshon1985).
struct PatternIndex
{
    double patternCorrelation;   //!< the partial correlation with the tuning under a grating
    double componentCorrelation; //!< and with the sum of the tunings to the plaid's two gratings
    double patternZ;             //!< Fisher's transform of the first, times sqrt(directions - 3)
    double componentZ;           //!< the same of the second

    //! The usual criterion: one score exceeds the other, and zero, by 1.28.
    bool isPattern() const { return patternZ - std::max(componentZ, 0.) > 1.28; }
    //! @copybrief isPattern
    bool isComponent() const { return componentZ - std::max(patternZ, 0.) > 1.28; }
};

/** @brief Classes a cell as selective for the motion of patterns or of their components.
@param grating its responses to at least 6 directions of a grating, at even steps around the circle
@param plaid its responses to plaids that move in the same directions
@param halfAngle from a plaid's direction to that of each of its gratings; a whole number of those steps
*/
CV_EXPORTS PatternIndex patternIndex(const std::vector<double>& grating, const std::vector<double>& plaid,
                                     double halfAngle);

//! @}

} // namespace optflow
} // namespace cv

#endif
