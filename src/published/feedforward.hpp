// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PUBLISHED_FEEDFORWARD_HPP
#define OPENCV_BIOFLOW_PUBLISHED_FEEDFORWARD_HPP

#include "cortex.hpp"

namespace cv {
namespace bioflow {

//! FFV1MT, FFV1MT-TF and AMPD, with a decoder that reads MT on each level.
class FeedforwardModel final : public CortexModel
{
public:
    FeedforwardModel(const Parameters& parameters, std::unique_ptr<Backend> backend);

private:
    void refine(const Window& window, int level) override;

    Readout readouts_[MAX_WINDOW + 1]; //!< by the number of frames, made on first use
};

} // namespace bioflow
} // namespace cv

#endif
