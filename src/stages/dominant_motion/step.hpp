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
    //! Called with each level's finished flow. It keeps the one at a quarter of the frames' size.
    void observe(const Window& window, int level, const Planes& flow);
    //! Changes the finest flow. warped is the next frame as a recent form of that flow warped it. The flow is
    //! scaled by the presence, which may be empty. Gives the presence with what this stage adds to it.
    CoarseMap apply(const LevelPair& pair, const Planes& warped, const CoarseMap& presence,
                    const Planes& flow);
    //! Of the finished flow, in pixels of the frames. If the stage is off, this call fits it. seen has the
    //! pixels that are missing in neither frame, and is empty if none is missing.
    Matx33d homography(const Window& window, const CoarseMap& presence, const Planes& seen,
                       const Planes& flow);

private:
    void layOut(Size finest);
    void sampleFlow(const Planes& flow, int firstMap);
    const Planes& reduced(const Planes& finest, Planes& buffer);
    void sample(const CoarseMap& presence, const Planes& flow);
    void estimate(const LevelPair& pair, const Planes& warped);
    void decide();

    const Parameters& parameters_;
    Workspace& workspace_;
    Size finest_;
    BlockGrid grid_{};
    Planes reference_, warped_, ownWarp_, scene_, bars_;
    Mat1f ones_;
    // One value a block:
    Planes blocks_, residuals_, pooled_, verdicts_, against_, rays_, weights_;
};

} // namespace bioflow
} // namespace cv

#endif
