// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MODELS_RECURRENT_HPP
#define OPENCV_BIOFLOW_MODELS_RECURRENT_HPP

#include "model.hpp"

namespace cv {
namespace bioflow {

//! The default model. doc/recurrent-model.md describes its stages.
class RecurrentModel final : public Model
{
public:
    RecurrentModel(const Parameters& parameters, std::unique_ptr<Backend> backend);

private:
    //! One direction's flow on one level, with the frames that it relates.
    struct Task
    {
        FrameTriple luminance, bands;
        Planes& flow;
        Planes visibility;
        int level;
    };

    void filter(int index, Level& level) override;
    void refine(const Window& window, int level) override;

    void passBand(Level& level);
    void compete(const Task& task);
    void challenge(const Task& task, const Planes& rivals, float margin);
    void findOcclusions(Task& task, const Planes& opposite, Planes& visibility);
    void fillOcclusions(const Task& task);
    void settle(const Task& task);
    void measure(const Task& task);
    Planes trend(const Task& task);
    void filterEdges(const Task& task, int spacing);
    void inspect(const Task& task, Inspection& inspection);

    const QuadratureBank bank_;
    Competition competition_;
    Planes backward_, visibility_, backwardVisibility_, coarseVisibility_;
    Planes single_, rivals_, tensor_, pastTensor_, residuals_, origin_, gradient_, smallGradient_,
        smallTrend_, trend_;
};

CV_EXPORTS QuadratureBank quadratureBank(const Parameters& parameters);

} // namespace bioflow
} // namespace cv

#endif
