// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "scene_runs.hpp"

namespace cv {
namespace bioflow {

void forScenes(const Parameters& parameters, const Scenes& scenes, const SceneVisitor& visit)
{
    const auto visitRange = [&](const Range& range) {
        RecurrentModel model(parameters, createCpuBackend());
        Pyramid frames[2];
        Inspection inspection;
        Mat flow;
        for (int i = range.start; i < range.end; i++)
            visit(i, model, [&] {
                model.setFrameSize(scenes[i].truth.size());
                for (int time = 0; time < 2; time++)
                    model.prepare(scenes[i].frames[scenes[i].reference + time], frames[time]);
                model.estimate({{frames, frames + 1}, 2, 0, false}, noArray(), inspection, flow);
                return flow;
            });
    };
    parallel_for_(Range(0, int(scenes.size())), visitRange, 4 * getNumThreads());
}

Examples joined(std::vector<Examples>& parts)
{
    Examples all;
    for (Examples& part : parts)
    {
        all.append(part);
        part = Examples();
    }
    return all;
}

} // namespace bioflow
} // namespace cv
