// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_HUE_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_HUE_STEP_HPP

#include "../../model/model.hpp"

namespace cv {
namespace bioflow {

//! Makes edges of hue visible where the luminance has none. It does nothing for a grey frame.
class HueStage
{
public:
    HueStage(const Parameters& parameters, Workspace& workspace)
        : parameters_(parameters), workspace_(workspace)
    {
    }

    //! Changes the finest level's luminance in place.
    void apply(InputArray frame, const Planes& exposure, const Planes& luminance);
    //! The first two OpponentMap maps of that frame, at some smaller size; empty if it was grey.
    Planes chroma() const { return opponents_.part(0, 2); }

private:
    const Parameters& parameters_;
    Workspace& workspace_;
    Planes opponents_, reduced_, edges_, pooled_;
};

} // namespace bioflow
} // namespace cv

#endif
