// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_STEP_HPP

#include "../../model/level_pair.hpp"

namespace cv {
namespace bioflow {

/** Area MST, which sees the whole field: the scene's dominant motion is a rival to every pixel's own.

It wins wherever a block of pixels has no evidence against it. Blank blocks follow their outline, and bars
stay at rest.
*/
class DominantMotionStage
{
public:
    DominantMotionStage(const Parameters& parameters, Workspace& workspace)
        : parameters_(parameters), workspace_(workspace)
    {
    }

    bool isOn() const { return parameters_.useDominantMotion; }
    //! Called once for each frame.
    void filter(Level& finest);
    //! Called with each level's flow before the next step uses it. It keeps the one at a quarter of the
    //! frames' size.
    void observe(const Window& window, int level, const Planes& flow);
    //! Fits the motion to the finest flow before its last update, and gives each block's share of that flow.
    //! warped is the next frame as that flow warps it. The presence may be empty.
    Planes judge(const Window& window, const Planes& warped, const CoarseMap& presence, const Planes& flow);
    //! What it has found, with the flow after that update.
    PoolingInput verdicts(const Window& window, const Planes& flow);
    //! From the finest level to the pixels that the blocks are made of.
    int reductionOf(Size finest) const;
    //! Applies the first three BlendMap maps to that flow, and stops it within the bars. Gives the presence
    //! with what this stage adds to it.
    CoarseMap apply(const Planes& weights, const Planes& flow);

    //! Called with each level's flow before the third frame changes it.
    void observePair(const Window& window, int level, const Planes& flow);
    //! What it kept of the last coarse level. The third frame has no part in it.
    const Planes& pairFlow() const { return pairFlow_; }
    //! Fits the motion anew to a flow of the finest level, and gives it in pixels of the frames. seen has the
    //! pixels that are missing in neither frame, and is empty if none is missing.
    Matx33d homography(const LevelPair& pair, const CoarseMap& presence, const Planes& seen,
                       const Planes& flow);

private:
    void layOut(Size finest);
    void sampleFlow(const Planes& flow, int firstMap);
    void sample(const CoarseMap& presence, const Planes& flow);
    void estimate(const LevelPair& pair, const Planes& flow, const Planes& warped);
    void decide();
    void weigh();
    const Planes& pastResiduals(const Window& window);
    const Planes& halved(const Planes& finest, Planes& buffer);

    const Parameters& parameters_;
    Workspace& workspace_;
    Size finest_;
    BlockGrid grid_{};
    Planes warped_, scene_, pastScene_, bars_;
    Planes pairFlow_, coarsePairFlow_, ownWarp_;
    Mat1f ones_;
    // One value a block:
    Planes blocks_, residuals_, pastResiduals_, pooled_, verdicts_, against_, rays_, weights_;
};

} // namespace bioflow
} // namespace cv

#endif
