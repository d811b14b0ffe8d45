// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MODELS_THIRD_FRAME_HPP
#define OPENCV_BIOFLOW_MODELS_THIRD_FRAME_HPP

#include "short_range.hpp"

namespace cv {
namespace bioflow {

/** Fills in what the next frame hides from how it moved before.

A pair leaves its flow with its second frame, as arrivals. They depend on that pair alone, so a stream has
them from its last field, and still equals calcSequence().
*/
class ThirdFrame
{
public:
    ThirdFrame(const Parameters& parameters, Workspace& workspace);

    //! presence may be empty.
    void remember(const LevelPair& pair, const Planes& flow, const Planes& presence, Planes& arrivals);
    //! Follows remember(), with its flow and arrivals.
    void recall(const Planes& past, const Planes& arrivals, Planes& flow);

private:
    const Parameters& parameters_;
    Workspace& workspace_;
    const std::vector<Point> samples_;
    Planes warped_, mismatch_, cost_, sight_;
};

} // namespace bioflow
} // namespace cv

#endif
