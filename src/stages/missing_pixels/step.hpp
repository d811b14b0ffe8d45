// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_MISSING_PIXELS_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_MISSING_PIXELS_STEP_HPP

#include "../../model/level_pair.hpp"

namespace cv {
namespace bioflow {

//! Pixels that are NaN or infinite make no edges and give no evidence, in either frame.
class MissingPixels
{
public:
    explicit MissingPixels(Workspace& workspace) : workspace_(workspace) {}

    //! Fills in the luminance where the grey frame is missing.
    void fill(const Planes& grey, bool integerPixels, const Planes& luminance);
    //! Tells the levels of the frame that was filled last how much of each pixel is present.
    void mark(Pyramid& pyramid);
    //! How much is present in both frames, along the flow. It is empty if nothing is missing.
    Planes presentInBoth(const LevelPair& pair, const Planes& flow);

private:
    Workspace& workspace_;
    bool found_ = false;
    std::vector<Planes> pulled_, filled_;
    Planes both_;
};

} // namespace bioflow
} // namespace cv

#endif
