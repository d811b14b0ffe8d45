// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PUBLISHED_NEURAL_HPP
#define OPENCV_BIOFLOW_PUBLISHED_NEURAL_HPP

#include "../parameters/weights.hpp"
#include "cortex.hpp"

namespace cv {
namespace bioflow {

//! The network of Medathati et al. 2015, section 3.4: one regression on the V1 energies of all scales.
class NeuralModel final : public CortexModel
{
public:
    explicit NeuralModel(const Parameters& parameters);

    //! The network's input at the given pixels, one row each.
    Mat inputsAt(const Window& window, const std::vector<Point>& pixels);

private:
    void refine(const Window& whole, int level) override;

    void measureInputs(const Window& window, int level);
    void regress(const LayerWeights& weights);

    std::vector<Planes> inputs_; //!< by level
    Planes cells_, hidden_[2];
};

} // namespace bioflow
} // namespace cv

#endif
