// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_TURN_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_TURN_STEP_HPP

#include "../missing_pixels/step.hpp"
#include "../search/step.hpp"
#include "spiral_cells.hpp"

namespace cv {
namespace bioflow {

/** Finds a large turn or zoom of the camera, and undoes it in a copy of the next frame.

The other stages then measure the flow to that copy, which is what moves besides the camera.
*/
class TurnStage
{
public:
    //! complete(pyramid) fills the coarser levels from the finest, and filters them.
    TurnStage(Workspace& workspace, LongRangeSystem& matches, MissingPixels& missingPixels,
              std::function<void(Pyramid&)> complete)
        : workspace_(workspace), matches_(matches), missingPixels_(missingPixels),
          complete_(std::move(complete)), spiralCells_(workspace)
    {
    }

    //! Searches the pair for matches, and gives the window that they are now of: this one, or the reference
    //! frame with the copy. initial may be empty.
    Window search(const Window& window, const Planes& initial);

    // These turn what was measured in that window into what holds for the real frames.
    bool hasTurned() const { return motion_ != Matx33d::eye(); }
    const Planes& forward(const Planes& flow);
    const Planes& backward(const Planes& flow);
    //! The homography in pixels of the frames, which have this many for each of the finest level.
    Matx33d motionAt(int reduction) const;
    //! The UncertaintyMap maps, in place.
    void correct(const Planes& uncertainty, const Planes& flow);

private:
    enum SampledMap
    {
        SAMPLED_U,
        SAMPLED_V,
        SAMPLED_WEIGHT,
        SAMPLED_CLARITY,
        SAMPLED_MAPS
    };

    //! A few of the last matches, on the host.
    struct Sample
    {
        Mat1f operator[](int map) const
        {
            return maps.rowRange(map * maps.rows / SAMPLED_MAPS, (map + 1) * maps.rows / SAMPLED_MAPS);
        }

        Mat1f maps;
        double clarity, strain;
    };

    void sample(Size finest);
    Matx33d fitted(Size finest) const;
    Matx33d guess(const Pyramid& reference, const Pyramid& next);
    //! Whether undoing the guess gives more matches. It also improves the guess.
    bool tryTurn(const Pyramid& reference, const Pyramid& next);
    void searchTurned(const Pyramid& reference, const Pyramid& next);
    const Planes& along(const Planes& flow, Size size, const Matx33d& before, const Matx33d& after);

    Workspace& workspace_;
    LongRangeSystem& matches_;
    MissingPixels& missingPixels_;
    const std::function<void(Pyramid&)> complete_;
    SpiralCells spiralCells_;
    Matx33d motion_ = Matx33d::eye(); //!< in pixels of the finest level
    Pyramid turned_;
    Sample sample_{};
    Planes sampled_, flow_, reduced_;
};

} // namespace bioflow
} // namespace cv

#endif
