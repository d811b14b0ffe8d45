// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PUBLISHED_CORTEX_HPP
#define OPENCV_BIOFLOW_PUBLISHED_CORTEX_HPP

#include "../model/model.hpp"

namespace cv {
namespace bioflow {

//! An epsilon that dwarfs every sum turns equation 6 into a constant gain.
const float UNNORMALIZED = 1e20f;

//! What FFV1MT, its extensions and the neural decoder share: V1's filter bank, V2 and MT's lateral
//! connections.
class CortexModel : public Model
{
public:
    //! MT on the finest level, after a warp by the given flow, with the mask of its reliable pixels.
    std::vector<Mat> finestResponses(const Window& window, const Mat& flow, Mat& reliable);

protected:
    CortexModel(const Parameters& parameters, std::unique_ptr<Backend> backend);

    void filter(Pyramid& pyramid) override;

    //! V1 after a warp by flow_. Also writes reliable_.
    void measure(const Window& window, int level, const EnergyBank& bank, EnergyOutput output,
                 const Planes& target);
    EnergyBank bankFor(const Window& window) const;
    void measureContrast(const Level& reference);
    //! V1 and the pooling into drive_. Adaptive pooling needs measureContrast() first.
    void pool(const Window& window, int level);
    void filterTrilaterally(Planes& maps, const Planes& luminance, int level, float range);
    void diffuseFlow(const Planes& luminance);
    void inspect(const Window& window, int level, Inspection& inspection);

    Taps poolingTaps() const { return Taps::gaussian(parameters_.poolingSigma, parameters_.poolingRadius); }

    Planes drive_, reliable_;

private:
    //! [direction][signed speed]
    std::vector<Mat> mtResponses();

    const GaborBank gabor_;
    Planes energy_, amplitudes_, contrast_, confidence_[2];
};

} // namespace bioflow
} // namespace cv

#endif
