// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_TREND_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_TREND_STEP_HPP

#include "../../model/model.hpp"

namespace cv {
namespace bioflow {

//! The flow's pooled gradient, which costs no smoothness.
class Trend
{
public:
    Trend(const Parameters& parameters, Workspace& workspace) : parameters_(parameters), workspace_(workspace)
    {
    }

    //! Empty if the trend is turned off.
    Planes of(const Planes& flow);

private:
    const Parameters& parameters_;
    Workspace& workspace_;
    Planes smallFlow_, gradient_, pooledGradient_, smallTrend_, trend_;
};

} // namespace bioflow
} // namespace cv

#endif
