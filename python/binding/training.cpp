// SPDX-License-Identifier: Apache-2.0

#include "training.hpp"
#include "../../src/parameters/competition_weights.hpp"
#include "../../src/parameters/pooling_weights.hpp"
#include "../../src/stimuli/varied.hpp"
#include "../../src/training/observation.hpp"
#include "released_gil.hpp"

#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace binding {

namespace {

//! An empty text of weights stands for the shipped ones.
class Observer
{
public:
    Observer(int preset, bool useDominantMotion, const std::string& competition, const std::string& pooling)
        : parameters_(cv::bioflow::presetParameters(preset))
    {
        parameters_.useDominantMotion = useDominantMotion;
        if (!competition.empty())
            parameters_.competitionWeights =
                cv::bioflow::parseCompetitionWeights(competition, "competition.yml");
        if (!pooling.empty())
            parameters_.poolingWeights = cv::bioflow::parsePoolingWeights(pooling);
    }

    nb::tuple observe(const std::vector<Pixels>& arrays, const std::vector<std::string>& names) const
    {
        const std::vector<cv::Mat> frames = matsOf(arrays);
        cv::bioflow::Observations observations;
        for (const std::string& name : names)
            observations[name].clear();
        cv::Mat flow;
        withoutGil([&] { flow = cv::bioflow::observe(parameters_, frames, observations); });
        nb::list seen;
        for (const std::string& name : names)
        {
            nb::list stacks;
            for (const std::vector<cv::Mat>& maps : observations[name])
                stacks.append(arraysOf(maps));
            seen.append(stacks);
        }
        return nb::make_tuple(arrayOf(flow), seen);
    }

private:
    cv::bioflow::Parameters parameters_;
};

nb::tuple variedScene(int seed, int width, int height, int halo, bool isHarsh)
{
    CV_Assert(width > 0 && height > 0 && halo >= 0);
    cv::optflow::stimuli::Sequence scene;
    withoutGil([&] { scene = cv::bioflow::variedScene(seed, {width, height}, {halo, isHarsh}); });
    return nb::make_tuple(arrayOf(scene.frames[0]), arrayOf(scene.frames[1]), arrayOf(scene.truth),
                          arrayOf(scene.occlusion));
}

} // namespace

void defineTraining(nb::module_& module)
{
    nb::class_<Observer>(module, "Observer")
        .def(nb::init<int, bool, const std::string&, const std::string&>())
        .def("observe", &Observer::observe);
    module.def("variedScene", variedScene);
}

} // namespace binding
