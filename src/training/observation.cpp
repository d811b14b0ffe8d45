// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "observation.hpp"
#include "../recurrent/recurrent.hpp"

namespace cv {
namespace bioflow {

Mat observe(const Parameters& parameters, const std::vector<Mat>& frames, Observations& observations)
{
    CV_Assert((parameters.models & RECURRENT) && (frames.size() == 2 || frames.size() == 3));
    RecurrentModel model(parameters, createCpuBackend());
    model.observations = &observations;
    model.setFrameSize(frames[0].size());
    Pyramid pyramids[3];
    const int count = int(frames.size());
    for (int i = 0; i < count; i++)
    {
        CV_Assert(!frames[i].empty() && frames[i].size() == frames[0].size() &&
                  frames[i].type() == frames[0].type() &&
                  (frames[i].channels() == 1 || frames[i].channels() == 3));
        model.prepare(frames[i], pyramids[i]);
    }
    Inspection inspection;
    Mat flow, unused;
    model.estimate({{pyramids, pyramids + 1, pyramids + 2}, count, count - 2, false}, noArray(), inspection,
                   flow);
    if (model.isObserved("uncertainty"))
        model.uncertainty(unused);
    if (model.isObserved("turn") && model.turn() != Matx33d::eye())
        observations["turn"].push_back({Mat(Matx33f(model.turn()))});
    return flow;
}

} // namespace bioflow
} // namespace cv
