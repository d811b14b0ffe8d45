// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_GABOR_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_GABOR_SETTINGS_HPP

// The spatial Gabor filters of the published models.

#include "../blur/settings.hpp"

namespace cv {
namespace bioflow {

const int MAX_ORIENTATIONS = 16;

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

#ifdef __cplusplus
    static int partner(int k, int orientations)
    {
        return k == 0 ? orientations / 2 : orientations - k;
    }
    //! With a spare pixel, which warping reads with a weight of zero.
    Size storageSize(Size size) const
    {
        return Size(2 * orientations * int(alignSize(size.width + 1, Planes::PAD)), size.height);
    }
#endif
};

} // namespace bioflow
} // namespace cv

#endif
