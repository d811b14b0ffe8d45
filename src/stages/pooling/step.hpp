// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_POOLING_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_POOLING_STEP_HPP

#include "../../model/level_pair.hpp"
#include "../../parameters/pooling_weights.hpp"

namespace cv {
namespace bioflow {

/** Area MT's adaptive pooling: a weak signal that is coherent over a wide region is motion.

The dominant motion judges each block nearly alone, and so takes faint motion for noise. These networks pool
the evidence of the blocks down a pyramid, blend motions on the way up, and revise those verdicts.
*/
class CV_EXPORTS PoolingStage
{
public:
    PoolingStage(const Parameters& parameters, Workspace& workspace)
        : parameters_(parameters), workspace_(workspace)
    {
    }

    //! Gives the BlendMap maps that take the place of the input's. The other three are of the finest level:
    //! the reference frame, the next one as the own flow warped it, and the share that is present in both, or
    //! nothing.
    Planes revise(PoolingInput input, const Planes& reference, const Planes& warped, const Planes& present);
    //! From the CellMap maps to the OutcomeMap maps.
    const Planes& pool(const Planes& cells);
    //! What the uncertainty reads of the last call, for the finest level. It is empty if there was none.
    const CoarseMap& findings();

private:
    void loadNetworks();
    void poolCoarseLevels(const Planes& cells);
    const Planes& blendFinest(const Planes& cells, int maps);

    const Parameters& parameters_;
    Workspace& workspace_;
    Network trust_{}, blends_[POOLING_LEVELS]{};
    CoarseMap findings_;
    Planes present_, finestDetail_, detail_, cells_, surrounds_, parents_, pools_[POOLING_LEVELS], beliefs_,
        outcome_;
    bool hasCoarseLevels_ = false; //!< of the cells of the last revision
};

} // namespace bioflow
} // namespace cv

#endif
