// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STIMULI_VARIED_HPP
#define OPENCV_BIOFLOW_STIMULI_VARIED_HPP

#include "opencv2/bioflow/stimuli.hpp"

namespace cv {
namespace bioflow {

struct SceneStyle
{
    int halo;     //!< in the truth, each surface reaches so many pixels beyond its outline
    bool isHarsh; //!< faster and more blurred than the model can always follow
};

CV_EXPORTS optflow::stimuli::Sequence variedScene(int seed, Size size, SceneStyle style);

} // namespace bioflow
} // namespace cv

#endif
