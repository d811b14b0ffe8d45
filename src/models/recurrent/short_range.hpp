// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MODELS_RECURRENT_SHORT_RANGE_HPP
#define OPENCV_BIOFLOW_MODELS_RECURRENT_SHORT_RANGE_HPP

#include "level_pair.hpp"
#include "trend.hpp"

namespace cv {
namespace bioflow {

//! Warping, V1, MT pooling, lateral interaction and the medians: they improve a flow by up to a few pixels.
class ShortRangeSystem
{
public:
    ShortRangeSystem(const Parameters& parameters, Workspace& workspace);

    //! inspection may be null.
    void refine(const LevelPair& pair, Planes& flow, Inspection* inspection);

private:
    void warpAndRelax(const LevelPair& pair, RelaxationInput input, const Relaxation& settings,
                      Inspection* inspection, Planes& flow);
    void weightedMedian(const LevelPair& pair, int spacing, Planes& flow);
    void inspect(const LevelPair& pair, Inspection& inspection);

    const Parameters& parameters_;
    Workspace& workspace_;
    const QuadratureBank bank_;
    Planes warped_, tensor_, origin_;
    Trend trend_;
};

CV_EXPORTS QuadratureBank quadratureBank(const Parameters& parameters);

} // namespace bioflow
} // namespace cv

#endif
